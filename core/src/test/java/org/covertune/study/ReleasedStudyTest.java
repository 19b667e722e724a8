package org.covertune.study;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.covertune.Certificate;
import org.covertune.Result;
import org.covertune.Trial;
import org.covertune.format.Table;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Variable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Studies and their exports as releases wrote them; never write them again. That of release 0.1.0
 * uses finite differences, and has a failed probe, a point that was not asked for, and two
 * half-told stencils.
 */
class ReleasedStudyTest {
  private Path file;

  @BeforeEach
  void copyFixture(@TempDir Path folder) throws IOException {
    file = Files.write(folder.resolve("study.db"), fixture("pending-v1.db"));
  }

  @Test
  void opensWholeAndExportsTheSameBytes() throws IOException {
    try (Study study = Study.read(file)) {
      Result result = study.result();
      assertThat(result.evaluations()).isEqualTo(15);
      assertThat(result.certificate()).isEqualTo(Certificate.PROVEN);
      assertThat(result.bound().orElseThrow()).isCloseTo(-39.52093, within(1e-5));
      assertThat(study.pending()).extracting(Trial::id).containsExactly(13, 14, 15, 17);

      StringBuilder csv = new StringBuilder();
      Table.writeCsv(study.problem(), study.history(), csv);
      assertThat(csv.toString().getBytes(UTF_8)).isEqualTo(fixture("pending-v1.csv"));
      StringBuilder lines = new StringBuilder();
      Table.writeLines(study.history(), lines);
      assertThat(lines.toString().getBytes(UTF_8)).isEqualTo(fixture("pending-v1.jsonl"));
    }
  }

  @Test
  void itsPendingTrialsCanBeToldAndGiveTheirCuts() {
    try (Study study = Study.open(file)) {
      for (Trial trial : study.pending()) {
        double a = trial.x()[0];
        double b = trial.x()[1];
        study.tell(
            trial,
            Evaluation.of((a - 1) * (a - 1) + (b - 1) * (b - 1)).withConstraint(a * a + b * b - 1));
      }
    }
    try (Study study = Study.open(file)) {
      assertThat(study.pending()).isEmpty();
      assertThat(study.history()).hasSize(19);
      assertThat(study.result().certificate()).isEqualTo(Certificate.PROVEN);
      assertThat(study.result().bound().orElseThrow()).isBetween(-39.0, 3 - 2 * Math.sqrt(2));
      assertThat(study.ask(1)).extracting(Trial::id).containsExactly(19);
    }
  }

  /** Release 338ae1d wrote this one, with a failed trial and two pending ones. */
  @Test
  void aStudyWithChoicesOpensWholeAndGoesOn(@TempDir Path folder) throws IOException {
    Path choices = Files.write(folder.resolve("choices.db"), fixture("choices-v1.db"));
    try (Study study = Study.open(choices)) {
      assertThat(study.problem().domain().variables())
          .containsExactly(
              Variable.integer("layers", 1, 8),
              new Variable("rate", 1e-6, 1).onLogScale(),
              Variable.categorical("rule", List.of("adam", "sgd", "Größe, \"b\"")));
      StringBuilder csv = new StringBuilder();
      Table.writeCsv(study.problem(), study.history(), csv);
      assertThat(csv.toString().getBytes(UTF_8)).isEqualTo(fixture("choices-v1.csv"));
      assertThat(study.result().best().orElseThrow().trial().id()).isEqualTo(3);
      assertThat(study.pending())
          .containsExactly(
              new Trial(9, new double[] {6, 0.3232777130452378, 2}),
              new Trial(11, new double[] {6, 3.7731015139026356E-4, 2}));

      // Their leases have run out, so the pending trials are offered first.
      for (int left = 10; left > 0; left--) {
        Trial trial = study.ask(1).get(0);
        double[] x = trial.x();
        double value = Math.pow(x[0] - 3, 2) + Math.pow(Math.log10(x[1]) + 3, 2) + x[2];
        study.tell(trial, Evaluation.of(value).withConstraint(x[0] - 6));
      }
    }
    try (Study study = Study.read(choices)) {
      assertThat(study.pending()).isEmpty();
      assertThat(study.history()).hasSize(20);
      assertThat(study.result().failedEvaluations()).isEqualTo(1);
      assertThat(study.result().best().orElseThrow().objective()).isLessThan(8);
    }
  }

  /** Its problem is of version 4, with steps, conditions, a row and two objectives. */
  @Test
  void aStudyOfAFrontOpensWholeAndGoesOn(@TempDir Path folder) throws IOException {
    try (Study study =
        Study.open(Files.write(folder.resolve("front.db"), fixture("front-v4.db")))) {
      StringBuilder csv = new StringBuilder();
      Table.writeCsv(study.problem(), study.history(), csv);
      assertThat(csv.toString().getBytes(UTF_8)).isEqualTo(fixture("front-v4.csv"));
      assertThat(study.result().front())
          .extracting(point -> point.observation().trial().id())
          .containsExactly(5, 7, 8, 4, 11);
      List<Trial> next = study.ask(3);
      assertThat(next).extracting(Trial::id).containsExactly(15, 16, 17);
      study.tell(next.get(0), Evaluation.ofObjectives(0, 9).withConstraint(-1));
      assertThat(study.result().front()).hasSize(1);
    }
  }

  private static byte[] fixture(String name) throws IOException {
    try (InputStream in = ReleasedStudyTest.class.getResourceAsStream(name)) {
      return in.readAllBytes();
    }
  }
}

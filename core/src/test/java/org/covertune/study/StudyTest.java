package org.covertune.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.covertune.Gradients;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.Status;
import org.covertune.Trial;
import org.covertune.format.Table;
import org.covertune.format.Tell;
import org.covertune.format.Text;
import org.covertune.problem.Evaluation;
import org.covertune.study.file.Database;
import org.covertune.study.file.StudyFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StudyTest {
  private static final Settings SETTINGS = Waves.budget(30).settings();

  private Path file;

  @BeforeEach
  void chooseFile(@TempDir Path folder) {
    file = folder.resolve("a study?mode=ro #1%20.db");
  }

  @Test
  void reopeningAtEveryStepEqualsOneOptimizer() {
    Optimizer optimizer = SETTINGS.toBuilder().build();
    while (!optimizer.isDone()) {
      Trial trial = optimizer.ask();
      optimizer.tell(trial, Waves.evaluate(trial.x()));
      try (Study study = Study.resume(file, SETTINGS)) {
        assertThat(study.ask(1)).containsExactly(trial);
        study.tell(trial, Waves.evaluate(trial.x()));
      }
    }
    try (Study study = Study.open(file)) {
      assertThat(study.result()).isEqualTo(optimizer.result());
      assertThat(study.ask(1)).isEmpty();
    }
    try (Study study = Study.resume(file, Waves.budget(32).settings())) {
      assertThat(study.result().status()).isEqualTo(Status.RUNNING);
      assertThat(study.ask(5)).extracting(Trial::id).containsExactly(30, 31);
    }
  }

  @Test
  void storesAllLinesOrNone() {
    try (Study study = Study.create(file, SETTINGS)) {
      Trial trial = study.ask(1).get(0);
      Evaluation result = Waves.evaluate(trial.x());
      for (Tell bad :
          List.of(
              Tell.of(9, result),
              Tell.at(new double[] {0, 99}, result),
              Tell.at(new double[] {0, 1}, Evaluation.of(1)))) {
        assertThatIllegalArgumentException()
            .isThrownBy(() -> study.tell(List.of(Tell.of(trial, result), bad)))
            .withMessageContaining("Nothing was stored");
        assertThat(study.history()).isEmpty();
        assertThat(study.pending()).containsExactly(trial);
      }
    }
  }

  @Test
  void theSameResultIsHarmlessAndAnotherIsRefused() {
    try (Study study = Study.create(file, SETTINGS)) {
      Trial trial = study.ask(1).get(0);
      Tell point = Tell.at(new double[] {1, 2}, Waves.evaluate(new double[] {1, 2}));
      List<Tell> tells = List.of(Tell.of(trial.id(), Waves.evaluate(trial.x())), point, point);
      assertThat(study.tell(tells)).isEqualTo(3);
      assertThat(study.tell(tells)).isZero();
      assertThatIllegalArgumentException()
          .isThrownBy(() -> study.tell(trial, Evaluation.failed("second thoughts")))
          .withMessageContaining("trial 0 is finished, with another result");
      assertThat(study.history()).hasSize(3);
    }
  }

  @Test
  void offersATrialAgainOnlyAfterItsLease() {
    try (Study first = Study.create(file, SETTINGS);
        Study second = Study.open(file)) {
      Trial kept = first.ask(1).get(0);
      Trial dropped = first.ask(1, Duration.ZERO).get(0);
      assertThat(second.ask(2)).startsWith(dropped).doesNotContain(kept).hasSize(2);
      assertThat(first.ask(1)).extracting(Trial::id).containsExactly(3);
    }
  }

  @Test
  void showsTheFinishedPartOfABatchAndDoesNotOfferItAgain() {
    try (Study study = Study.create(file, Waves.budget(30).batchSize(3).settings());
        Study other = Study.open(file)) {
      List<Trial> batch;
      try (Batches batches = study.batches()) {
        batch = batches.next();
        batches.finish(batch.get(2), Waves.evaluate(batch.get(2).x()));
        assertThat(other.history()).extracting(Observation::trial).containsExactly(batch.get(2));
        assertThat(other.ask(1)).extracting(Trial::id).containsExactly(3);
      }
      assertThat(other.ask(2)).isEqualTo(batch.subList(0, 2));
      assertThat(study.result().evaluations()).isEqualTo(1);
    }
  }

  @Test
  void refusesToResumeAnotherRun() {
    Study.create(file, SETTINGS).close();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Study.resume(file, Waves.budget(99).seed(7).settings()))
        .withMessageContaining("another run: seed is 0 in the study but 7 here. ");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Study.create(file, SETTINGS))
        .withMessageContaining("is a study already");
    try (Study study = Study.read(file)) {
      assertThat(study.settings().budget()).isEqualTo(30);
    }
  }

  @Test
  void aTrainingStudyTakesNoTrials() {
    StudyFile.connect(
            file,
            Database.Access.CREATE,
            made -> {
              made.initialize(SETTINGS, Map.of("policy", "linear"));
              return made.database;
            })
        .close();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Study.resume(file, SETTINGS))
        .withMessageContaining("policy is 'linear' in the study but not set here");
    try (Study study = Study.open(file)) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> study.ask(1))
          .withMessageContaining("training run");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> study.tell(List.of()))
          .withMessageContaining("training run");
    }
  }

  @ParameterizedTest
  @EnumSource(Gradients.class)
  void anExportImportsBackExactly(Gradients gradients) {
    Settings settings = Waves.budget(30).gradients(gradients).settings();
    try (Study source = Study.create(file, settings);
        Study copy = Study.resume(null, settings)) {
      for (List<Trial> trials = source.ask(4); !trials.isEmpty(); trials = source.ask(4)) {
        for (int i = trials.size() - 1; i >= 0; i--) {
          double[] x = trials.get(i).x();
          Evaluation result =
              gradients == Gradients.GIVEN ? Waves.evaluate(x) : Waves.valuesOnly(x);
          source.tell(trials.get(i), trials.get(i).id() == 7 ? Evaluation.failed("-") : result);
        }
      }
      List<Tell> rows = Table.read(new Text("export", export(source)), Waves.PROBLEM, note -> {});
      assertThat(copy.importAll(rows)).isEqualTo(source.history().size());
      assertThat(copy.importAll(rows)).isZero();
      assertThat(export(copy)).isEqualTo(export(source));
      assertThat(source.result().bound()).isPresent();
      assertThat(copy.result()).isEqualTo(source.result());
    }
  }

  private static String export(Study study) {
    StringBuilder csv = new StringBuilder();
    Table.writeCsv(study.problem(), study.history(), csv);
    return csv.toString();
  }
}

package org.covertune.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.covertune.Gradients;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.Settings;
import org.covertune.Trial;
import org.covertune.format.Table;
import org.covertune.format.Tell;
import org.covertune.format.Text;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.process.Runner;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever a study is given, it opens again. */
class HugeNumbersTest {
  private Path file;

  @BeforeEach
  void chooseFile(@TempDir Path folder) {
    file = folder.resolve("study.db");
  }

  /** The fixture holds a batch of five values of 1e120. */
  @Test
  void aStoredHugeValueReadsAsFailedAndTheRunGoesOn() throws IOException, InterruptedException {
    try (InputStream fixture = getClass().getResourceAsStream("diverged-v1.db")) {
      Files.copy(fixture, file);
    }
    assertThat(reopened().failedEvaluations()).isEqualTo(5);
    try (Study study = Study.open(file)) {
      Runner.on(study)
          .run(
              x ->
                  Evaluation.of(
                      x[0] > 2 ? 1e120 : Arrays.stream(x).map(v -> (v - 1) * (v - 1)).sum()));
    }
    assertThat(reopened().best().orElseThrow().objective()).isLessThan(1e-6);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"x\":[0.5],\"objective\":1e120}",
        "{\"x\":[0.5],\"objective\":{\"value\":1,\"gradient\":[-1e101]}}",
        "x,objective\n0.5,-1.1e100"
      })
  void aFileGivesAFailedTrial(String content) {
    try (Study study = Study.create(file, line(1, Gradients.GIVEN))) {
      study.importAll(Table.read(new Text("file", content), study.problem(), note -> {}));
    }
    assertThat(reopened().failedEvaluations()).isOne();
  }

  @Test
  void aBatchGivesFailedTrials() {
    try (Study study = Study.create(file, line(1, Gradients.GIVEN));
        Batches batches = study.batches()) {
      batches.finish(batches.next().get(0), Evaluation.of(1e120, 1));
      batches.finish(batches.next().get(0), Evaluation.of(1, 1e120));
    }
    assertThat(reopened().failedEvaluations()).isEqualTo(2);
  }

  @Test
  void aFunctionThatAlwaysDivergesIsStoppedEarly() {
    try (Study study = Study.create(file, line(1, Gradients.GIVEN))) {
      assertThatIllegalStateException()
          .isThrownBy(() -> Runner.on(study).maxFailures(3).run(x -> Evaluation.of(1e120, 0)))
          .withMessageContaining("3 trials in a row")
          .withMessageContaining("too large");
    }
    assertThat(reopened().evaluations()).isEqualTo(3);
  }

  @Test
  void aDirectTellIsRefused() {
    try (Study study = Study.create(file, line(1, Gradients.GIVEN))) {
      Trial trial = study.ask(1).get(0);
      for (Evaluation huge :
          List.of(
              Evaluation.of(1e120, 1),
              Evaluation.of(1, 1e120),
              Evaluation.failed("x".repeat(Text.MAX_LINE)))) {
        List<Tell> point = List.of(Tell.at(new double[] {0.5}, huge));
        assertThatIllegalArgumentException().isThrownBy(() -> study.tell(trial, huge));
        assertThatIllegalArgumentException().isThrownBy(() -> study.importAll(point));
      }
    }
    assertThat(reopened().evaluations()).isZero();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-60, 1e-150, 1e-300})
  void slopesAndCurvaturesMayOverflow(double width) throws InterruptedException {
    SplittableRandom random = new SplittableRandom(1);
    for (Gradients gradients : Gradients.values()) {
      file = file.resolveSibling(gradients + ".db");
      Result result;
      try (Study study = Study.create(file, line(width, gradients))) {
        result = Runner.on(study).run(x -> Evaluation.of(random.nextDouble(-1e100, 1e100), 1));
      }
      assertThat(result.failedEvaluations()).isZero();
      assertThat(reopened()).isEqualTo(result);
    }
  }

  private static Settings line(double width, Gradients gradients) {
    Problem problem = Problem.builder().variable("x", 0, width).build();
    return Optimizer.builder(problem).gradients(gradients).budget(20).settings();
  }

  private Result reopened() {
    try (Study study = Study.read(file)) {
      return study.result();
    }
  }
}

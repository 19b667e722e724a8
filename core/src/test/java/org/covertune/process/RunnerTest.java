package org.covertune.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.covertune.Gradients;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.Strategy;
import org.covertune.Trial;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.study.Study;
import org.covertune.study.Waves;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(120)
class RunnerTest {
  @ParameterizedTest
  @EnumSource(Gradients.class)
  void neitherWorkersNorInterruptionsChangeTheRun(Gradients gradients, @TempDir Path folder)
      throws InterruptedException {
    Settings settings = Waves.budget(60).batchSize(4).gradients(gradients).settings();
    Function<double[], Evaluation> function =
        gradients == Gradients.GIVEN ? Waves::evaluate : Waves::valuesOnly;
    Optimizer plain = settings.toBuilder().build();
    while (!plain.isDone()) {
      for (Trial trial : plain.askBatch()) {
        plain.tell(trial, function.apply(trial.x()));
      }
    }

    AtomicInteger calls = new AtomicInteger();
    List<Observation> history = null;
    for (int attempt = 0; history == null; attempt++) {
      try (Study study = Study.resume(folder.resolve("study.db"), settings)) {
        Runner.on(study)
            .workers(1 + attempt % 4)
            .run(
                x -> {
                  LockSupport.parkNanos(ThreadLocalRandom.current().nextInt(3_000_000));
                  if (calls.incrementAndGet() % 7 == 0) {
                    throw new ArithmeticException("crash");
                  }
                  return function.apply(x);
                });
        history = study.history();
      } catch (ArithmeticException e) {
        // The next attempt resumes.
      }
    }
    assertThat(history).isEqualTo(plain.history());
    assertThat(calls.get() - calls.get() / 7)
        .as("no evaluation is repeated")
        .isEqualTo(history.size());
  }

  @Test
  void manyFailuresInARowStopTheRunWithTheLastCause() throws InterruptedException {
    AtomicInteger calls = new AtomicInteger();
    try (Study study = Study.resume(null, Waves.budget(50).settings())) {
      assertThatIllegalStateException()
          .isThrownBy(
              () ->
                  Runner.on(study)
                      .run(
                          x ->
                              calls.incrementAndGet() == 10
                                  ? Waves.evaluate(x)
                                  : Evaluation.failed("cause " + calls)))
          .withMessage("20 trials in a row failed. The last cause: cause 30");
      assertThat(Runner.on(study).run(Waves::evaluate).failedEvaluations()).isEqualTo(29);
    }
  }

  @Test
  void aRunInWhichEverythingFailedIsAFailure() {
    try (Study study = Study.resume(null, Waves.budget(3).settings())) {
      assertThatIllegalStateException()
          .isThrownBy(() -> Runner.on(study).run(x -> Evaluation.failed("no licence")))
          .withMessage("every trial failed. The last cause: no licence");
    }
  }

  @Test
  void saysWhenWorkersWouldSitIdle() throws InterruptedException {
    List<String> log = new ArrayList<>();
    try (Study study = Study.resume(null, Waves.budget(5).settings())) {
      Runner.on(study).workers(3).log(log::add).run(Waves::evaluate);
    }
    assertThat(log)
        .singleElement()
        .asString()
        .contains("2 of 3 workers will sit idle", "--batch-size 3");
  }

  @Test
  void countsOnNoProbesWhereStepsHaveNone() throws InterruptedException {
    Problem problem = Problem.builder().variable("x", 0, 1).variable("y", 0, 1).build();
    Settings settings =
        Optimizer.builder(problem).gradients(Gradients.FINITE_DIFFERENCE).budget(5).settings();
    List<String> log = new ArrayList<>();
    try (Study study = Study.resume(null, settings)) {
      Runner.on(study).workers(3).log(log::add).run(x -> Evaluation.of(x[0] + x[1]));
    }
    assertThat(log).singleElement().asString().contains("--batch-size 3");
  }

  @Test
  void storesNothingThatTheOptimizerWouldRefuse() throws InterruptedException {
    try (Study study = Study.resume(null, Waves.budget(5).settings())) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Runner.on(study).run(Waves::valuesOnly))
          .withMessageContaining("finite-difference");
      assertThat(Runner.on(study).run(Waves::evaluate).evaluations()).isEqualTo(5);
    }
  }

  @Test
  void theSafeStrategyReportsABadStartAlsoAtTheEndOfItsBudget() {
    Problem problem =
        Problem.builder()
            .variable("x", -1, 1)
            .minimize(Curvature.lipschitz(1))
            .subjectTo("c", Curvature.stronglyConvex(1, 2))
            .build();
    Settings settings =
        Optimizer.builder(problem).strategy(Strategy.SAFE).start(1).budget(1).settings();
    try (Study study = Study.resume(null, settings)) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Runner.on(study).run(x -> Evaluation.of(0, 0).withConstraint(1, 2)))
          .withMessageContaining("feasible start");
      assertThat(study.history()).hasSize(1);
    }
  }

  @Test
  void waitsForATrialThatSomeoneElseHas() throws InterruptedException {
    try (Study study = Study.resume(null, Waves.budget(4).settings())) {
      Trial elsewhere = study.ask(1).get(0);
      Runner.on(study)
          .log(note -> study.tell(elsewhere, Evaluation.failed(note)))
          .run(Waves::evaluate);
      assertThat(study.history().get(3).evaluation().failure().orElseThrow()).contains("waiting");
    }
  }
}

package org.covertune.process;

import static org.assertj.core.api.Assertions.assertThat;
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
import org.covertune.Trial;
import org.covertune.problem.Evaluation;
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
  void saysOnceWhatWastesWork() throws InterruptedException {
    List<String> log = new ArrayList<>();
    try (Study study = Study.resume(null, Waves.budget(5).settings())) {
      Runner.on(study).workers(3).log(log::add).run(Waves::valuesOnly);
    }
    assertThat(log).hasSize(2);
    assertThat(log.get(0)).contains("2 of 3 workers will sit idle", "--batch-size 3");
    assertThat(log.get(1)).contains("finite-difference");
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

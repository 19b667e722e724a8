package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.policy.Policies;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An environment that reports numbers under the names of those that Covertune computes. */
class SignalNamesTest {
  private static final class Motor implements Env {
    @Override
    public Space observationSpace() {
      return Box.of(0, 4);
    }

    @Override
    public Space actionSpace() {
      return Box.of(-1, 1);
    }

    @Override
    public double[] reset(long seed) {
      return new double[1];
    }

    @Override
    public Step step(double[] action) {
      return new Step(new double[] {3}, 1, true, false, Map.of("effort", -50.0, "obs[0]", 7.0));
    }
  }

  private static Trainer.Builder trainer() {
    return Trainer.builder(Motor::new).policy(Policies.linear()).strategy("evolution").episodes(8);
  }

  @ParameterizedTest
  @CsvSource({
    "info.effort,-50",
    "abs(info.effort),50",
    "info.effort[0],-50",
    "action.effort,0.25",
    "info.obs[0],7",
    "step.obs[0],3"
  })
  void aFullNameHasOneMeaning(String signal, double value) {
    try (EpisodeWorker worker =
        trainer().subjectTo(EpisodeConstraint.sum(signal).atMost(1)).build().job().newWorker()) {
      EpisodeOutcome outcome =
          worker.run(
              new EpisodeRequest(new double[] {0, Math.log(3) / 2}, 1, true, new double[0][]));
      assertThat(outcome.measure(0)).isCloseTo(value, within(1e-12));
      assertThat(outcome.trajectory().orElseThrow().signal(signal))
          .containsExactly(outcome.measure(0));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "effort,info.effort,action.effort",
    "abs(effort),info.effort,action.effort",
    "obs[0],info.obs[0],step.obs[0]"
  })
  void aBareNameIsRefusedWithBothSpellings(
      String signal, String theirs, String ours, @TempDir Path out) {
    EpisodeConstraint limit = EpisodeConstraint.sum(signal).atMost(20);
    for (Runnable use :
        List.<Runnable>of(
            trainer().subjectTo(limit).out(out)::train,
            trainer().objective(signal)::train,
            () -> trainer().front(EpisodeConstraint.sum(signal)),
            trainer()
                    .subjectTo(
                        EpisodeConstraint.of("own", episode -> episode.signal(signal)[0])
                            .atMost(20))
                ::train,
            () -> {
              try (TrainingSession session =
                  TrainingSession.builder(Box.of(0, 4), Box.of(-1, 1)).subjectTo(limit).open()) {
                Rig.finish(session, new Motor());
              }
            })) {
      assertThatIllegalArgumentException()
          .isThrownBy(use::run)
          .withMessageContainingAll("'" + theirs + "'", "'" + ours + "'");
    }
    assertThat(out.resolve("study.db")).doesNotExist();
  }

  @Test
  void theStoredEpisodeHasTheEnvironmentsNumbers(@TempDir Path out) {
    trainer().out(out).train();
    assertThat(out.resolve("episode.json"))
        .content()
        .contains("\"effort\":[-50.0]", "\"obs[0]\":[7.0]");
  }
}

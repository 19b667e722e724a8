package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.policy.PolicySpec;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Exploring in small steps from a start. */
class CautionTest {
  private static final EpisodeConstraint HEAT = EpisodeConstraint.parse(Motor.LIMIT);

  /** A linear policy that uses about nine tenths of the limit. */
  private static Policy simulated;

  @BeforeAll
  static void trainInASimulator() {
    try (TrainingSession session = Motor.session().subjectTo(HEAT).open()) {
      IntStream.range(0, 5)
          .forEach(
              seed ->
                  session.tell(
                      ToldEpisode.log(Motor.run(new Motor.Pd(Motor.gains(2, 1.5)), seed))));
      Policy imitation = session.ask(1).get(0).policy();
      simulated =
          Motor.trainer()
              .subjectTo(HEAT)
              .policy((seen, actions) -> imitation)
              .episodes(40)
              .train()
              .policy();
    }
  }

  private static Trainer.Builder retuning(long seed) {
    return Motor.trainer()
        .controller(Motor.GAINS, Motor.Pd::new)
        .subjectTo(HEAT)
        .episodes(30)
        .seed(seed);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 1, 2, 3, 4})
  void aStartAndALimitGiveBetterGainsWithoutTheHarmOfAWideSearch(long seed) {
    TrainingResult result = retuning(seed).train();
    assertThat(result.isCautious()).isTrue();
    assertThat(result.validation().meetsConstraints()).isTrue();
    assertThat(result.validation().meanReturn())
        .isGreaterThan(0.8 * result.startValidation().orElseThrow().meanReturn());
    assertThat(result.history()).anyMatch(tried -> Arrays.equals(tried.x(), result.parameters()));
    assertThat(result.constraints().get(0).worst()).isLessThan(3 * HEAT.limit());
    assertThat(retuning(seed).explore("wide").train().constraints().get(0).worst())
        .isGreaterThan(10 * HEAT.limit());
  }

  @Test
  void itStepsBackFromEpisodesThatFail() {
    int failed = 0;
    try (TrainingSession session =
        TrainingSession.builder(Motor.GAINS).explore("cautious").episodes(30).open()) {
      while (!session.isDone()) {
        AskedEpisode asked = session.ask(1).get(0);
        double kp = asked.params().number("kp");
        assertThat(kp).isLessThan(3);
        failed += kp > 2 ? 1 : 0;
        session.tell(
            kp > 2
                ? ToldEpisode.failed(asked.number(), "the interlock tripped")
                : ToldEpisode.totals(asked.number(), kp));
      }
      assertThat(session.status().params().orElseThrow().number("kp")).isBetween(1.7, 2.0);
    }
    assertThat(failed).isBetween(1, 10);
  }

  /** Ten episodes see five starts, so a run in ten misjudges its limit. */
  @Test
  void aSimulatorsPolicyGetsBackInsideOnAnotherPlantAndStaysOnItsOwn(@TempDir Path folder) {
    simulated.save(folder.resolve("policy.zip"));
    PolicySpec saved = Policies.load(folder.resolve("policy.zip"));
    int inside = 0;
    for (long seed = 0; seed < 10; seed++) {
      TrainingResult heavier =
          Trainer.builder(() -> new Motor(1.5))
              .subjectTo(HEAT)
              .policy(saved)
              .episodes(10)
              .seed(seed)
              .train();
      assertThat(heavier.startValidation().orElseThrow().meetsConstraints()).isFalse();
      inside += heavier.validation().meetsConstraints() ? 1 : 0;
      TrainingResult same =
          Motor.trainer().subjectTo(HEAT).policy(saved).episodes(10).seed(seed).train();
      assertThat(same.validation().meanReturn())
          .isGreaterThan(1.01 * same.startValidation().orElseThrow().meanReturn());
    }
    assertThat(inside).isGreaterThanOrEqualTo(8);
  }

  @Test
  void aStartThatNothingBeatsIsNotComparedWithAWorsePolicyOverAndOver() {
    Map<String, Integer> runs = new HashMap<>();
    try (TrainingSession session =
        TrainingSession.builder(Motor.GAINS).explore("cautious").episodes(70).open()) {
      while (!session.isDone()) {
        AskedEpisode asked = session.ask(1).get(0);
        double miss =
            Math.hypot(asked.params().number("kp") - 1, asked.params().number("kd") - 0.8);
        runs.merge(
            miss == 0 ? "start" : asked.params().toString(), miss == 0 ? 0 : 1, Integer::sum);
        session.tell(ToldEpisode.totals(asked.number(), -1 - miss));
      }
      assertThat(session.status().params().orElseThrow().toJson()).isEqualTo(Motor.GAINS.toJson());
    }
    assertThat(runs.values()).allMatch(count -> count <= 1);
  }

  @Test
  void aModelOnALeashTriesNoRandomPolicy() {
    TrainingResult result =
        Motor.trainer()
            .subjectTo(HEAT)
            .policy((seen, actions) -> simulated)
            .strategy("model")
            .episodes(80)
            .train();
    assertThat(result.history().size()).as("a model repeats its policies").isLessThan(70);
    assertThat(result.constraints().get(0).worst()).isLessThan(5 * HEAT.limit());
    assertThat(result.validation().meetsConstraints()).isTrue();
  }

  @Test
  void cautionThatCannotBeHadIsRefused(@TempDir Path folder) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Motor.trainer().explore("cautious").train())
        .withMessageContaining("needs a start");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> retuning(0).explore("cautious").strategy("covering").train())
        .withMessageContaining("cannot be cautious");
    try (TrainingSession session = Motor.session().explore("cautious").open()) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> session.ask(1))
          .withMessageContaining("Import a log");
    }
    Trainer.Builder stored = retuning(0).episodes(3).out(folder);
    stored.train();
    assertThat(stored.explore("cautious").episodes(4).train().episodes()).isEqualTo(4);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> stored.explore("wide").train())
        .withMessageContaining("does not explore as 'wide'");
  }
}

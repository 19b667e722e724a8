package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.covertune.env.EnvSpec;
import org.covertune.env.TimeLimit;
import org.covertune.format.Text;
import org.covertune.policy.Actor;
import org.covertune.policy.ExtraInput;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Parts, whole numbers, masks and objectives, in Java and in told episodes. */
class WorkshopTest {
  @TempDir Path out;

  private static Trainer.Builder trainer() {
    return Trainer.builder(() -> new TimeLimit(new Workshop(), 10))
        .objective("reward[0]")
        .policy(Policies.linear())
        .strategy("evolution");
  }

  /** The best machines pay 26.7, and the second best 13.3. One helper at each step adds 10. */
  @ParameterizedTest
  @CsvSource({"model,24,34", "critic,80,26", "evolution,3000,34", "covering,60,10"})
  void eachStrategyKeepsTheMaskAndALimitOnTheOtherReward(
      String strategy, int episodes, double least) {
    Validation validation =
        trainer()
            .strategy(strategy)
            .episodes(episodes)
            .subjectTo(EpisodeConstraint.parse("sum(reward[1]) >= -10.5"))
            .train()
            .validation();
    assertThat(validation.meanReturn()).isBetween(least, 38.0);
    assertThat(validation.meetsConstraints()).isTrue();
  }

  @Test
  void aMinusMinimizesAndTheRewardStaysASignal() {
    Validation validation =
        trainer()
            .objective("-effort")
            .episodes(200)
            .subjectTo(EpisodeConstraint.parse("sum(reward) >= 12"))
            .train()
            .validation();
    assertThat(validation.meanReturn()).isZero();
    assertThat(validation.constraints().get(0).mean()).isGreaterThan(12);
  }

  @Test
  void aStoredRunKeepsItsObjective() {
    Trainer.Builder trainer =
        Trainer.builder(EnvSpec.of("pendulum"))
            .strategy("evolution")
            .episodes(8)
            .objective("-steps")
            .out(out);
    assertThat(trainer.train().validation().meanReturn()).isEqualTo(-200);
    assertThat(
            SavedRun.open(out)
                .evaluate(EnvSpec.of("pendulum"), 0, 2, 1, new TrainingListener() {})
                .meanReturn())
        .isEqualTo(-200);
    assertThat(
            SavedRun.open(out)
                .withObjective("steps")
                .evaluate(EnvSpec.of("pendulum"), 0, 2, 1, new TrainingListener() {})
                .meanReturn())
        .isEqualTo(200);
    assertThatIllegalArgumentException()
        .isThrownBy(trainer.objective("steps")::train)
        .withMessageContaining("objective");
  }

  @Test
  void aWrongObjectiveIsExplained() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> trainer().objective("sum(reward)"))
        .withMessageContaining("is not a signal");
    assertThatIllegalArgumentException()
        .isThrownBy(trainer().objective("reward[2]")::train)
        .withMessageContainingAll("Unknown signal 'reward[2]'", "reward[1]");
  }

  @Test
  void aSavedPolicyTakesTheMaskBeforeItsExtraInputs() {
    trainer().policy(Policies.auto()).observe(ExtraInput.Kind.TIME).episodes(200).out(out).train();
    Policy policy = Policy.load(out.resolve("policy.zip"));
    assertThat(policy.actionMask()).hasValue(1);
    Actor actor = policy.actor();
    for (int only = 0; only < 3; only++) {
      double[] observation = {0.5, 0, 0, 0};
      observation[1 + only] = 1;
      assertThat(actor.act(policy.inputs(observation, 5))[1]).isEqualTo(only);
    }
    double[] unmasked = actor.act(policy.inputs(new double[] {0.5}, 5)).clone();
    assertThat(actor.act(policy.inputs(new double[] {0.5, 1, 1, 1}, 5))).isEqualTo(unmasked);
  }

  /** Never write the fixture anew. */
  @Test
  void aStoredPolicyWithPartsAndAMaskStillActsAsItDid() {
    Policy policy =
        Policy.load(Path.of("src/test/resources/org/covertune/train/parts-v1/policy.zip"));
    policy.requireFits(Workshop.OBSERVATIONS, Workshop.ACTIONS);
    assertThat(policy.actor().act(new double[] {0.5, 1, 1, 1})).containsExactly(1, 2);
    assertThat(policy.actor().act(new double[] {0.5, 1, 1, 0})).containsExactly(1, 1);
  }

  @Test
  void aTaskFileTakesPartsAMaskAndAnObjective() throws IOException {
    Path task =
        Files.writeString(
            out.resolve("task.json"),
            """
            {"observation": {"keys": ["time", "action_mask"],
                             "parts": [{"low": [0], "high": [1]}, {"low": [0, 0], "high": [1, 1]}]},
             "action": {"parts": [{"low": [0], "high": [2], "integer": true}, {"choices": 2}]},
             "objective": "reward[1]", "strategy": "evolution", "episodes": 1}
            """);
    try (TrainingSession session = TrainingSession.create(out.resolve("run"), task)) {
      assertThat(session.ask(1).get(0).toJson().get("actionMask").asInt()).isEqualTo(1);
      String line =
          "{\"episode\": 0, \"observations\": [[0, 1, 0], [1, 1, 1]], \"actions\": [[%s, 0]], \"rewards\": [[3, 4]]}";
      assertThatIllegalArgumentException()
          .isThrownBy(() -> tell(session, line.replace("%s", "1.5")))
          .withMessageContaining("not a whole number");
      tell(session, line.replace("%s", "1"));
      assertThat(session.status().best().orElseThrow().meanReturn()).isEqualTo(4);
    }
  }

  private static void tell(TrainingSession session, String line) {
    session.tell(new Text("the line", line));
  }
}

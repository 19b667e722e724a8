package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Step;
import org.covertune.policy.Actor;
import org.covertune.policy.ExtraInput;
import org.covertune.policy.ExtraInput.Kind;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Policies that know what is left, on the task that needs them. */
class BatteryTest {
  private static final int HOURS = 24;
  private static final double ALLOWANCE = 4;
  private static final double GRID = 0.01;
  private static final double[] DEMANDS =
      IntStream.range(0, 200).mapToDouble(i -> Math.pow((i + 0.5) / 200, 4)).toArray();

  private static final EpisodeConstraint DAILY =
      EpisodeConstraint.sum("energy").atMost(ALLOWANCE).inShareOfEpisodes(0.95);

  private static double reward(double demand, double energy) {
    return -10 * Math.pow(Math.max(0, demand - energy), 2);
  }

  /** By dynamic programming: for each hour, what each rest of the allowance is worth from then. */
  private static double[][] worth() {
    double[][] worth = new double[HOURS + 1][1 + (int) Math.round(ALLOWANCE / GRID)];
    for (int hour = HOURS - 1; hour >= 0; hour--) {
      double[] later = worth[hour + 1];
      for (int left = 0; left < later.length; left++) {
        for (double demand : DEMANDS) {
          int drawn = bestDraw(demand, left, later);
          worth[hour][left] +=
              (reward(demand, drawn * GRID) + later[left - drawn]) / DEMANDS.length;
        }
      }
    }
    return worth;
  }

  private static int bestDraw(double demand, int left, double[] later) {
    int best = 0;
    for (int drawn = 1; drawn <= Math.min(left, Math.ceil(demand / GRID)); drawn++) {
      if (reward(demand, drawn * GRID) + later[left - drawn]
          > reward(demand, best * GRID) + later[left - best]) {
        best = drawn;
      }
    }
    return best;
  }

  private interface Rule {
    double draw(double demand, int hour, double spent);
  }

  private static double meanReturn(Rule rule, int days) {
    double total = 0;
    try (Env env = EnvSpec.of("battery").create()) {
      for (int seed = 0; seed < days; seed++) {
        double demand = env.reset(seed)[0];
        double spent = 0;
        for (int hour = 0; hour < HOURS; hour++) {
          Step step = env.step(new double[] {rule.draw(demand, hour, spent)});
          total += step.reward();
          spent += step.info().get("energy");
          demand = step.observation(0);
        }
      }
    }
    return total / days;
  }

  private static Trainer.Builder trainer() {
    return Trainer.builder(EnvSpec.of("battery")).subjectTo(DAILY).observe(Kind.TIME, Kind.BUDGET);
  }

  @Test
  void aPolicyThatKnowsItsBudgetComesNearTheOptimum(@TempDir Path out) {
    double[][] worth = worth();
    int days = 5_000;
    double optimum =
        meanReturn(
            (demand, hour, spent) ->
                GRID
                    * bestDraw(
                        demand, (int) Math.round((ALLOWANCE - spent) / GRID), worth[hour + 1]),
            days);
    double constant = meanReturn((demand, hour, spent) -> ALLOWANCE / HOURS, days);
    assertThat(worth[0][worth[0].length - 1])
        .isCloseTo(-2.37, within(0.005))
        .isCloseTo(optimum, within(0.1));
    assertThat(constant).isCloseTo(-14.2, within(0.3));

    Validation validation =
        trainer()
            .policy(Policies.mlp(8))
            .episodes(300)
            .validationEpisodes(days)
            .out(out)
            .train()
            .validation();
    assertThat(validation.confirmsConstraints()).isTrue();
    assertThat((validation.meanReturn() - constant) / (optimum - constant)).isBetween(0.9, 1.0);

    Policy saved = Policy.load(out.resolve("policy.zip"));
    Actor actor = saved.actor();
    assertThat(saved.extraInputs()).hasToString("[1 - sum(energy) / 4, steps / 24]");
    assertThat(
            meanReturn(
                (demand, hour, spent) ->
                    actor.act(saved.inputs(new double[] {demand}, hour, spent))[0],
                days))
        .isCloseTo(validation.meanReturn(), within(1e-9));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> actor.act(new double[1]))
        .withMessageContaining("Policy.inputs");
  }

  /** Where the tail's price is too low, no proposal keeps the share, and a random policy wins. */
  @Test
  void aPolicyThatSeesOnlyTheDemandStillBeatsTheConstant() {
    Validation validation =
        trainer().observe().policy(Policies.mlp(8)).episodes(300).seed(101).train().validation();
    assertThat(validation.meetsConstraints()).isTrue();
    assertThat(validation.meanReturn()).isGreaterThan(-12);
  }

  @Test
  void aSavedPolicyKeepsItsInputsOrTakesThoseOfANewLimit(@TempDir Path out) {
    trainer().strategy("evolution").policy(Policies.auto()).episodes(40).out(out).train();
    Trainer.Builder again =
        Trainer.builder(EnvSpec.of("battery").withArgs(Map.of("max_episode_steps", "12")))
            .policy(Policies.load(out.resolve("policy.zip")))
            .subjectTo(EpisodeConstraint.sum("energy").atMost(2));
    assertThat(again.build().job().policy().extraInputs())
        .hasToString("[1 - sum(energy) / 4, steps / 24]");
    assertThat(again.observe(Kind.BUDGET, Kind.TIME).build().job().policy().extraInputs())
        .hasToString("[1 - sum(energy) / 2, steps / 12]");
    assertThatIllegalArgumentException()
        .isThrownBy(again.observe(Kind.TIME)::train)
        .withMessageContaining("Observe what it did");
    assertThatIllegalArgumentException()
        .isThrownBy(
            trainer().strategy("evolution").policy(Policies.auto()).observe(Kind.TIME).out(out)
                ::train)
        .withMessageContaining("observe is");
  }

  @Test
  void aLengthThatTheEnvironmentDoesNotStateIsMeasured() {
    TrainingResult result = new Slider.Factory().trainer().observe(Kind.TIME).episodes(20).train();
    assertThat(result.policy().extraInputs()).isEqualTo(List.of(new ExtraInput(Kind.TIME, "", 4)));
  }

  @Test
  void whatCannotBeObservedIsRefusedBeforeAnyEpisode() {
    Slider.Factory sliders = new Slider.Factory();
    for (String limit : Arrays.asList("max(effort) <= 1", "sum(effort) <= 0")) {
      assertThatIllegalArgumentException()
          .isThrownBy(
              sliders.trainer().subjectTo(EpisodeConstraint.parse(limit)).observe(Kind.BUDGET)
                  ::train)
          .withMessageContaining("budget");
    }
    assertThat(sliders.seeds).isEmpty();
    assertThatIllegalArgumentException()
        .isThrownBy(TrainingSession.builder(Box.of(0, 1), Box.of(0, 1)).observe(Kind.TIME)::open)
        .withMessageEndingWith("maxSteps");
  }

  @Test
  void evolutionKeepsALimitInItsShareOfEpisodes() {
    Validation validation =
        trainer()
            .strategy("evolution")
            .episodes(2_000)
            .validationEpisodes(1_000)
            .train()
            .validation();
    assertThat(validation.confirmsConstraints()).isTrue();
    assertThat(validation.meanReturn()).isGreaterThan(-10);
  }
}

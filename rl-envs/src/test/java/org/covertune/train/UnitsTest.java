package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.covertune.train.Toy.toy;

import java.util.Random;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.Step;
import org.covertune.policy.Policies;

/** The searches that learn from steps cannot tell units, offsets or declared bounds. */
class UnitsTest {
  /**
   * A level under an inflow, of which doing nothing loses about 17, and the best policy under 1.
   */
  private static Env tank(long seed) {
    Random draws = new Random(new SplittableRandom(seed).nextLong());
    double[] unit = draws.doubles(2, -9, 9).map(power -> Math.pow(10, power)).toArray();
    double[] offset = {
      unit[0] * Math.pow(10, draws.nextDouble(5)), -unit[1] * Math.pow(10, draws.nextDouble(5))
    };
    double reach =
        draws.nextBoolean() ? Double.POSITIVE_INFINITY : Math.pow(10, draws.nextDouble(2, 5));
    return toy(
        Box.of(
            new double[] {offset[0] - reach * unit[0], offset[1] - reach * unit[1]},
            new double[] {offset[0] + reach * unit[0], offset[1] + reach * unit[1]}),
        Box.of(-1, 1),
        20,
        random ->
            new double[] {
              offset[0] + unit[0] * random.nextDouble(-1, 1),
              offset[1] + unit[1] * random.nextDouble(-0.5, 0.5)
            },
        (state, action) -> {
          double level =
              (state[0] - offset[0]) / unit[0]
                  + 0.3 * ((state[1] - offset[1]) / unit[1] - action[0]);
          return new Step(
              new double[] {offset[0] + unit[0] * level, state[1]},
              -rewardUnit(seed) * Math.abs(level),
              false,
              false);
        });
  }

  private static double rewardUnit(long seed) {
    return Math.pow(10, new SplittableRandom(seed).nextDouble(-9, 9));
  }

  @Property(tries = 4, seed = "1", shrinking = ShrinkingMode.OFF)
  void aModelSearchDoesAsWellInAny(@ForAll long seed) {
    assertThat(loss("model", 14, seed)).isLessThan(2);
  }

  @Property(tries = 4, seed = "1", shrinking = ShrinkingMode.OFF)
  void aCriticDoesAsWellInAny(@ForAll long seed) {
    assertThat(loss("critic", 30, seed)).isLessThan(3);
  }

  private static double loss(String strategy, int episodes, long seed) {
    Trainer.Builder trainer =
        Trainer.builder(() -> tank(seed)).policy(Policies.linear()).strategy(strategy);
    return -trainer.episodes(episodes).train().validation().meanReturn() / rewardUnit(seed);
  }
}

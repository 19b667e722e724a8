package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.covertune.train.Toy.toy;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.Step;
import org.covertune.train.episode.Seeds;

/** Training on plants whose best controller is known. */
class RegulatorTest {
  private static final double GROWTH = 1.1;
  private static final double PRICE = 0.5;

  /** An unstable plant with a quadratic cost, whose state is read in a unit, from an offset. */
  private static Env plant(double unit, double offset, double span, double rewardUnit) {
    return toy(
        Box.of(offset - span * unit, offset + span * unit),
        Box.of(-3, 3),
        20,
        random -> new double[] {offset + unit * random.nextDouble(-1, 1)},
        (seen, action) -> {
          double x = GROWTH * (seen[0] - offset) / unit + 0.5 * action[0];
          return new Step(
              new double[] {offset + unit * x},
              -rewardUnit * (x * x + PRICE * action[0] * action[0]),
              false,
              false);
        });
  }

  /** That of the linear-quadratic regulator from a start of 1, by the Riccati equation. */
  private static double leastCost() {
    double cost = 0;
    for (int step = 0; step < 20; step++) {
      cost = GROWTH * GROWTH * (1 + cost) * PRICE / (PRICE + 0.25 * (1 + cost));
    }
    return cost;
  }

  @Property(tries = 2, seed = "1", shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
  void unitsOffsetsAndBoundsLeaveThePolicyNearTheOptimum(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double unit = Math.pow(10, random.nextDouble(-6, 2));
    double offset = unit * Math.pow(10, random.nextDouble(0, 4));
    double span = Math.pow(10, random.nextDouble(2, 4));
    double rewardUnit = Math.pow(10, random.nextDouble(-6, 6));
    double squares;
    try (Env env = plant(1, 0, span, 1)) {
      squares =
          IntStream.range(0, 100)
              .mapToDouble(i -> env.reset(Seeds.mixed(i))[0])
              .map(x -> x * x)
              .average()
              .orElseThrow();
    }
    double cost =
        -Trainer.builder(() -> plant(unit, offset, span, rewardUnit))
                .episodes(12)
                .train()
                .validation()
                .meanReturn()
            / rewardUnit;
    assertThat(cost / (squares * leastCost())).isBetween(0.999, 1.05);
  }
}

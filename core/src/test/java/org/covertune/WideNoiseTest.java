package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Evaluation;
import org.junit.jupiter.api.Test;

class WideNoiseTest {
  private static double excess(double[] x) {
    return Vectors.squaredDistance(x, new double[] {1, -0.5});
  }

  /** The loss spans 4 powers of 10, and one trial in ten diverges by up to 6 more. */
  @Test
  void aLossThatSometimesDivergesIsFollowedDown() {
    double meanLog =
        IntStream.range(0, 5)
                .mapToDouble(
                    seed -> {
                      SplittableRandom random = new SplittableRandom(seed);
                      Optimizer optimizer =
                          Runs.run(
                              Runs.byValues(Runs.cube(2), 50).noisy(true).seed(seed),
                              x ->
                                  Evaluation.of(
                                      (0.001 + excess(x))
                                          * Math.exp(0.3 * random.nextGaussian())
                                          * (random.nextInt(10) == 0
                                              ? Math.pow(1e6, random.nextDouble())
                                              : 1)));
                      return Math.log10(excess(Runs.bestX(optimizer)));
                    })
                .sum()
            / 5;
    assertThat(meanLog).isLessThan(-3);
  }

  @Test
  void oneWildTrialDoesNotMakeTheStartUnbeatable() {
    SplittableRandom random = new SplittableRandom(0);
    Optimizer optimizer = Runs.byValues(Runs.cube(2), 50).noisy(true).start(-2, 2).build();
    optimizer.tell(optimizer.ask(), Evaluation.of(1e4));
    Runs.finish(optimizer, x -> Evaluation.of(excess(x) * Math.exp(0.3 * random.nextGaussian())));
    assertThat(excess(Runs.bestX(optimizer))).isLessThan(0.01);
  }
}

package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.junit.jupiter.api.Test;

/** A given start stands under noise until it is beaten. */
class NoisyStartTest {
  private static final double NOISE = 0.5;

  private static double bowl(double[] x) {
    return Runs.bowl(x).objective().value();
  }

  private static Result run(int seed, ToDoubleFunction<double[]> truth, double... start) {
    SplittableRandom random = new SplittableRandom(~seed);
    return Runs.run(
            Runs.byValues(Runs.cube(2), 30).start(start).noisy(seed % 2 == 0).seed(seed),
            x -> Evaluation.of(truth.applyAsDouble(x) + NOISE * random.nextGaussian()))
        .result();
  }

  @Test
  void aStartAtTheOptimumIsNotTradedForAWorsePoint() {
    int worse = 0;
    for (int seed = 0; seed < 40; seed++) {
      Result result = run(seed, NoisyStartTest::bowl, 1, 1);
      worse += bowl(result.best().orElseThrow().x()) > NOISE / 4 ? 1 : 0;
    }
    assertThat(worse).isLessThanOrEqualTo(1);
  }

  @Test
  void aStartInANarrowWellIsScoredByItsOwnTrials() {
    for (int seed = 0; seed < 6; seed++) {
      Result result = run(seed, x -> Math.hypot(x[0], x[1]) < 0.01 ? -1 : bowl(x), 0, 0);
      assertThat(result.best().orElseThrow().x()).containsExactly(0, 0);
      assertThat(result.estimate()).contains(result.start().orElseThrow().objective());
    }
  }

  @Test
  void aPoorStartIsLeftAndItsScoreIsGiven() {
    for (int seed = 0; seed < 6; seed++) {
      Result result = run(seed, NoisyStartTest::bowl, -1, 0);
      assertThat(bowl(result.best().orElseThrow().x())).isLessThan(1);
      assertThat(result.start().orElseThrow().objective().value()).isCloseTo(5, within(1.0));
    }
  }

  @Test
  void aStartThatBreaksAConstraintLosesToAWorsePointThatKeepsIt() {
    SplittableRandom random = new SplittableRandom(0);
    Result result =
        Runs.run(
                Runs.byValues(Runs.cube(1).subjectTo("left", Curvature.unknown()), 30).start(1),
                x ->
                    Evaluation.of(bowl(x))
                        .withConstraint(x[0] - 0.8 + NOISE * random.nextGaussian()))
            .result();
    assertThat(result.start().orElseThrow().feasible()).isFalse();
    assertThat(result.best().orElseThrow().x()[0]).isBetween(0.0, 0.8);
  }
}

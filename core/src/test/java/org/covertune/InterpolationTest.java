package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Sample;

/**
 * The tight bound against the full interpolation problem, solved by brute force and with no
 * weights: the least value at a point for which some gradient meets every inequality, both ways.
 */
class InterpolationTest {
  @Property(tries = 30, seed = "1")
  void envelopeIsTheLeastAndGreatestInterpolant(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 2) int dimension,
      @ForAll @IntRange(min = 1, max = 60) int count) {
    RandomProblem problem = new RandomProblem(seed, dimension);
    Optimizer optimizer = told(problem, true, count);
    for (int i = 0; i < 5; i++) {
      double[] x = problem.random.doubles(dimension, -3, 3).toArray();
      assertThat(optimizer.objectiveEnvelope().minorant(x))
          .isCloseTo(least(optimizer, x, 1), within(1e-6));
      assertThat(optimizer.objectiveEnvelope().majorant(x))
          .isCloseTo(-least(optimizer, x, -1), within(1e-6));
    }
  }

  @Property(tries = 60, seed = "2")
  void boundIsWithinATenthOfTheGapOfTheLeastInterpolantAndNotBelowThePapers(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 2) int dimension,
      @ForAll @IntRange(max = 2) int constraints,
      @ForAll @IntRange(min = 1, max = 25) int count) {
    RandomProblem problem = new RandomProblem(seed, dimension).withConstraints(constraints, false);
    Optimizer optimizer = told(problem, true, count);
    double[] lowest = problem.feasible;
    double level = optimizer.objectiveEnvelope().minorant(lowest);
    for (int i = 0; i < 5_000; i++) {
      // A grid, and then a search around its lowest point.
      double[] x = new double[dimension];
      for (int axis = 0; axis < dimension; axis++) {
        double near = lowest[axis] + problem.random.nextGaussian() * Math.pow(0.5, 2 + i % 12);
        double onGrid = (axis == 0 ? i % 61 : i / 61) / 10.0 - 3;
        x[axis] = i < 61 * 61 ? onGrid : Math.max(-3, Math.min(3, near));
      }
      double own = optimizer.objectiveEnvelope().minorant(x);
      if (own < level
          && IntStream.range(0, constraints)
              .allMatch(k -> optimizer.constraintEnvelope(k).minorant(x) <= 0)) {
        lowest = x;
        level = own;
      }
    }
    double exact = least(optimizer, lowest, 1);
    Result result = optimizer.result();
    double bound = result.lowerBound().orElseThrow();
    assertThat(bound).isBetween(exact - result.gap().orElseThrow() / 10 - 5e-3, exact + 1e-6);
    Optimizer paper =
        told(new RandomProblem(seed, dimension).withConstraints(constraints, false), false, count);
    assertThat(bound).isGreaterThanOrEqualTo(paper.result().lowerBound().orElseThrow());
  }

  private static Optimizer told(RandomProblem problem, boolean everywhere, int count) {
    Optimizer optimizer =
        Optimizer.builder(problem.everywhereIf(() -> everywhere)).gapTolerance(0).build();
    for (int i = 0; i < count; i++) {
      double[] x = problem.random.doubles(problem.feasible.length, -3, 3).toArray();
      optimizer.tell(i == 0 ? problem.feasible : x, problem.at(i == 0 ? problem.feasible : x));
    }
    return optimizer;
  }

  /** The least value of {@code sign} times the function at a point in one or two variables. */
  private static double least(Optimizer optimizer, double[] x, int sign) {
    List<Observation> data = optimizer.history();
    Curvature range = optimizer.problem().objective();
    double first =
        argmin(
            a ->
                x.length == 1
                    ? floor(data, range, x, sign, a)
                    : floor(
                        data, range, x, sign, a, argmin(b -> floor(data, range, x, sign, a, b))));
    double[] gradient =
        x.length == 1
            ? new double[] {first}
            : new double[] {first, argmin(b -> floor(data, range, x, sign, first, b))};
    double least = floor(data, range, x, sign, gradient);
    // The inequalities of the other way hold too, so some function does take this value.
    assertThat(least).isLessThanOrEqualTo(-floor(data, range, x, -sign, gradient) + 1e-6);
    return least;
  }

  /** The trapezoid rule from each evaluation, less the most by which it can miss. */
  private static double floor(
      List<Observation> data, Curvature range, double[] x, int sign, double... gradient) {
    double width = range.upper() - range.lower();
    double middle = (range.upper() + range.lower()) / 2;
    double floor = Double.NEGATIVE_INFINITY;
    for (Observation seen : data) {
      Sample sample = seen.evaluation().objective();
      double[] slope = sample.gradient();
      double[] step = Vectors.plus(x, -1, seen.x());
      double trapezoid =
          sample.value() + (Vectors.dot(slope, step) + Vectors.dot(gradient, step)) / 2;
      double turn = Vectors.squaredDistance(gradient, Vectors.plus(slope, middle, step));
      double miss = width * Vectors.dot(step, step) / 8 - turn / (2 * width);
      floor = Math.max(floor, sign * trapezoid - miss);
    }
    return floor;
  }

  /** Golden-section search on a convex function. */
  private static double argmin(DoubleUnaryOperator function) {
    double ratio = (Math.sqrt(5) - 1) / 2;
    double low = -100;
    double high = 100;
    double inner = low + ratio * (high - low);
    double atInner = function.applyAsDouble(inner);
    for (int i = 0; i < 56; i++) {
      double other = high - ratio * (high - low);
      double atOther = function.applyAsDouble(other);
      if (atOther < atInner) {
        high = inner;
        inner = other;
        atInner = atOther;
      } else {
        low = high;
        high = other;
      }
    }
    return inner;
  }
}

package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;
import org.junit.jupiter.api.Test;

/** A curvature that holds everywhere gives proofs sooner, and none that is false. */
class TightBoundTest {
  /**
   * Along each axis, arcs of curvature exactly {@code upper} and {@code lower} take turns, in
   * troughs of equal depth. So the constants have no slack anywhere, and the minimum is 0.
   */
  private static final class Arcs {
    final double lower;
    final double upper;
    final double[] trough;

    /** Half the widths of a trough and of a crest. */
    private final double convex;

    private final double concave;

    Arcs(Random random, int dimension) {
      lower = -random.nextDouble(0.2, 2);
      upper = random.nextDouble(0.2, 2);
      trough = random.doubles(dimension, -3, 3).toArray();
      double half = random.nextDouble(1.5, 4);
      convex = half * lower / (lower - upper);
      concave = half - convex;
    }

    Sample at(double[] x) {
      double value = 0;
      double[] gradient = new double[x.length];
      for (int i = 0; i < x.length; i++) {
        double t = Math.IEEEremainder(x[i] - trough[i], 2 * (convex + concave));
        double fromCrest = t - Math.copySign(convex + concave, t);
        boolean inTrough = Math.abs(t) <= convex;
        value +=
            inTrough
                ? upper * t * t / 2
                : upper * convex * (convex + concave) / 2 + lower * fromCrest * fromCrest / 2;
        gradient[i] = inTrough ? upper * t : lower * fromCrest;
      }
      return new Sample(value, gradient);
    }
  }

  @Property(tries = 120, seed = "1")
  void provesAKnownOptimumUnderConstantsWithNoSlack(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 3) int dimension,
      @ForAll boolean maximize,
      @ForAll boolean auto,
      @ForAll Gradients gradients) {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    Arcs arcs = new Arcs(random, dimension);
    double scale = (maximize ? -1 : 1) * Math.pow(10, random.nextInt(-9, 10));
    double optimum = scale * random.nextInt(3) * 100;
    Curvature range =
        Curvature.between(Math.abs(scale) * arcs.lower, Math.abs(scale) * arcs.upper).everywhere();
    Problem.Builder cube = Runs.cube(dimension);
    Optimizer optimizer =
        Runs.run(
            Optimizer.builder(
                    (maximize ? cube.maximize(range.negated()) : cube.minimize(range)).build())
                .strategy(auto ? Strategy.AUTO : Strategy.COVERING)
                .gradients(gradients)
                .gapTolerance(Math.abs(scale) * (gradients == Gradients.GIVEN ? 1e-8 : 1e-4))
                .batchSize(1 + 2 * random.nextInt(2))
                .budget(3_000)
                .seed(seed),
            x -> {
              Sample plain = arcs.at(x);
              return Evaluation.of(
                  optimum + scale * plain.value(), Vectors.scaled(scale, plain.gradient()));
            });
    assertProven(optimizer, Status.OPTIMAL);
    for (Observation seen : optimizer.history()) {
      seen.bound().ifPresent(bound -> assertThat((bound - optimum) / scale).isNotPositive());
    }
  }

  /** The width of the range divides, so it is hardest when that is nearly 0. */
  @Property(tries = 80, seed = "4")
  void provesANearlyExactBowlInAnyUnitsAndOnAnyDomain(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 4) int dimension,
      @ForAll @IntRange(max = 16) int zeros,
      @ForAll boolean flat) {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    double unit = Math.pow(10, random.nextInt(-8, 9));
    double shift = unit * random.nextInt(2) * 1_000;
    double lower = 1 / (unit * unit);
    double upper = lower * (1 + Math.pow(10, -zeros));
    double[] center = random.doubles(dimension, shift - unit, shift + unit).toArray();
    Problem.Builder builder =
        Problem.builder().minimize(Curvature.between(lower, upper).everywhere());
    for (int i = 0; i < dimension; i++) {
      builder.variable("x" + i, shift - 2 * unit, shift + 2 * unit);
    }
    if (flat) {
      double[] row = random.doubles(dimension, -1, 1).toArray();
      double through = Vectors.dot(row, center);
      builder.linear(row, through).linear(Vectors.scaled(-1, row), -through);
    }
    Optimizer optimizer =
        Runs.run(
            Optimizer.builder(builder.build())
                .strategy(Strategy.COVERING)
                .gapTolerance(1e-7)
                .seed(seed),
            x -> {
              double[] step = Vectors.plus(x, -1, center);
              double[] gradient = new double[dimension];
              Arrays.setAll(gradient, i -> (i % 2 == 0 ? lower : upper) * step[i]);
              return Evaluation.of(Vectors.dot(gradient, step) / 2, gradient);
            });
    assertProven(optimizer, Status.OPTIMAL);
    assertThat(optimizer.result().lowerBound().orElseThrow()).isLessThanOrEqualTo(1e-20);
  }

  /** The least of {@code x_0} on a ball is on its edge, where no slope is 0. */
  @Property(tries = 40, seed = "2")
  void provesAKnownOptimumOnAConstraint(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 4) int dimension) {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    double[] center = random.doubles(dimension, -1, 1).toArray();
    double radius = random.nextDouble(0.1, 2);
    Problem problem =
        Runs.cube(dimension)
            .minimize(Curvature.between(-random.nextInt(2), random.nextInt(2)).everywhere())
            .subjectTo("ball", Curvature.between(random.nextDouble(-1, 2), 2).everywhere())
            .build();
    double[] slope = new double[dimension];
    slope[0] = 1;
    Optimizer optimizer =
        Runs.run(
            Optimizer.builder(problem).strategy(Strategy.COVERING).gapTolerance(1e-4).seed(seed),
            x ->
                Evaluation.of(x[0], slope)
                    .withConstraint(
                        Vectors.squaredDistance(x, center) - radius * radius,
                        Vectors.scaled(2, Vectors.plus(x, -1, center))));
    assertProven(optimizer, Status.OPTIMAL);
    assertThat(optimizer.result().lowerBound().orElseThrow())
        .isLessThanOrEqualTo(center[0] - radius);
  }

  @Property(tries = 30, seed = "3")
  void provesInfeasibilityJustWhenItIsTrue(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 3) int dimension,
      @ForAll boolean feasible,
      @ForAll boolean feasibilityFirst) {
    Arcs arcs = new Arcs(new Random(seed * 0x9E3779B97F4A7C15L), dimension);
    double least = feasible ? -1e-4 : 1e-4;
    Problem problem =
        Runs.cube(dimension)
            .minimize(Curvature.lipschitz(2))
            .subjectTo("arcs", Curvature.between(arcs.lower, arcs.upper).everywhere())
            .build();
    Optimizer optimizer =
        Optimizer.builder(problem).feasibilityFirst(feasibilityFirst).seed(seed).build();
    while (!optimizer.isDone()) {
      Trial trial = optimizer.ask();
      Sample limit = arcs.at(trial.x());
      optimizer.tell(
          trial, Runs.bowl(trial.x()).withConstraint(least + limit.value(), limit.gradient()));
      optimizer.result().gamma().ifPresent(gamma -> assertThat(-gamma).isLessThanOrEqualTo(least));
    }
    assertProven(optimizer, feasible ? Status.OPTIMAL : Status.INFEASIBLE);
  }

  @Test
  void needsFarFewerEvaluations() {
    double[] mostShares = {0.5, 0.35, 0.25};
    for (int dimension = 2; dimension <= 4; dimension++) {
      Problem.Builder cube = Problem.builder();
      for (int i = 0; i < dimension; i++) {
        cube.variable("x" + i, -5, 5);
      }
      assertThat(
              share(
                  Curvature.lipschitz(1.1),
                  range -> cube.minimize(range).build(),
                  builder -> builder,
                  TightBoundTest::waves))
          .isLessThan(mostShares[dimension - 2]);
    }
  }

  @Test
  void gainsWithDifferencesInBatchesAndOnInfeasibility() {
    Function<Curvature, Problem> plain = range -> Runs.cube(3).minimize(range).build();
    Curvature range = Curvature.between(-2, 1.5);
    assertThat(
            share(
                range,
                plain,
                builder -> builder.gradients(Gradients.FINITE_DIFFERENCE),
                TightBoundTest::waves))
        .isLessThan(0.5);
    assertThat(share(range, plain, builder -> builder.batchSize(4), TightBoundTest::waves))
        .isLessThan(0.5);
    assertThat(
            share(
                range,
                each -> Runs.cube(3).minimize(Curvature.lipschitz(2)).subjectTo("h", each).build(),
                builder -> builder.feasibilityFirst(true),
                x -> {
                  Sample limit = waves(x).objective();
                  return Runs.bowl(x).withConstraint(limit.value() + 3, limit.gradient());
                }))
        .isLessThan(0.5);
  }

  @Test
  void goesAroundFailures() {
    Problem problem = Runs.cube(2).minimize(Curvature.lipschitz(2).everywhere()).build();
    Optimizer optimizer =
        Runs.run(
            Optimizer.builder(problem).strategy(Strategy.COVERING).budget(150),
            x -> x[0] > 2 ? Evaluation.failed("too far") : waves(x));
    Runs.assertNoRepeats(optimizer);
    assertThat(optimizer.result().failedEvaluations()).isPositive();
    assertThat(Runs.best(optimizer)).isLessThan(-1.58);
  }

  /** The gradient turns as fast as it may, across the segment, and the values miss as well. */
  @Test
  void twoEvaluationsCanContradictTheDeclarationAlone() {
    Function<Curvature, Result> told =
        range -> {
          Optimizer optimizer = Optimizer.builder(Runs.cube(2).minimize(range).build()).build();
          optimizer.tell(new double[] {0, 0}, Evaluation.of(0, 0, 0));
          optimizer.tell(new double[] {1, 0}, Evaluation.of(0.125, 0, 1));
          return optimizer.result();
        };
    assertThat(told.apply(Curvature.lipschitz(1)).certificate()).isEqualTo(Certificate.PROVEN);
    assertThat(told.apply(Curvature.lipschitz(1.281).everywhere()).certificate())
        .isEqualTo(Certificate.PROVEN);
    Result declared = told.apply(Curvature.lipschitz(1).everywhere());
    assertThat(declared.certificate()).isEqualTo(Certificate.ESTIMATED);
    assertThat(declared.contradictions().get(0).message())
        .contains("need a Lipschitz constant of 1.28078 everywhere", "constant of 1 everywhere");
  }

  /** Between flat ends at -1 and 1, single cuts allow -0.5 at 0, and a smooth function -0.25. */
  @Test
  void aValueBelowTheBlendContradictsItInAnyOrder() {
    Problem problem = Runs.cube(1).minimize(Curvature.lipschitz(1).everywhere()).build();
    for (double value : new double[] {-0.25, -0.2501}) {
      for (int first = 0; first < 3; first++) {
        Optimizer optimizer = Optimizer.builder(problem).build();
        for (int i = 0; i < 3; i++) {
          double x = (first + i) % 3 - 1;
          optimizer.tell(new double[] {x}, x == 0 ? Evaluation.of(value) : Evaluation.of(0, 0));
        }
        boolean fits = value == -0.25;
        assertThat(optimizer.result().contradictions())
            .hasSize(fits ? 0 : 1)
            .allMatch(each -> each.message().endsWith("'objective' holds everywhere"));
        assertThat(optimizer.objectiveEnvelope().curvature().holdsEverywhere()).isEqualTo(fits);
        assertThat(optimizer.objectiveEnvelope().minorant(new double[] {0}))
            .isBetween(fits ? -0.250001 : -0.500001, fits ? -0.25 : -0.5);
      }
    }
  }

  @Test
  void needsBothEnds() {
    for (Curvature range :
        List.of(Curvature.atLeast(0), Curvature.atMost(0), Curvature.unknown())) {
      assertThatIllegalArgumentException()
          .isThrownBy(range::everywhere)
          .withMessageContaining("needs both ends");
    }
  }

  /** The evaluations to a proof with the declaration, as a share of those without. */
  private static double share(
      Curvature range,
      Function<Curvature, Problem> problem,
      UnaryOperator<Optimizer.Builder> changes,
      Function<double[], Evaluation> function) {
    int[] counts = new int[2];
    for (int i = 0; i < 2; i++) {
      Optimizer.Builder builder =
          Optimizer.builder(problem.apply(i == 0 ? range.everywhere() : range))
              .strategy(Strategy.COVERING)
              .gapTolerance(0.1)
              .budget(5_000);
      Result result = Runs.run(changes.apply(builder), function).result();
      assertThat(result.status()).isIn(Status.OPTIMAL, Status.INFEASIBLE);
      assertThat(result.certificate()).isEqualTo(Certificate.PROVEN);
      counts[i] = result.evaluations();
    }
    return counts[0] / (double) counts[1];
  }

  private static void assertProven(Optimizer optimizer, Status status) {
    assertThat(optimizer.result().contradictions()).isEmpty();
    assertThat(optimizer.result().certificate()).isEqualTo(Certificate.PROVEN);
    assertThat(optimizer.status()).isEqualTo(status);
  }

  private static Evaluation waves(double[] x) {
    double[] gradient = new double[x.length];
    Arrays.setAll(gradient, i -> Math.cos(x[i] + i) + x[i] / 10);
    double value = Vectors.dot(x, x) / 20;
    for (int i = 0; i < x.length; i++) {
      value += Math.sin(x[i] + i);
    }
    return Evaluation.of(value, gradient);
  }
}

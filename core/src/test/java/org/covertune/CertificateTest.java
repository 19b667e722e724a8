package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Ball;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.LinearRow;

/** On random smooth problems with true constants, no way of running gives a wrong certificate. */
class CertificateTest {
  @Property(tries = 120, seed = "1")
  void boundIsValidAndNeverFalls(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 4) int dimension,
      @ForAll @IntRange(max = 3) int constraints,
      @ForAll boolean auto,
      @ForAll boolean walls,
      @ForAll Gradients gradients) {
    RandomProblem problem =
        new RandomProblem(seed, dimension).withConstraints(constraints, seed % 3 == 0);
    if (walls) {
      problem.withWalls();
    }
    Optimizer optimizer =
        Runs.run(
            problem
                .optimizer()
                .strategy(auto ? Strategy.AUTO : Strategy.COVERING)
                .gradients(gradients)
                .feasibilityFirst(problem.random.nextBoolean())
                .batchSize(1 + problem.random.nextInt(2) * 3)
                .budget(90)
                .seed(seed),
            problem::at);
    assertSound(optimizer, problem.sampledMinimum());
  }

  @Property(tries = 100, seed = "7")
  void tightBoundIsValidAndNeverFalls(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 3) int dimension,
      @ForAll @IntRange(max = 3) int constraints,
      @ForAll boolean auto,
      @ForAll boolean walls,
      @ForAll Gradients gradients) {
    RandomProblem problem =
        new RandomProblem(seed, dimension).withConstraints(constraints, seed % 3 == 0);
    if (walls) {
      problem.withWalls();
    }
    assertSound(
        Runs.run(
            Optimizer.builder(problem.mostlyEverywhere())
                .strategy(auto ? Strategy.AUTO : Strategy.COVERING)
                .gradients(gradients)
                .feasibilityFirst(problem.random.nextBoolean())
                .batchSize(1 + problem.random.nextInt(2) * 3)
                .gapTolerance(Math.pow(10, -problem.random.nextInt(8)))
                .budget(90)
                .seed(seed),
            problem::at),
        problem.sampledMinimum());
  }

  @Property(tries = 20, seed = "2")
  void relaxedBoundIsValidAndNeverFalls(
      @ForAll long seed,
      @ForAll @IntRange(min = 7, max = 30) int dimension,
      @ForAll @IntRange(max = 2) int constraints,
      @ForAll boolean auto,
      @ForAll boolean walls) {
    RandomProblem problem =
        new RandomProblem(seed, dimension).withConstraints(constraints, seed % 3 == 0);
    if (walls) {
      problem.withWalls();
    }
    assertSound(
        Runs.run(
            problem.optimizer().strategy(auto ? Strategy.AUTO : Strategy.COVERING).budget(40),
            problem::at),
        problem.sampledMinimum());
  }

  @Property(tries = 60, seed = "3")
  void safeNeverViolates(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 4) int dimension,
      @ForAll @IntRange(min = 1, max = 3) int constraints,
      @ForAll boolean walls) {
    RandomProblem problem = new RandomProblem(seed, dimension).withConstraints(constraints, true);
    if (walls) {
      problem.withWalls();
    }
    Optimizer optimizer =
        Runs.run(
            (seed % 4 == 0 ? Optimizer.builder(problem.mostlyEverywhere()) : problem.optimizer())
                .strategy(Strategy.SAFE)
                .start(problem.feasible)
                .batchSize(1 + problem.random.nextInt(3))
                .budget(40),
            problem::at);
    for (Observation observation : optimizer.history()) {
      assertThat(Arrays.stream(observation.constraints()).max().orElseThrow())
          .isLessThanOrEqualTo(0);
    }
    assertSound(optimizer, problem.sampledMinimum());
  }

  /** Lattices and repeats put many cuts through one vertex. The bound must stay attained. */
  @Property(tries = 60, seed = "4")
  void boundIsExactOnLatticesWithRepeats(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 4) int dimension) {
    Random random = new Random(seed);
    Optimizer optimizer =
        Optimizer.builder(Runs.cube(dimension).minimize(Curvature.lipschitz(1)).build())
            .strategy(Strategy.COVERING)
            .start(new double[dimension])
            .build();
    optimizer.tell(optimizer.ask(), Evaluation.of(0, new double[dimension]));
    for (int i = random.nextInt(150); i > 0; i--) {
      optimizer.tell(
          random.ints(dimension, -2, 3).mapToDouble(step -> 1.5 * step).toArray(),
          Evaluation.of(0, new double[dimension]));
    }
    double bound = optimizer.result().lowerBound().orElseThrow();
    Envelope envelope = optimizer.objectiveEnvelope();
    assertThat(envelope.minorant(optimizer.ask().x())).isBetween(bound, bound + 1e-9);
    for (int i = 0; i < 2_000; i++) {
      assertThat(
              envelope.minorant(
                  random.ints(dimension, -4, 5).mapToDouble(step -> 0.75 * step).toArray()))
          .isGreaterThanOrEqualTo(bound);
    }
  }

  /** Each order builds the polytope through other cuts, so a lost edge shows as a difference. */
  @Property(tries = 1_500, seed = "6")
  void boundIsTheSameInAnyOrderOfEvaluations(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 2) int dimension,
      @ForAll @IntRange(min = 1, max = 3) int constraints,
      @ForAll boolean convex) {
    RandomProblem problem = new RandomProblem(seed, dimension).withConstraints(constraints, convex);
    List<double[]> points = new ArrayList<>();
    for (int i = 3 + problem.random.nextInt(15); i > 0; i--) {
      points.add(problem.random.doubles(dimension, -3, 3).toArray());
    }
    double[] bounds = new double[2];
    for (int i = 0; i < 2; i++) {
      Optimizer optimizer = problem.optimizer().build();
      points.forEach(x -> optimizer.tell(x, problem.at(x)));
      bounds[i] = optimizer.result().lowerBound().orElseThrow();
      Collections.reverse(points);
    }
    assertThat(bounds[0]).isCloseTo(bounds[1], within(1e-6));
  }

  /** Enough evaluations that the index skips most of them. */
  @Property(tries = 6, seed = "5")
  void envelopeEqualsAFullScanAndOneBadValueIsFound(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 3) int dimension) {
    RandomProblem problem = new RandomProblem(seed, dimension);
    Optimizer optimizer = problem.optimizer().build();
    for (int i = 0; i < 1_500; i++) {
      double[] x = problem.random.doubles(dimension, -3, 3).toArray();
      optimizer.tell(x, problem.at(x));
    }
    Curvature curvature = problem.objective.curvature();
    for (int i = 0; i < 30; i++) {
      double[] x = problem.random.doubles(dimension, -3, 3).toArray();
      assertThat(optimizer.objectiveEnvelope().minorant(x))
          .isCloseTo(cuts(optimizer, x, curvature.lower()).max().orElseThrow(), within(1e-12));
      assertThat(optimizer.objectiveEnvelope().majorant(x))
          .isCloseTo(cuts(optimizer, x, curvature.upper()).min().orElseThrow(), within(1e-12));
    }
    assertThat(optimizer.result().certificate()).isEqualTo(Certificate.PROVEN);
    double tooLow = optimizer.objectiveEnvelope().minorant(problem.feasible) - 1e-7;
    optimizer.tell(
        problem.feasible,
        seed % 2 == 0
            ? Evaluation.of(tooLow)
            : Evaluation.of(tooLow, problem.objective.at(problem.feasible).gradient()));
    assertThat(optimizer.result().certificate()).isEqualTo(Certificate.ESTIMATED);
  }

  private static DoubleStream cuts(Optimizer optimizer, double[] x, double curvature) {
    return optimizer.history().stream()
        .mapToDouble(
            seen ->
                new Quadratic(
                        seen.x(),
                        seen.objective(),
                        seen.evaluation().objective().gradient(),
                        curvature)
                    .at(x));
  }

  private static void assertSound(Optimizer optimizer, double minimum) {
    Result result = optimizer.result();
    assertThat(result.certificate()).isEqualTo(Certificate.PROVEN);
    assertThat(result.status()).isNotEqualTo(Status.INFEASIBLE);
    assertThat(result.lowerBound()).isPresent();
    double previous = Double.NEGATIVE_INFINITY;
    for (Observation observation : optimizer.history()) {
      double bound = observation.bound().orElse(Double.NEGATIVE_INFINITY);
      assertThat(bound).isGreaterThanOrEqualTo(previous).isLessThanOrEqualTo(minimum);
      previous = bound;
      for (LinearRow row : optimizer.problem().domain().rows()) {
        assertThat(Vectors.dot(row.coefficients(), observation.x()))
            .isLessThanOrEqualTo(row.upper());
      }
      for (Ball ball : optimizer.problem().domain().balls()) {
        assertThat(Vectors.distance(ball.center(), observation.x()))
            .isLessThanOrEqualTo(ball.radius());
      }
      assertThat(Arrays.stream(observation.x()).map(Math::abs).max().orElseThrow())
          .isLessThanOrEqualTo(3);
    }
  }
}

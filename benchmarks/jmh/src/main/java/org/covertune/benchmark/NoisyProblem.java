package org.covertune.benchmark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.covertune.Gradients;
import org.covertune.Optimizer;
import org.covertune.Trial;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;

/**
 * A random problem on {@code [-1, 1]^d} whose constraints are all active at the optimum. There the
 * objective is 0, and every function has a slope of 1. The Lagrangian is convex, so no feasible
 * point is better.
 */
final class NoisyProblem {
  /** What the optimizer is given. */
  enum Input {
    DECLARED,
    UNDECLARED,
    GRADIENTS,
    INTEGERS_DECLARED,
    INTEGERS_UNDECLARED
  }

  /** Each has a mean of 0, and a deviation of 1 at the optimum. */
  enum Noise {
    NORMAL,
    SKEWED,
    GROWING
  }

  /** How a constraint's reading follows its quadratic. */
  enum Gauge {
    LINEAR,
    STEEP,
    SATURATING
  }

  /** An integer variable has so many steps on either side of 0. */
  private static final int STEPS = 20;

  private final int seed;
  final int variables;
  final int constraints;
  final int budget;
  final double deviation;
  final boolean hasNoisyObjective;

  /**
   * Whether it starts a tenth of a deviation beyond the optimum, where noise hides the violation.
   */
  final boolean hasStart;

  final Input input;
  final Noise noise;
  final Gauge gauge;
  private final SplittableRandom random;
  private final double[] optimum;

  /** Of each function at the optimum; the objective is function 0. */
  private final List<double[]> slopes = new ArrayList<>();

  private final double[] curvatures;

  NoisyProblem(int seed) {
    this.seed = seed;
    random = new SplittableRandom(~seed);
    variables = random.nextInt(1, 6);
    constraints = Math.min(variables, pick(1, 1, 2, 3));
    budget = seed % 16 == 15 ? 300 : pick(30, 60, 100);
    deviation = pick(0.003, 0.03, 0.1, 0.3);
    hasNoisyObjective = random.nextBoolean();
    hasStart = seed % 5 == 0;
    input = pick(Input.values());
    noise = pick(Noise.NORMAL, Noise.NORMAL, Noise.SKEWED, Noise.GROWING);
    gauge = pick(Gauge.LINEAR, Gauge.LINEAR, Gauge.STEEP, Gauge.SATURATING);
    optimum = random.doubles(variables, -0.5, 0.5).toArray();
    curvatures = new double[1 + constraints];
    double[] outward = direction();
    double[] sum = new double[variables];
    for (int k = 1; k <= constraints; k++) {
      slopes.add(unit(Vectors.plus(outward, 0.8, direction())));
      Vectors.addTo(sum, 1, slopes.get(k - 1));
      curvatures[k] = pick(0.0, 0.0, 1.0, -0.5);
    }
    slopes.add(0, Vectors.scaled(-1, unit(sum)));
    curvatures[0] = Arrays.stream(curvatures).allMatch(c -> c >= 0) ? pick(0.0, 2.0) : 2;
  }

  Optimizer.Builder builder() {
    Problem.Builder problem = Problem.builder();
    for (int i = 0; i < variables; i++) {
      problem.variable(
          scale() == 1 ? new Variable("x" + i, -1, 1) : Variable.integer("x" + i, -STEPS, STEPS));
    }
    IntStream.range(0, constraints).forEach(k -> problem.subjectTo("h" + k, Curvature.unknown()));
    Optimizer.Builder builder = Optimizer.builder(problem.build());
    if (hasStart) {
      double[] beyond = Vectors.plus(optimum, -0.1 * deviation, slopes.get(0));
      builder.start(
          Arrays.stream(beyond).map(x -> scale() == 1 ? x : Math.rint(STEPS * x)).toArray());
    }
    return builder
        .gradients(input == Input.GRADIENTS ? Gradients.GIVEN : Gradients.FINITE_DIFFERENCE)
        .noisy(input == Input.DECLARED || input == Input.INTEGERS_DECLARED)
        .budget(budget)
        .seed(seed);
  }

  Optimizer run() {
    Optimizer optimizer = builder().build();
    while (!optimizer.isDone()) {
      for (Trial trial : optimizer.askBatch()) {
        optimizer.tell(trial, evaluate(trial.x()));
      }
    }
    return optimizer;
  }

  /** A function's value without the noise. */
  double truth(int function, double[] x) {
    double value = quadratic(function, x);
    return switch (function == 0 ? Gauge.LINEAR : gauge) {
      case LINEAR -> value;
      case STEEP -> Math.expm1(3 * value) / 3;
      case SATURATING -> Math.tanh(2 * value) / 2;
    };
  }

  private double quadratic(int function, double[] x) {
    double[] step = step(x);
    return Vectors.dot(slopes.get(function), step)
        + curvatures[function] * Vectors.dot(step, step) / 2;
  }

  boolean isFeasible(double[] x) {
    return IntStream.rangeClosed(1, constraints).allMatch(k -> truth(k, x) <= 1e-5);
  }

  private Evaluation evaluate(double[] x) {
    Evaluation evaluation =
        Evaluation.of(truth(0, x) + (hasNoisyObjective ? draw(x) : 0), gradient(0, x));
    for (int k = 1; k <= constraints; k++) {
      evaluation = evaluation.withConstraint(truth(k, x) + draw(x), gradient(k, x));
    }
    return evaluation;
  }

  private double[] gradient(int function, double[] x) {
    double value = quadratic(function, x);
    double factor =
        switch (function == 0 ? Gauge.LINEAR : gauge) {
          case LINEAR -> 1;
          case STEEP -> Math.exp(3 * value);
          case SATURATING -> Math.pow(Math.cosh(2 * value), -2);
        };
    return Vectors.scaled(
        factor, Vectors.plus(slopes.get(function), curvatures[function], step(x)));
  }

  private double draw(double[] x) {
    return deviation
        * switch (noise) {
          case NORMAL -> random.nextGaussian();
          case SKEWED -> random.nextExponential() - 1;
          case GROWING -> random.nextGaussian() * Math.exp(-Vectors.dot(slopes.get(0), step(x)));
        };
  }

  private double[] step(double[] x) {
    return Vectors.plus(Vectors.scaled(1.0 / scale(), x), -1, optimum);
  }

  private int scale() {
    return input == Input.INTEGERS_DECLARED || input == Input.INTEGERS_UNDECLARED ? STEPS : 1;
  }

  private double[] direction() {
    return unit(IntStream.range(0, variables).mapToDouble(i -> random.nextGaussian()).toArray());
  }

  private static double[] unit(double[] vector) {
    return Vectors.scaled(1 / Vectors.norm(vector), vector);
  }

  @SafeVarargs
  private <T> T pick(T... options) {
    return options[random.nextInt(options.length)];
  }
}

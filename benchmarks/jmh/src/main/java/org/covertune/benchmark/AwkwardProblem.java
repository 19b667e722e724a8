package org.covertune.benchmark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.covertune.Gradients;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.Strategy;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;
import org.covertune.problem.Variable;

/**
 * A random problem in 1 to 6 variables with true constants, which is often badly scaled or
 * degenerate. Its functions are drawn on a box within {@code [-2, 2]}, then stretched and shifted.
 */
final class AwkwardProblem {
  /** The most points with gradients, by the number of variables. */
  private static final int[] BUDGETS = {0, 60, 120, 120, 80, 50, 30};

  private record Shape(Function<double[], Sample> function, double lower, double upper) {}

  private record Scaled(Shape shape, double factor, double offset) {}

  final Settings settings;

  /** What sets it apart, such as "log scale". */
  final List<String> traits = new ArrayList<>();

  private final SplittableRandom random;
  private final int dimension;
  private final double stretch;
  private final double[] origin;
  private final double[] reach;
  private final boolean[] isLogarithmic;
  private final List<Scaled> functions = new ArrayList<>();
  private final boolean fails;

  AwkwardProblem(int seed) {
    random = new SplittableRandom(seed);
    dimension = 1 + seed % 6;
    stretch = has("variables of size 1e-6 to 1e6", 0.3) ? power(-6, 6) : 1;
    double shift = has("a box up to 1e6 widths from 0", 0.15) ? power(1, 6) : 0;
    boolean isUneven = has("widths up to 1e6 apart", 0.2);
    origin = Vectors.scaled(shift * stretch, draw(-1, 1));
    reach =
        IntStream.range(0, dimension).mapToDouble(j -> isUneven ? 2 * power(-6, 0) : 2).toArray();
    isLogarithmic = new boolean[dimension];
    if (dimension > 1 && has("a fixed variable", 0.1)) {
      reach[random.nextInt(dimension)] = 0;
    }
    Problem.Builder problem = Problem.builder();
    boolean byValues = has("values alone", 0.2);
    addDomain(problem, byValues);
    boolean everywhere = has("everywhere", 0.35);
    boolean isScaled = has("values of size 1e-9 to 1e9", 0.3);
    double factor = isScaled ? power(-9, 9) : 1;
    double offset = has("values up to 1e9 spans from 0", 0.15) ? power(1, 9) : 0;
    if (has("maximized", 0.3)) {
      problem.maximize(add(shape(), -factor, offset, everywhere));
    } else {
      problem.minimize(add(shape(), factor, offset, everywhere));
    }
    double unit = isScaled ? power(-9, 9) : 1;
    for (int k = has("constraints", 0.55) ? random.nextInt(1, 4) : 0; k > 0; k--) {
      Shape shape = shape();
      double margin = has("a constraint through the centre", 0.2) ? 0 : random.nextDouble(-1.5, 1);
      double level = margin - shape.function().apply(new double[dimension]).value();
      problem.subjectTo("h" + k, add(shape, unit, level, everywhere && random.nextInt(4) > 0));
    }
    fails = has("failed evaluations", 0.05);
    Optimizer.Builder builder =
        Optimizer.builder(problem.build())
            .strategy(random.nextBoolean() ? Strategy.AUTO : Strategy.COVERING)
            .gradients(byValues ? Gradients.FINITE_DIFFERENCE : Gradients.GIVEN)
            .budget(random.nextInt(4, BUDGETS[dimension] + 1) * (byValues ? dimension + 1 : 1))
            .batchSize(has("batches", 0.1) ? 3 : 1)
            .feasibilityFirst(random.nextInt(4) == 0)
            .gapTolerance(
                factor * (has("a gap of 1e-8 to 1e-3", 0.3) ? power(-8, -3) : power(-3, 0)))
            .constraintTolerance(1e-6 * unit)
            .seed(seed);
    settings =
        (random.nextInt(4) == 0 ? builder.start(x(new double[dimension])) : builder).settings();
  }

  Evaluation at(double[] x) {
    double[] z = new double[dimension];
    Arrays.setAll(z, j -> ((isLogarithmic[j] ? StrictMath.log(x[j]) : x[j]) - origin[j]) / stretch);
    if (fails && Math.floorMod(Arrays.hashCode(x), 10) == 0) {
      return Evaluation.failed("by chance");
    }
    List<Sample> samples = new ArrayList<>();
    for (Scaled each : functions) {
      Sample sample = each.shape().function().apply(z);
      double[] gradient = Vectors.scaled(each.factor() / stretch, sample.gradient());
      Arrays.setAll(gradient, j -> isLogarithmic[j] ? gradient[j] / x[j] : gradient[j]);
      samples.add(new Sample(each.factor() * (sample.value() + each.offset()), gradient));
    }
    return Evaluation.of(samples.get(0), samples.subList(1, samples.size()));
  }

  /** A point of the box in which the functions were drawn, often on a face. */
  double[] sample() {
    double[] z = draw(-1.3, 1.3);
    Arrays.setAll(z, j -> reach[j] * Math.max(-1, Math.min(1, z[j])));
    return x(z);
  }

  private double[] x(double[] z) {
    double[] x = Vectors.plus(origin, stretch, z);
    Arrays.setAll(x, j -> isLogarithmic[j] ? StrictMath.exp(x[j]) : x[j]);
    return x;
  }

  /** Every row and ball leaves the centre inside. */
  private void addDomain(Problem.Builder problem, boolean byValues) {
    boolean hasBall = has("a ball", 0.2);
    boolean hasRows = has("linear rows", 0.25);
    boolean isModest = Vectors.norm(origin) + stretch < 100 && stretch > 1e-3;
    if (!hasBall && !hasRows && isModest && has("log scales", 0.3)) {
      IntStream.range(0, dimension).forEach(j -> isLogarithmic[j] = j == 0 || random.nextBoolean());
    }
    double loose =
        (hasBall || hasRows) && has("bounds up to 1e12 too wide", 0.2) ? power(1, 12) : 1;
    double[] lower = x(Vectors.scaled(-loose, reach));
    double[] upper = x(Vectors.scaled(loose, reach));
    for (int j = 0; j < dimension; j++) {
      Variable variable = new Variable("x" + j, lower[j], upper[j]);
      problem.variable(isLogarithmic[j] ? variable.onLogScale() : variable);
      for (int side = -1; loose > 1 && !hasBall && reach[j] > 0 && side <= 1; side += 2) {
        double[] normal = new double[dimension];
        normal[j] = side;
        problem.linear(normal, side * origin[j] + stretch * reach[j]);
      }
    }
    if (hasBall) {
      double[] center = random.nextBoolean() ? new double[dimension] : draw(-1, 1);
      problem.ball(x(center), stretch * (Vectors.norm(center) + random.nextDouble(0.2, 1.5)));
    }
    for (int r = 0; hasRows && r < 2; r++) {
      double[] normal = r == 0 ? Vectors.filled(dimension, -1) : draw(-1, 1);
      double limit = Vectors.dot(normal, origin);
      if (r == 1 && dimension > 2 && !byValues && has("an equality", 0.25)) {
        problem.linear(normal, limit).linear(Vectors.scaled(-1, normal), -limit);
      } else {
        problem.linear(normal, limit + stretch * random.nextDouble(0.05, 1));
      }
    }
  }

  private Curvature add(Shape shape, double factor, double offset, boolean everywhere) {
    functions.add(new Scaled(shape, factor, offset));
    double one = factor * shape.lower() / stretch / stretch;
    double other = factor * shape.upper() / stretch / stretch;
    return new Curvature(Math.min(one, other), Math.max(one, other), everywhere);
  }

  private Shape shape() {
    double[] none = new double[dimension];
    double[] ones = Vectors.filled(dimension, 1);
    if (!has("a degenerate function", 0.35)) {
      return shape(
          draw(-0.2, 0.6), draw(-0.5, 0.5), random.nextInt(1, 4), random.nextDouble(1, 1.5));
    }
    // Constant, linear, a round bowl or dome, a trough, and ripples that attain their constant.
    return switch (random.nextInt(6)) {
      case 0 -> shape(none, none, 0, 1);
      case 1 -> shape(none, random.nextBoolean() ? ones : draw(-1, 1), 0, 1);
      case 2 -> shape(ones, none, 0, 1);
      case 3 -> shape(Vectors.scaled(-1, ones), none, 0, 1);
      case 4 -> shape(Arrays.copyOf(new double[] {1}, dimension), none, 0, 1);
      default -> new Shape(z -> SmoothFunctions.ripples(z, 0), -1, 1);
    };
  }

  /** A quadratic with waves on it. Its constants are looser than need be by a factor. */
  private Shape shape(double[] bends, double[] slopes, int waves, double looseness) {
    double[][] frequencies = new double[waves][];
    Arrays.setAll(frequencies, i -> draw(-1.2, 1.2));
    double[] phases = random.doubles(waves, 0, 7).toArray();
    double ripple =
        looseness * Arrays.stream(frequencies).mapToDouble(f -> Vectors.dot(f, f) / 2).sum();
    Function<double[], Sample> function =
        z -> {
          double[] gradient = new double[dimension];
          double value = 0;
          for (int j = 0; j < dimension; j++) {
            value += z[j] * (slopes[j] + bends[j] * z[j] / 2);
            gradient[j] = slopes[j] + bends[j] * z[j];
          }
          for (int i = 0; i < waves; i++) {
            double angle = Vectors.dot(frequencies[i], z) + phases[i];
            value += StrictMath.sin(angle) / 2;
            Vectors.addTo(gradient, StrictMath.cos(angle) / 2, frequencies[i]);
          }
          return new Sample(value, gradient);
        };
    return new Shape(
        function,
        Arrays.stream(bends).min().orElseThrow() - ripple,
        Arrays.stream(bends).max().orElseThrow() + ripple);
  }

  private boolean has(String trait, double chance) {
    boolean has = random.nextDouble() < chance;
    if (has && !traits.contains(trait)) {
      traits.add(trait);
    }
    return has;
  }

  private double power(double least, double most) {
    return StrictMath.pow(10, random.nextDouble(least, most));
  }

  private double[] draw(double least, double most) {
    return random.doubles(dimension, least, most).toArray();
  }
}

package org.covertune.strategy.regression;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.coordinates.Axis;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.numerics.Cholesky;
import org.covertune.numerics.Vectors;

/**
 * Seeks the lowest point of a {@link ResponseSurface} that the variables can take. In a narrow
 * valley that is seldom the nearest to the bottom. So one variable is rounded at a time, at random,
 * and the others then move to the bottom of what is left, as in Klein, "Finding the Closest Lattice
 * Vector When It's Unusually Close", SODA 2000.
 */
final class LatticeSearch {
  private static final int DRAWS = 200;

  /** A draw's temperature is between this share of the surface's depth and all of it. */
  private static final double COLDEST = 1e-4;

  /** The curvature that is added across the box, in floors: the first to try, and the last. */
  private static final double LEAST_DAMPING = 1e-9;

  private static final double MOST_DAMPING = 1e27;

  /**
   * Values say nothing of the curvature between the two that a binary variable has. So it is damped
   * this much harder, and around their middle, which favors neither.
   */
  private static final double BINARY_DAMPING = 1e6;

  private final CoordinateMap coordinates;
  private final ResponseSurface surface;
  private final SplittableRandom random;

  /** Of the surface once it is damped enough to be convex. */
  private final double[] bottom;

  private final double depth;
  private final double[][] inverseHessian;

  LatticeSearch(CoordinateMap coordinates, ResponseSurface surface, SplittableRandom random) {
    this.coordinates = coordinates;
    this.surface = surface;
    this.random = random;
    double damping = LEAST_DAMPING;
    while (damping < MOST_DAMPING && !hessian(damping / 2).isDefinite()) {
      damping *= 4;
    }
    Cholesky hessian = hessian(damping);
    double[] gradient = surface.quadric.gradient.clone();
    inverseHessian = new double[gradient.length][];
    for (int i = 0; i < gradient.length; i++) {
      Axis axis = coordinates.axes().get(i);
      if (isBinary(axis)) {
        double middle = (axis.coordinate(axis.first()) + axis.coordinate(axis.last())) / 2;
        gradient[i] += curvature(i, damping) * (surface.center[i] - middle);
      }
      double[] unit = new double[gradient.length];
      unit[i] = 1;
      inverseHessian[i] = hessian.solve(unit);
    }
    double[] ascent = hessian.solve(gradient);
    bottom = Vectors.plus(surface.center, -1, ascent);
    depth = Vectors.dot(gradient, ascent) / 2;
  }

  /** Empty if it met no point that is allowed, and lower than the center. */
  Optional<double[]> best(Predicate<double[]> isAllowed) {
    return Stream.generate(this::draw)
        .limit(DRAWS)
        .filter(point -> Vectors.isFinite(point) && surface.rise(point) < 0)
        .sorted(Comparator.comparingDouble(surface::rise))
        .map(coordinates::nearest)
        .filter(point -> surface.rise(point) < 0 && isAllowed.test(point))
        .findFirst();
  }

  private double[] draw() {
    double temperature = StrictMath.pow(COLDEST, random.nextDouble()) * depth / bottom.length;
    double[] point = bottom.clone();
    double[][] inverse =
        Arrays.stream(inverseHessian).map(double[]::clone).toArray(double[][]::new);
    for (int i : order()) {
      Axis axis = coordinates.axes().get(i);
      double[] row = inverse[i].clone();
      double spread = isWhole(axis) ? Math.sqrt(temperature * Math.max(0, row[i])) : 0;
      double rounded = axis.coordinate(axis.value(point[i] + spread * random.nextGaussian()));
      if (row[i] > 0) {
        Vectors.addTo(point, (rounded - point[i]) / row[i], row);
        for (int j = 0; j < row.length; j++) {
          Vectors.addTo(inverse[j], -row[j] / row[i], row);
        }
      }
      point[i] = rounded;
    }
    return point;
  }

  /** Binary variables, other integers, and last those that can make up for any rounding. */
  private List<Integer> order() {
    double[] turns =
        coordinates.axes().stream()
            .mapToDouble(axis -> random.nextDouble() + (isBinary(axis) ? 0 : isWhole(axis) ? 1 : 2))
            .toArray();
    return IntStream.range(0, turns.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> turns[i]))
        .toList();
  }

  private Cholesky hessian(double damping) {
    double[][] lower = new double[surface.quadric.hessian.length][];
    for (int i = 0; i < lower.length; i++) {
      lower[i] = Arrays.copyOf(surface.quadric.hessian[i], i + 1);
      lower[i][i] += curvature(i, damping);
    }
    return new Cholesky(lower, Double.MIN_NORMAL);
  }

  private double curvature(int i, double damping) {
    double width = coordinates.region().box().width(i);
    return (isBinary(coordinates.axes().get(i)) ? BINARY_DAMPING : 1) * damping / width / width;
  }

  /** A choice is not: the surface is level along it, so it stays the center's. */
  private static boolean isWhole(Axis axis) {
    return axis.variable().isDiscrete() && !axis.variable().isCategorical();
  }

  private static boolean isBinary(Axis axis) {
    return isWhole(axis) && axis.count() == 2;
  }
}

package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.Cholesky;
import org.covertune.numerics.Matern;
import org.covertune.numerics.Vectors;

/**
 * A Gaussian process of standardized values at standardized points. Its kernel is fixed, as a few
 * points in many dimensions cannot choose one. Immutable.
 */
final class Kriging {
  /** The variance of a value's noise. */
  private static final double NOISE = 0.05;

  record Forecast(double mean, double deviation) {}

  private final List<double[]> points;
  private final Cholesky factor;
  private final double[] whitened;

  /** Points beyond the values are pending: they take away doubt, and move no mean. */
  Kriging(List<double[]> points, double[] values) {
    this.points = List.copyOf(points);
    double[][] covariance = new double[points.size()][];
    for (int i = 0; i < covariance.length; i++) {
      covariance[i] = correlations(points.get(i), i + 1);
      covariance[i][i] += NOISE;
    }
    factor = new Cholesky(covariance, NOISE / 2);
    whitened = factor.forward(Arrays.copyOf(values, points.size()));
    Arrays.fill(whitened, values.length, whitened.length, 0);
  }

  Forecast at(double[] point) {
    double[] explained = factor.forward(correlations(point, points.size()));
    return new Forecast(
        Vectors.dot(explained, whitened),
        Math.sqrt(Math.max(0, 1 - Vectors.dot(explained, explained))));
  }

  /** With so many of the first points, by the root mean square of the differences. */
  private double[] correlations(double[] point, int count) {
    double[] correlations = new double[count];
    for (int i = 0; i < count; i++) {
      double[] other = points.get(i);
      double squares = 0;
      for (int j = 0; j < point.length; j++) {
        squares += (point[j] - other[j]) * (point[j] - other[j]);
      }
      correlations[i] = Matern.correlation(squares / point.length);
    }
    return correlations;
  }
}

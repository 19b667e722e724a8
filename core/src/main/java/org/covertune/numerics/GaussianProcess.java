package org.covertune.numerics;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;

/**
 * A Gaussian process with a mean of 0 and a Matérn 5/2 kernel, observed at some points, as in
 * Rasmussen and Williams, "Gaussian Processes for Machine Learning", 2006, chapter 2. Immutable.
 */
public final class GaussianProcess {
  /** Every value has this much noise besides its own, so that points may coincide. */
  private static final double LEAST_NOISE = 1e-10;

  /** A value's mean and deviation, without the noise. */
  public record Forecast(double mean, double deviation) {}

  private final List<double[]> points;
  private final ToDoubleBiFunction<double[], double[]> squaredDistance;
  private final Cholesky factor;
  private final double[][] slopes;

  /**
   * Factors the points' covariance, which serves any values at them.
   *
   * @param squaredDistance in units of the kernel's length
   * @param noises the variance of each point's noise, as a share of the signal's
   */
  public GaussianProcess(
      List<double[]> points,
      ToDoubleBiFunction<double[], double[]> squaredDistance,
      double[] noises) {
    this.points = List.copyOf(points);
    this.squaredDistance = squaredDistance;
    double[][] covariance = new double[noises.length][];
    slopes = new double[noises.length][];
    for (int i = 0; i < noises.length; i++) {
      covariance[i] = new double[i + 1];
      slopes[i] = new double[i];
      for (int j = 0; j < i; j++) {
        double r = scaledDistance(points.get(i), points.get(j));
        covariance[i][j] = matern(r);
        slopes[i][j] = covariance[i][j] * 5 * (1 + r) / (3 + 3 * r + r * r);
      }
      covariance[i][i] = 1 + LEAST_NOISE + noises[i];
    }
    factor = new Cholesky(covariance, LEAST_NOISE);
  }

  /**
   * The weights of the correlations in a forecast from these values. Points beyond the values are
   * pending: they narrow a forecast, and do not move its mean.
   */
  public double[] weights(double[] values) {
    double[] whitened = factor.forward(Arrays.copyOf(values, points.size()));
    Arrays.fill(whitened, values.length, whitened.length, 0);
    return factor.backward(whitened);
  }

  /** From some values' {@link #weights}, for a signal of this variance. */
  public Forecast at(double[] point, double[] weights, double variance) {
    double[] correlations = correlations(point);
    double[] explained = factor.forward(correlations);
    double rest = Math.max(LEAST_NOISE / 100, 1 - Vectors.dot(explained, explained));
    return new Forecast(Vectors.dot(correlations, weights), Math.sqrt(variance * rest));
  }

  /** With each of the observed points. */
  public double[] correlations(double[] point) {
    double[] correlations = new double[points.size()];
    Arrays.setAll(correlations, i -> correlation(point, points.get(i)));
    return correlations;
  }

  public double correlation(double[] a, double[] b) {
    return matern(scaledDistance(a, b));
  }

  /**
   * The slope of the correlation of points {@code i} and {@code j < i} by the logarithm of an
   * axis's length, over their squared gap along it.
   */
  public double slope(int i, int j) {
    return slopes[i][j];
  }

  /** Of the observed points' covariance, with the noise and for a signal of variance 1. */
  public Cholesky factor() {
    return factor;
  }

  private double scaledDistance(double[] a, double[] b) {
    return Math.sqrt(5 * squaredDistance.applyAsDouble(a, b));
  }

  /** The kernel, for a squared distance in units of its length. */
  public static double kernel(double squaredDistance) {
    return matern(Math.sqrt(5 * squaredDistance));
  }

  private static double matern(double r) {
    return (1 + r + r * r / 3) * StrictMath.exp(-r);
  }
}

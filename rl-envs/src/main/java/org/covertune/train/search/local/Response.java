package org.covertune.train.search.local;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;
import org.covertune.numerics.Cholesky;
import org.covertune.numerics.GaussianProcess;
import org.covertune.numerics.Statistics;
import org.covertune.numerics.Vectors;

/**
 * How one total of an episode depends on the policy, as a mean over starts. It is a Gaussian
 * process with a part for the policy, a part for the start and their product, as in Pearce,
 * Poloczek and Branke, "Bayesian Optimization Allowing for Common Random Numbers", 2022. Starts are
 * alike if they share a seed or begin with like observations, so a rig that cannot follow seeds
 * gains too.
 *
 * <p>A harder start multiplies a total, so its <em>levels</em> are like logarithms, unless it
 * changes sign.
 */
final class Response {
  /** The variance of the unknown mean, in those of the policy's part. */
  private static final double MEAN = 100;

  /** Of the logarithms of a {@link Shape}'s numbers, before the data. */
  private static final double[] DOUBTS = {0.5, 1.5, 1.5, 1, 2.25};

  /** A policy's level, and the deviation of its difference from a reference's. */
  record Forecast(double mean, double deviation) {}

  /** Variances are in those of the policy's part. */
  private record Shape(
      double length, double ofLikeness, double ofSeed, double product, double noise) {
    static Shape of(double[] factors) {
      return new Shape(
          factors[0],
          0.3 * factors[1],
          0.15 * factors[2],
          0.3 * factors[3],
          1e-8 + 3e-3 * factors[4]);
    }
  }

  /** The deviation of the policy's part. */
  final double scale;

  /** The level of each trial's policy. Nobody changes the array. */
  final double[] levels;

  private final Design design;
  private final double knee;
  private final double center;
  private final double[] values;
  private final Shape shape;
  private final Cholesky factor;
  private final double[] weights;

  /** What each trial's start added to its policy's level. */
  private final double[] luck;

  /** Each trial's covariance with the mean over starts, through its own start. */
  private final double[] overStarts;

  Response(Design design, double[] totals) {
    this.design = design;
    double usual =
        Statistics.median(Arrays.stream(totals).map(Math::abs).filter(each -> each > 0).toArray());
    boolean hasOneSign =
        Arrays.stream(totals).allMatch(each -> each > 0)
            || Arrays.stream(totals).allMatch(each -> each < 0);
    knee = usual > 1e-100 ? usual * (hasOneSign ? 0.1 : 1) : 1;
    double[] warped = Arrays.stream(totals).map(this::level).toArray();
    center = Statistics.mean(warped);
    values = Arrays.stream(warped).map(each -> each - center).toArray();
    Map<Double, double[][]> kernels = new HashMap<>();
    shape = Shape.of(LogNormalFit.best(DOUBTS, tried -> loss(factor(Shape.of(tried), kernels))));
    factor = factor(shape, kernels);
    weights = factor.solve(values);
    scale = Math.sqrt(variance(factor));
    overStarts =
        IntStream.range(0, values.length)
            .mapToDouble(
                i ->
                    IntStream.range(0, values.length)
                        .mapToDouble(j -> design.weights[j] * ofStarts(shape, i, j))
                        .sum())
            .toArray();
    levels =
        Arrays.stream(design.distances)
            .mapToDouble(each -> center + Vectors.dot(covariances(each), weights))
            .toArray();
    double[] added = Vectors.plus(warped, -1, levels);
    double mean = Statistics.mean(added);
    luck = Arrays.stream(added).map(each -> each - mean).toArray();
  }

  double level(double total) {
    return FastMath.asinh(total / knee);
  }

  private double ofStarts(Shape tried, int i, int j) {
    return tried.ofLikeness * design.likeness[i][j] + (design.shared[i][j] ? tried.ofSeed : 0);
  }

  private Cholesky factor(Shape tried, Map<Double, double[][]> kernels) {
    double[][] kernel =
        kernels.computeIfAbsent(
            tried.length,
            length ->
                IntStream.range(0, values.length)
                    .mapToObj(i -> correlations(design.distances[i], i + 1, length))
                    .toArray(double[][]::new));
    double[][] covariance = new double[values.length][];
    for (int i = 0; i < values.length; i++) {
      covariance[i] = new double[i + 1];
      for (int j = 0; j <= i; j++) {
        covariance[i][j] = covariance(tried, kernel[i][j], ofStarts(tried, i, j));
      }
      covariance[i][i] += tried.noise;
    }
    return new Cholesky(covariance, tried.noise / 2);
  }

  private static double covariance(Shape shape, double ofPolicies, double ofStarts) {
    return MEAN + ofPolicies * (1 + shape.product * ofStarts) + ofStarts;
  }

  private static double[] correlations(double[] distances, int count, double length) {
    double[] correlations = new double[count];
    Arrays.setAll(correlations, i -> GaussianProcess.kernel(distances[i] / (length * length)));
    return correlations;
  }

  private double variance(Cholesky tried) {
    double[] whitened = tried.forward(values);
    return Math.max(1e-18, Vectors.dot(whitened, whitened) / Math.max(1, values.length - 1));
  }

  private double loss(Cholesky tried) {
    return ((values.length - 1) * StrictMath.log(variance(tried)) + tried.logDeterminant()) / 2;
  }

  private double[] covariances(double[] distances) {
    double[] covariances = correlations(distances, values.length, shape.length);
    Arrays.setAll(covariances, i -> covariance(shape, covariances[i], overStarts[i]));
    return covariances;
  }

  /**
   * Returns the forecasts of policies, by their squared distances from the trials, against that of
   * one trial.
   */
  Function<double[], Forecast> against(int trial) {
    double[] reference = covariances(design.distances[trial]);
    double variance = 1 + shape.product * Vectors.dot(overStarts, design.weights);
    return distances -> {
      double[] own = covariances(distances);
      double[] explained = factor.forward(Vectors.plus(own, -1, reference));
      double apart = 1 - GaussianProcess.kernel(distances[trial] / (shape.length * shape.length));
      double rest = 2 * apart * variance - Vectors.dot(explained, explained);
      return new Forecast(center + Vectors.dot(own, weights), scale * Math.sqrt(Math.max(0, rest)));
    };
  }

  /** By how many deviations one trial's policy has a higher level than another's. */
  double lead(int trial, int other) {
    double lead = levels[trial] - levels[other];
    return lead == 0 ? 0 : lead / against(other).apply(design.distances[trial]).deviation();
  }

  /** The totals that a policy of this level would have given from the trials' starts. */
  double[] totals(double level) {
    return Arrays.stream(luck)
        .map(each -> knee * FastMath.sinh(Math.max(-230, Math.min(230, level + each))))
        .toArray();
  }
}

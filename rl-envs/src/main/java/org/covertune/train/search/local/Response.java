package org.covertune.train.search.local;
import java.util.function.Function;
import java.util.HashMap;
import java.util.function.DoubleFunction;
import org.covertune.numerics.GaussianProcess;
import org.apache.commons.math3.util.FastMath;
import java.util.Map;
import org.covertune.numerics.Cholesky;
import org.covertune.numerics.Statistics;
import java.util.stream.IntStream;
import org.covertune.numerics.Vectors;
import java.util.Arrays;

/**
 * How one total of an episode depends on the policy, as a mean over starts. It is a Gaussian process
 * with a part for the policy, a part for the start and their product, as in Pearce, Poloczek and
 * Branke, "Bayesian Optimization Allowing for Common Random Numbers", 2022. Starts are alike if they
 * share a seed or begin with like observations, so a rig that cannot follow seeds gains too.
 *
 * <p>Totals far from 0 are modelled by their logarithm, as a harder start multiplies them.
 */
final class Response {
  /** The variance of the unknown mean, in those of the policy's part. */
  private static final double MEAN = 100;

  /** A policy's value, and the deviation of its difference from a reference's. */
  record Forecast(double mean, double deviation) {}

  /** Variances are in those of the policy's part. */
  private record Shape(double length, double ofLikeness, double ofSeed, double product, double noise) {
    static Shape of(double[] factors) {
      return new Shape(T.p("length", 1.5) * factors[0], T.p("a1", 0.3) * factors[1], T.p("a2", 0.1) * factors[2], T.p("b", 0.3) * factors[3], 1e-8 + T.p("eps", 1e-3) * factors[4]);
    }
  }

  private final Design design;
  private final double knee;
  private final double[] values;
  private final double center;
  private final Shape shape;
  private final Cholesky factor;
  private final double[] weights;

  /** Each trial's covariance with the mean over starts, through its own start; and the mean of those. */
  private final double[] overStarts;

  private final double overBoth;

  /** The deviation of the policy's part. */
  final double scale;

  private final Map<Double, double[][]> kernels = new HashMap<>();

  Response(Design design, double[] totals) {
    this.design = design;
    double usual = Statistics.median(Arrays.stream(totals).map(Math::abs).filter(each -> each > 0).toArray());
    boolean hasOneSign = Arrays.stream(totals).allMatch(each -> each > 0) || Arrays.stream(totals).allMatch(each -> each < 0);
    knee = usual > 1e-100 ? usual * (hasOneSign ? 0.1 : 1) : 1;
    double[] warped = Arrays.stream(totals).map(this::warp).toArray();
    center = Statistics.mean(warped);
    values = Arrays.stream(warped).map(each -> each - center).toArray();
    double d = T.p("doubt", 1.5);
    shape = Shape.of(LogNormalFit.best(new double[] {T.p("lengthDoubt", 0.5), d, d, d * 0.7, d * 1.5}, factors -> loss(Shape.of(factors))));
    factor = factor(shape);
    weights = factor.solve(values);
    scale = Math.sqrt(variance(factor));
    overStarts = IntStream.range(0, values.length).mapToDouble(i -> IntStream.range(0, values.length).mapToDouble(j -> design.weights[j] * ofStarts(shape, i, j)).sum()).toArray();
    overBoth = Vectors.dot(overStarts, design.weights);
    kernels.clear();
  }

  double warp(double total) {
    return FastMath.asinh(total / knee);
  }

  private double ofStarts(Shape tried, int i, int j) {
    return tried.ofLikeness * design.likeness[i][j] + (design.shared[i][j] ? tried.ofSeed : 0);
  }

  private Cholesky factor(Shape tried) {
    double[][] kernel = kernels.computeIfAbsent(tried.length, length -> Arrays.stream(design.distances).map(row -> correlations(row, length)).toArray(double[][]::new));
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

  private static double[] correlations(double[] distances, double length) {
    double[] correlations = new double[distances.length];
    Arrays.setAll(correlations, i -> GaussianProcess.kernel(distances[i] / (length * length)));
    return correlations;
  }

  private double variance(Cholesky tried) {
    double[] whitened = tried.forward(values);
    return Math.max(1e-18, Vectors.dot(whitened, whitened) / Math.max(1, values.length - 1));
  }

  private double loss(Shape tried) {
    Cholesky own = factor(tried);
    return ((values.length - 1) * StrictMath.log(variance(own)) + own.logDeterminant()) / 2;
  }

  private double[] covariances(double[] distances) {
    double[] covariances = correlations(distances, shape.length);
    Arrays.setAll(covariances, i -> covariance(shape, covariances[i], overStarts[i]));
    return covariances;
  }

  /** For a policy at these squared distances from the trials, in warped units. */
  double mean(double[] distances) {
    return center + Vectors.dot(covariances(distances), weights);
  }

  /** Returns the forecasts of policies, by their squared distances, against that of one trial. */
  Function<double[], Forecast> against(int trial, double[] ownDistances) {
    double[] reference = covariances(ownDistances);
    return distances -> {
      double[] own = covariances(distances);
      double[] explained = factor.forward(Vectors.plus(own, -1, reference));
      double apart = 1 - GaussianProcess.kernel(distances[trial] / (shape.length * shape.length));
      double rest = 2 * apart * (1 + shape.product * overBoth) - Vectors.dot(explained, explained);
      return new Forecast(center + Vectors.dot(own, weights), scale * Math.sqrt(Math.max(0, rest)));
    };
  }

  /** Returns the totals that a policy of some warped mean would have given from the trials' starts. */
  DoubleFunction<double[]> totals(double[] means) {
    double[] luck = IntStream.range(0, values.length).mapToDouble(i -> center + values[i] - means[i]).toArray();
    double usual = Statistics.mean(luck);
    return mean -> Arrays.stream(luck).map(each -> knee * FastMath.sinh(Math.max(-300, Math.min(300, mean + each - usual)))).toArray();
  }

  @Override
  public String toString() {
    return "scale %.3f len %.2f like %.3f seed %.3f prod %.2f noise %.5f".formatted(scale, shape.length, shape.ofLikeness, shape.ofSeed, shape.product, shape.noise);
  }
}

package org.covertune.strategy.regression;

import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.GaussianProcess;
import org.covertune.numerics.GaussianProcess.Forecast;
import org.covertune.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * A {@link GaussianProcess} whose mean, variance, noise and length for each axis have their most
 * probable values, as in Rasmussen and Williams, "Gaussian Processes for Machine Learning", 2006,
 * chapter 5. Immutable.
 */
final class FittedProcess {
  /** What the values have on top of the function. */
  enum Noise {
    NONE,

    /** The fit is of the mean, however far a value lies from it. */
    NORMAL,

    /** The fit forgives outliers, and so is nearer to the median than to the mean. */
    HEAVY_TAILED
  }

  /**
   * What to fit.
   *
   * @param counts how many evaluations each value is the mean of
   * @param rim how much higher the mean is expected to be in the box's corners than in its middle
   */
  @SuppressWarnings("ArrayRecordComponent") // Nobody changes the arrays.
  record Data(
      List<double[]> points, double[] values, double[] counts, double rim, PureError pure) {}

  /** The scatter of repeated evaluations around their means, which is noise and nothing else. */
  record PureError(double squares, int freedom) {
    static final PureError UNKNOWN = new PureError(0, 0);
  }

  private static final int STEPS = 14;

  /**
   * The noise's variance is at most this share of the signal's. A fit that put all down to noise
   * would have no doubt left to explore, and keep the search at one place.
   */
  private static final double MOST_NOISE = 1;

  /** Where its prior is centered under noise, and without. */
  private static final double USUAL_NOISE = 1e-2;

  private static final double USUAL_MISFIT = 1e-6;

  /** Heavy-tailed noise has Student's t distribution with these degrees of freedom. */
  static final double FREEDOM = 3;

  /** The deviations of the priors, which are on logarithms. */
  private static final double LENGTH_DOUBT = 1;

  private static final double NOISE_DOUBT = 4;

  private final Data data;
  private final double[] parameters;
  private final Metric metric;
  private final double noise;
  private final double mean;
  private final double rim;
  private final double variance;
  private final GaussianProcess process;
  private final double[] weights;

  /** The weights that values of 1 would have. */
  private final double[] pulls;

  /** The parameters are the logarithms of the lengths, and last of the noise. */
  private FittedProcess(Data data, Metric unit, double[] parameters) {
    this(data, unit, parameters, null);
  }

  /** A given process is of the same points, counts and parameters, and saves factoring them. */
  private FittedProcess(
      Data data, Metric unit, double[] parameters, @Nullable GaussianProcess given) {
    this.data = data;
    this.parameters = parameters.clone();
    metric = unit.withLengths(Arrays.stream(parameters).map(StrictMath::exp).toArray());
    noise = StrictMath.exp(parameters[unit.dimension()]);
    double[] noises = Arrays.stream(data.counts).map(count -> noise / count).toArray();
    process = given != null ? given : new GaussianProcess(data.points, metric::squared, noises);
    double[] ones = Vectors.filled(noises.length, 1);
    pulls = process.weights(ones);
    double[] shares = Vectors.scaled(1 / Vectors.dot(pulls, ones), pulls);
    double[] bowl = centered(data.points.stream().mapToDouble(metric::bowl).toArray(), shares);
    rim = rim(bowl, centered(data.values, shares));
    double[] level = data.values.clone();
    Arrays.setAll(level, i -> level[i] - rim * metric.bowl(data.points.get(i)));
    mean = Vectors.dot(shares, level);
    double[] centered = centered(level, shares);
    weights = process.weights(centered);
    variance =
        Math.max(
            1e-12, (Vectors.dot(weights, centered) + data.pure.squares / noise) / evaluations());
  }

  /**
   * Finds the most probable parameters.
   *
   * @param lengths where their priors are centered, as shares of the widths
   */
  static FittedProcess fit(Data given, Metric unit, double[] lengths, Noise kind) {
    double noise = kind == Noise.NONE ? USUAL_MISFIT : USUAL_NOISE;
    int last = lengths.length;
    double[] prior = new double[last + 1];
    Arrays.setAll(prior, i -> StrictMath.log(i < last ? lengths[i] : noise));
    double[] doubts = new double[last + 1];
    Arrays.setAll(doubts, i -> i < last ? LENGTH_DOUBT : NOISE_DOUBT);
    double[] steps = new double[last + 1];
    Arrays.setAll(steps, i -> i < last ? 0.4 : 1.5);
    Climb climb = new Climb(prior, doubts, steps);
    double[] parameters = climb.parameters;
    Data data = given;
    for (int step = 0; step < STEPS; step++) {
      FittedProcess fitted = new FittedProcess(data, unit, parameters);
      double[][] inverse = fitted.process.factor().inverse();
      climb.step(fitted.gradient(inverse));
      data = kind == Noise.HEAVY_TAILED ? fitted.reweighted(given, inverse) : given;
      parameters[last] = Math.min(parameters[last], StrictMath.log(MOST_NOISE));
    }
    return new FittedProcess(data, unit, parameters);
  }

  /**
   * For several sets of values at the same points, the logarithm of each one's density, at these
   * lengths and the best of a few levels of noise.
   */
  static double[] evidence(List<Data> sets, Metric unit, double[] lengths) {
    double[] parameters =
        Arrays.copyOf(Arrays.stream(lengths).map(StrictMath::log).toArray(), lengths.length + 1);
    double[] best = Vectors.filled(sets.size(), Double.NEGATIVE_INFINITY);
    for (double noise : new double[] {USUAL_NOISE / 20, USUAL_NOISE, USUAL_NOISE * 20}) {
      parameters[lengths.length] = StrictMath.log(noise);
      GaussianProcess shared = null;
      for (int i = 0; i < best.length; i++) {
        FittedProcess fitted = new FittedProcess(sets.get(i), unit, parameters, shared);
        shared = fitted.process;
        best[i] = Math.max(best[i], fitted.logLikelihood());
      }
    }
    return best;
  }

  Forecast at(double[] point) {
    Forecast rest = process.at(point, weights, variance);
    return new Forecast(mean + rim * metric.bowl(point) + rest.mean(), rest.deviation());
  }

  /** With the logarithm of the noise's variance raised by so much. */
  FittedProcess noisier(double change) {
    double[] other = parameters.clone();
    other[metric.dimension()] += change;
    return new FittedProcess(data, metric, other);
  }

  /** Up to a constant, under a prior that is level in the noise's share of the variance. */
  double logPosterior() {
    double share = noise / (1 + noise);
    return logLikelihood() + StrictMath.log(share * (1 - share));
  }

  /** How many values its variance rests on. */
  int evaluations() {
    return data.values.length + data.pure.freedom;
  }

  /**
   * The most probable height of the bowl, whose prior has the data's for its mean and deviation.
   */
  private double rim(double[] bowl, double[] values) {
    if (data.rim == 0) {
      return 0;
    }
    double[] leans = process.weights(bowl);
    double trust =
        Vectors.dot(values, process.weights(values)) / values.length / data.rim / data.rim;
    return (Vectors.dot(leans, values) + trust * data.rim) / (Vectors.dot(leans, bowl) + trust);
  }

  private static double[] centered(double[] values, double[] shares) {
    double mean = Vectors.dot(shares, values);
    return Arrays.stream(values).map(value -> value - mean).toArray();
  }

  /** Adds the error of the constant mean, which is most of the error where noise hides the rest. */
  Forecast withMeanInDoubt(double[] point) {
    double reliance = 1 - Vectors.dot(pulls, process.correlations(point));
    double error = reliance * Math.sqrt(variance / Arrays.stream(pulls).sum());
    Forecast forecast = at(point);
    return new Forecast(forecast.mean(), Math.hypot(forecast.deviation(), error));
  }

  /** With the mean and the variance at their best, and up to a constant. */
  private double logLikelihood() {
    return -(evaluations() * StrictMath.log(variance)
            + data.pure.freedom * StrictMath.log(noise)
            + process.factor().logDeterminant())
        / 2;
  }

  double correlation(double[] a, double[] b) {
    return process.correlation(a, b);
  }

  /** The deviation of one evaluation's noise. */
  double noise() {
    return Math.sqrt(variance * noise);
  }

  /**
   * The share of a forecast's doubt that one more trial takes away, which is small where the noise
   * is above the doubt. It is the factor of augmented expected improvement.
   */
  double lesson(Forecast forecast) {
    return 1 - noise() / Math.hypot(noise(), forecast.deviation());
  }

  /** Of the logarithm of the likelihood, with the mean and the variance at their best. */
  private double[] gradient(double[][] inverse) {
    int last = metric.dimension();
    double[] gradient = metric.slopes(process, data.points, weights, variance, inverse);
    for (int i = 0; i < weights.length; i++) {
      gradient[last] +=
          (weights[i] * weights[i] / variance - inverse[i][i]) * noise / data.counts[i] / 2;
    }
    gradient[last] += (data.pure.squares / noise / variance - data.pure.freedom) / 2;
    return gradient;
  }

  /** One step of expectation maximization: a value that is far from the fit counts for less. */
  private Data reweighted(Data given, double[][] inverse) {
    double[] counts = new double[weights.length];
    for (int i = 0; i < counts.length; i++) {
      double own = noise / data.counts[i];
      double squaredMiss =
          own * own * weights[i] * weights[i] / variance
              + Math.max(0, own - own * own * inverse[i][i]);
      counts[i] =
          given.counts[i] * (FREEDOM + 1) / (FREEDOM + squaredMiss * given.counts[i] / noise);
    }
    return new Data(given.points, given.values, counts, given.rim, given.pure);
  }
}

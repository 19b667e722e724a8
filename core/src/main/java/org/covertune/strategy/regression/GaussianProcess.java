package org.covertune.strategy.regression;

import java.util.Arrays;
import java.util.List;
import org.covertune.problem.geometry.Cholesky;
import org.covertune.problem.geometry.Matern;
import org.covertune.problem.geometry.Vectors;

/**
 * A regression with a Matérn 5/2 kernel, a length for each axis, and noise. Those have their most
 * probable values, as in Rasmussen and Williams, "Gaussian Processes for Machine Learning", 2006,
 * chapter 5. Immutable.
 */
final class GaussianProcess {
  /** A value's mean and deviation, without the noise. */
  record Forecast(double mean, double deviation) {}

  /**
   * What to fit.
   *
   * @param counts how many evaluations each value is the mean of
   * @param rim how much higher the mean is expected to be in the box's corners than in its middle
   */
  @SuppressWarnings("ArrayRecordComponent") // Nobody changes the arrays.
  record Data(List<double[]> points, double[] values, double[] counts, double rim) {}

  private static final int STEPS = 14;

  /** The noise's variance as a share of the signal's: the least, and the most. */
  private static final double LEAST_NOISE = 1e-10;

  private static final double MOST_NOISE = 100;

  /** Where its prior is centered under noise, and without. */
  private static final double USUAL_NOISE = 1e-2;

  private static final double USUAL_MISFIT = 1e-6;

  /** Noise has Student's t distribution with these degrees of freedom, which forgives outliers. */
  private static final double FREEDOM = 3;

  /** The deviations of the priors, which are on logarithms. */
  private static final double LENGTH_DOUBT = 1;

  private static final double NOISE_DOUBT = 4;

  /** A cautious forecast weighs so many levels of noise around the fitted one, a factor e apart. */
  private static final int LEVELS = 21;

  /**
   * It also takes this multiple of the variance. A regression rounds off the bottom of a basin, by
   * about as much as the noise moves it there.
   */
  private static final double SMOOTHING = 2;

  private final Data data;
  private final double[] parameters;
  private final Metric metric;
  private final double noise;
  private final double mean;
  private final double rim;
  private final double variance;
  private final Cholesky factor;
  private final double[] weights;

  /** For each pair of points, the kernel's slope by the logarithm of a length, over its gap². */
  private final double[][] slopes;

  /** The parameters are the logarithms of the lengths, and last of the noise. */
  private GaussianProcess(Data data, Metric unit, double[] parameters) {
    this.data = data;
    this.parameters = parameters.clone();
    metric = unit.withLengths(Arrays.stream(parameters).map(StrictMath::exp).toArray());
    noise = StrictMath.exp(parameters[unit.dimension()]);
    int size = data.values.length;
    double[][] covariance = new double[size][];
    slopes = new double[size][];
    for (int i = 0; i < size; i++) {
      covariance[i] = new double[i + 1];
      slopes[i] = new double[i];
      for (int j = 0; j < i; j++) {
        double squared = metric.squared(data.points.get(i), data.points.get(j));
        covariance[i][j] = Matern.correlation(squared);
        slopes[i][j] = Matern.slope(squared, covariance[i][j]);
      }
      covariance[i][i] = 1 + LEAST_NOISE + noise / data.counts[i];
    }
    factor = new Cholesky(covariance, LEAST_NOISE);
    double[] ones = new double[size];
    Arrays.fill(ones, 1);
    double[] pulls = factor.solve(ones);
    double[] shares = Vectors.scaled(1 / Vectors.dot(pulls, ones), pulls);
    double[] bowl = centered(data.points.stream().mapToDouble(metric::bowl).toArray(), shares);
    rim = rim(bowl, centered(data.values, shares));
    double[] level = data.values.clone();
    Arrays.setAll(level, i -> level[i] - rim * metric.bowl(data.points.get(i)));
    mean = Vectors.dot(shares, level);
    double[] centered = centered(level, shares);
    weights = factor.solve(centered);
    variance = Math.max(1e-12, Vectors.dot(weights, centered) / size);
  }

  /**
   * Climbs the posterior by the signs of its slopes, which needs no line search.
   *
   * @param lengths where their priors are centered, as shares of the widths
   */
  static GaussianProcess fit(Data given, Metric unit, double[] lengths, boolean isNoisy) {
    double noise = isNoisy ? USUAL_NOISE : USUAL_MISFIT;
    int last = lengths.length;
    double[] prior = new double[last + 1];
    Arrays.setAll(prior, i -> StrictMath.log(i < last ? lengths[i] : noise));
    double[] parameters = prior.clone();
    double[] steps = new double[last + 1];
    Arrays.setAll(steps, i -> i < last ? 0.4 : 1.5);
    double[] signs = new double[last + 1];
    Data data = given;
    for (int step = 0; step < STEPS; step++) {
      GaussianProcess process = new GaussianProcess(data, unit, parameters);
      double[][] inverse = process.factor.inverse();
      double[] gradient = process.gradient(inverse);
      data = isNoisy ? process.reweighted(given, inverse) : given;
      for (int i = 0; i <= last; i++) {
        double doubt = i < last ? LENGTH_DOUBT : NOISE_DOUBT;
        double sign = Math.signum(gradient[i] - (parameters[i] - prior[i]) / (doubt * doubt));
        steps[i] *= sign == -signs[i] ? 0.5 : 1.1;
        parameters[i] += Double.isNaN(sign) ? 0 : sign * steps[i];
        signs[i] = sign;
      }
      parameters[last] = Math.min(parameters[last], StrictMath.log(MOST_NOISE));
    }
    return new GaussianProcess(data, unit, parameters);
  }

  Forecast at(double[] point) {
    double[] related = related(point);
    double[] explained = factor.forward(related);
    double rest = Math.max(LEAST_NOISE / 100, 1 - Vectors.dot(explained, explained));
    double prior = mean + rim * metric.bowl(point);
    return new Forecast(prior + Vectors.dot(related, weights), Math.sqrt(variance * rest));
  }

  /**
   * The same with the noise in doubt as well: the forecasts of every level of noise, weighted by
   * its posterior. Few values can be explained with next to no noise, and {@link #at} then trusts
   * each.
   */
  Forecast cautiouslyAt(double[] point) {
    int last = metric.dimension();
    double[] logChances = new double[LEVELS];
    Forecast[] forecasts = new Forecast[LEVELS];
    for (int level = 0; level < LEVELS; level++) {
      double[] other = parameters.clone();
      other[last] += level - LEVELS / 2;
      GaussianProcess process = new GaussianProcess(data, metric, other);
      forecasts[level] = process.withMeanInDoubt(point);
      // The prior is level in the noise's share of the variance.
      double share = process.noise / (1 + process.noise);
      logChances[level] = process.logLikelihood() + StrictMath.log(share * (1 - share));
    }
    double highest = Arrays.stream(logChances).max().orElseThrow();
    double[] chances = Arrays.stream(logChances).map(c -> StrictMath.exp(c - highest)).toArray();
    chances = Vectors.scaled(1 / Arrays.stream(chances).sum(), chances);
    double middle =
        Vectors.dot(chances, Arrays.stream(forecasts).mapToDouble(Forecast::mean).toArray());
    double spread = 0;
    for (int level = 0; level < LEVELS; level++) {
      double miss = Math.hypot(forecasts[level].mean - middle, forecasts[level].deviation);
      spread += chances[level] * miss * miss;
    }
    // The variance is estimated too, and heavy-tailed noise tells less than its weights say.
    spread *= weights.length / Math.max(1.0, weights.length - 3) * (FREEDOM + 3) / (FREEDOM + 1);
    return new Forecast(middle, Math.sqrt(SMOOTHING * spread));
  }

  /**
   * The most probable height of the bowl, whose prior has the data's for its mean and deviation.
   */
  private double rim(double[] bowl, double[] values) {
    if (data.rim == 0) {
      return 0;
    }
    double[] pulls = factor.solve(bowl);
    double trust = Vectors.dot(values, factor.solve(values)) / values.length / data.rim / data.rim;
    return (Vectors.dot(pulls, values) + trust * data.rim) / (Vectors.dot(pulls, bowl) + trust);
  }

  private static double[] centered(double[] values, double[] shares) {
    double mean = Vectors.dot(shares, values);
    return Arrays.stream(values).map(value -> value - mean).toArray();
  }

  /** Adds the error of the constant mean, which is most of the error where noise hides the rest. */
  private Forecast withMeanInDoubt(double[] point) {
    double[] ones = new double[weights.length];
    Arrays.fill(ones, 1);
    double[] pulls = factor.solve(ones);
    double reliance = 1 - Vectors.dot(pulls, related(point));
    double error = reliance * Math.sqrt(variance / Vectors.dot(pulls, ones));
    Forecast forecast = at(point);
    return new Forecast(forecast.mean, Math.hypot(forecast.deviation, error));
  }

  private double[] related(double[] point) {
    double[] related = new double[weights.length];
    Arrays.setAll(related, i -> correlation(point, data.points.get(i)));
    return related;
  }

  /** With the mean and the variance at their best, and up to a constant. */
  private double logLikelihood() {
    return -(weights.length * StrictMath.log(variance) + factor.logDeterminant()) / 2;
  }

  double correlation(double[] a, double[] b) {
    return Matern.correlation(metric.squared(a, b));
  }

  /** The deviation of one evaluation's noise. */
  double noise() {
    return Math.sqrt(variance * noise);
  }

  /** Of the logarithm of the likelihood, with the mean and the variance at their best. */
  private double[] gradient(double[][] inverse) {
    int last = metric.dimension();
    double[] gradient = new double[last + 1];
    for (int i = 0; i < weights.length; i++) {
      double[] point = data.points.get(i);
      for (int j = 0; j < i; j++) {
        double pull = (weights[i] * weights[j] / variance - inverse[i][j]) * slopes[i][j];
        double[] other = data.points.get(j);
        for (int axis = 0; axis < last; axis++) {
          double gap = metric.gap(axis, point, other);
          gradient[axis] += pull * gap * gap;
        }
      }
      gradient[last] +=
          (weights[i] * weights[i] / variance - inverse[i][i]) * noise / data.counts[i] / 2;
    }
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
    return new Data(given.points, given.values, counts, given.rim);
  }
}

package org.covertune.strategy.regression;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.covertune.numerics.Cholesky;
import org.covertune.numerics.Vectors;
import org.covertune.strategy.interpolation.Quadric;

/**
 * A full quadratic of the step from the best site, fitted to the objective by least squares. Unlike
 * a Gaussian process with a length for each axis, it sees valleys that run across the axes.
 *
 * <p>A site's error is taken as a share of its height above the best, plus a floor. So no huge
 * value hides the bottom, and a higher floor looks further. Heights are in floors. Immutable.
 */
final class ResponseSurface {
  /** The work of a fit grows with the fourth power of the variables. */
  private static final int MOST_VARIABLES = 15;

  /** Three sites in four must be foretold to within this share, each by a fit of the others. */
  private static final double MOST_ERROR = 0.3;

  /** On each term, as a share of its own size. It settles those that the sites leave open. */
  private static final double RIDGE = 1e-11;

  /** Under noise it fits so many sites nearest to the best. */
  private static final int MOST_NOISY_SITES = 200;

  /** In deviations of the noise: the largest miss that counts, and the miss that is excused. */
  private static final double CLIP = 3;

  private static final double DEVIATIONS = 1.5;

  /**
   * A site's value.
   *
   * @param expected what it would be without the noise, which sets its weight
   * @param noise the deviation of that noise
   */
  @SuppressWarnings("ArrayRecordComponent") // Never leaves this class.
  private record Reading(double[] point, double value, double expected, double noise) {}

  final double[] center;

  /** Of a step from the center, where it is 0. */
  final Quadric quadric;

  private ResponseSurface(double[] center, double[] coefficients) {
    this.center = center;
    double[][] hessian = new double[center.length][center.length];
    int term = 1 + center.length;
    for (int i = 0; i < center.length; i++) {
      for (int j = 0; j <= i; j++) {
        hessian[i][j] += coefficients[term];
        hessian[j][i] += coefficients[term++];
      }
    }
    quadric = new Quadric(0, Arrays.copyOfRange(coefficients, 1, 1 + center.length), hessian);
  }

  /**
   * Fits the sites that have the best one's choices, with the height of a random one for the floor.
   * Empty if they are too few, or no quadratic describes them.
   *
   * @param ranked the better sites first, none of which has failed
   */
  static Optional<ResponseSurface> of(List<Site> ranked, Metric metric, SplittableRandom random) {
    double[] center = ranked.get(0).point();
    List<Reading> readings =
        ranked.stream()
            .filter(site -> metric.sharesChoices(site.point(), center))
            .map(site -> new Reading(site.point(), site.value(0, false), site.value(0, false), 0))
            .toList();
    return fit(readings, metric, random);
  }

  /**
   * The same under noise. A lucky draw must not weigh more for being low, nor a wild one count in
   * full, so each value is its forecast plus its miss on the view's warped scale.
   */
  static Optional<ResponseSurface> of(Focus focus, Metric metric, SplittableRandom random) {
    FittedProcess process = focus.view.processes.get(0);
    Warp warp = focus.view.warps.get(0);
    List<Reading> readings =
        metric.byDistance(focus.view.sites, focus.best.point()).stream()
            .filter(site -> metric.sharesChoices(site.point(), focus.best.point()))
            .limit(MOST_NOISY_SITES)
            .map(
                site -> {
                  double forecast = process.at(site.point()).mean();
                  double expected = warp.invert(forecast);
                  double slope = warp.slope(expected);
                  double most = CLIP * process.noise();
                  double miss = Math.max(-most, Math.min(most, site.mean(0, warp) - forecast));
                  return new Reading(
                      site.point(), expected + slope * miss, expected, slope * process.noise());
                })
            .toList();
    return fit(readings, metric, random);
  }

  /** The first reading is the center's. */
  private static Optional<ResponseSurface> fit(
      List<Reading> readings, Metric metric, SplittableRandom random) {
    double[] center = readings.get(0).point;
    if (center.length > MOST_VARIABLES
        || readings.size() <= 1.1 * size(metric.ordered(center)) + 2) {
      return Optional.empty();
    }
    double least = readings.get(0).expected;
    double[] heights = readings.stream().mapToDouble(each -> each.expected - least).toArray();
    double floor = heights[(int) StrictMath.pow(heights.length / 2.0, random.nextDouble())];
    if (floor <= 0) {
      return Optional.empty();
    }
    double[][] rows = new double[heights.length][];
    for (int s = 0; s < rows.length; s++) {
      Reading reading = readings.get(s);
      double scale = Math.abs(heights[s]) + floor + DEVIATIONS * reading.noise / MOST_ERROR;
      rows[s] = Vectors.scaled(floor / scale, terms(Vectors.plus(reading.point, -1, center)));
      heights[s] = (reading.value - least) / scale;
    }
    return solve(rows, heights).map(coefficients -> new ResponseSurface(center, coefficients));
  }

  /** How much higher it is at a point than at the center. */
  double rise(double[] point) {
    return quadric.at(Vectors.plus(point, -1, center));
  }

  /** The coefficients; empty if too many rows are missed. */
  private static Optional<double[]> solve(double[][] rows, double[] heights) {
    double[][] normal = new double[rows[0].length][];
    Arrays.setAll(normal, i -> new double[i + 1]);
    double[] right = new double[normal.length];
    for (int s = 0; s < rows.length; s++) {
      for (int i = 0; i < normal.length; i++) {
        Vectors.addTo(normal[i], rows[s][i], rows[s]);
      }
      Vectors.addTo(right, heights[s], rows[s]);
    }
    for (int i = 0; i < normal.length; i++) {
      normal[i][i] = normal[i][i] > 0 ? normal[i][i] * (1 + RIDGE) : 1;
    }
    Cholesky factor = new Cholesky(normal, Double.MIN_NORMAL);
    double[] coefficients = factor.solve(right);
    int foretold = 0;
    for (int s = 0; s < rows.length; s++) {
      // Left out, a row is missed by its residual over one less its leverage.
      double[] explained = factor.forward(rows[s]);
      double residual = heights[s] - Vectors.dot(coefficients, rows[s]);
      foretold += Math.abs(residual) < MOST_ERROR * (1 - Vectors.dot(explained, explained)) ? 1 : 0;
    }
    return 4 * foretold > 3 * rows.length ? Optional.of(coefficients) : Optional.empty();
  }

  private static int size(int variables) {
    return (variables + 1) * (variables + 2) / 2;
  }

  private static double[] terms(double[] step) {
    double[] terms = new double[size(step.length)];
    terms[0] = 1;
    System.arraycopy(step, 0, terms, 1, step.length);
    int term = 1 + step.length;
    for (int i = 0; i < step.length; i++) {
      for (int j = 0; j <= i; j++) {
        terms[term++] = step[i] * step[j];
      }
    }
    return terms;
  }
}

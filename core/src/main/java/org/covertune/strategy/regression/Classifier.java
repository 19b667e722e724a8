package org.covertune.strategy.regression;

import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.GaussianProcess;
import org.covertune.numerics.GaussianProcess.Forecast;
import org.covertune.numerics.Vectors;

/**
 * Where evaluations work: a {@link GaussianProcess} that is above 0 there, and below 0 where they
 * fail. Only signs are seen, so it is fitted by expectation propagation, as in Rasmussen and
 * Williams, "Gaussian Processes for Machine Learning", 2006, section 3.6. A trial may also fail by
 * accident, anywhere, at a rate that is fitted too. Immutable.
 */
final class Classifier {
  private static final int ROUNDS = 8;

  /**
   * The prior on each length: its center for each root of the axes, and its logarithm's deviation.
   */
  private static final double LENGTH = 0.5;

  private static final double LENGTH_DOUBT = 1;

  /** The lengths stay as they are for so many of them. */
  private static final int SETTLING = 2;

  private static final double LEAST_VARIANCE = 1e-12;

  /** The share of its change that a round makes, as all sites change at once. */
  private static final double DAMPING = 0.6;

  /** A sign that was foreseen still takes this share off the variance, which keeps it finite. */
  private static final double LEAST_NARROWING = 1e-3;

  /** The prior on the rate of accidents: so many of them, in so many trials. */
  private static final double ACCIDENTS = 0.1;

  private static final double TRIALS = 10;

  private final GaussianProcess process;
  private final double mean;
  private final double[] weights;

  /** The share of the trials that fail where evaluations work. */
  final double accidents;

  /** Each site's sign stands as a value, with a noise. */
  private Classifier(
      List<double[]> points, Metric metric, double[] values, double[] noises, double accidents) {
    this.accidents = accidents;
    process = new GaussianProcess(points, metric::squared, noises);
    double[] pulls = process.weights(Vectors.filled(values.length, 1));
    mean = Vectors.dot(pulls, values) / (1 + Arrays.stream(pulls).sum());
    weights = Vectors.plus(process.weights(values), -mean, pulls);
  }

  static Classifier fit(List<Site> sites, Metric unit) {
    List<double[]> points = sites.stream().map(Site::point).toList();
    int axes = unit.dimension();
    double length = LENGTH * Math.sqrt(unit.applying(points.get(0)));
    Climb climb =
        new Climb(
            Vectors.filled(axes, StrictMath.log(length)),
            Vectors.filled(axes, LENGTH_DOUBT),
            Vectors.filled(axes, 0.3));
    double[] values = new double[sites.size()];
    Arrays.setAll(values, i -> firstGuess(sites.get(i), sites, unit) / length);
    double[] noises = Arrays.stream(values).map(value -> value * value + LEAST_VARIANCE).toArray();
    double accidents = ACCIDENTS / TRIALS;
    for (int round = 0; ; round++) {
      Metric metric =
          unit.withLengths(Arrays.stream(climb.parameters).map(StrictMath::exp).toArray());
      Classifier fitted = new Classifier(points, metric, values, noises, accidents);
      if (round == ROUNDS) {
        return fitted;
      }
      double[][] inverse = fitted.process.factor().inverse();
      if (round >= SETTLING) {
        climb.step(metric.slopes(fitted.process, points, fitted.weights, 1, inverse));
      }
      accidents = fitted.propagate(sites, inverse, values, noises);
    }
  }

  /**
   * Half the way to the nearest site of the other kind, with the site's sign. Sites crowd at an
   * edge on ever finer scales, to which rounds alone would come down only slowly.
   */
  private static double firstGuess(Site site, List<Site> sites, Metric unit) {
    double squared =
        sites.stream()
            .filter(other -> other.hasFailed() != site.hasFailed())
            .mapToDouble(other -> unit.squared(site.point(), other.point()))
            .min()
            .orElse(1);
    return (site.hasFailed() ? -0.5 : 0.5) * Math.sqrt(squared);
  }

  /** The logarithm of the chance that a point is where evaluations work. */
  double logChance(double[] point) {
    Forecast rest = process.at(point, weights, 1);
    return Logistic.logChance((mean + rest.mean()) / rest.deviation());
  }

  /**
   * Changes each value and noise, so that it moves the other sites' forecast as its sign does.
   * Returns the rate of accidents that those forecasts imply.
   */
  private double propagate(List<Site> sites, double[][] inverse, double[] values, double[] noises) {
    double unexplained = ACCIDENTS;
    double worked = TRIALS;
    for (int i = 0; i < values.length; i++) {
      double sign = sites.get(i).hasFailed() ? -1 : 1;
      double variance = Math.max(LEAST_VARIANCE, 1 / inverse[i][i] - noises[i]);
      double forecast = values[i] - weights[i] / inverse[i][i];
      double scale = Logistic.SCALE / Math.sqrt(variance);
      double chance = 1 / (1 + StrictMath.exp(Math.min(30, -sign * scale * forecast)));
      double meant = sign > 0 ? 1 : 1 - accidents / (accidents + (1 - accidents) * chance);
      unexplained += (1 - meant) * (1 - chance);
      worked += sign > 0 ? 1 : 0;
      // The first two derivatives of the logarithm of the sign's chance, by the forecast.
      double pull = sign * meant * scale * (1 - chance);
      double bend = pull * pull - sign * pull * scale * (1 - 2 * chance);
      bend = Math.max(LEAST_NARROWING / variance, bend);
      double kept = (1 - DAMPING) / noises[i];
      double added = DAMPING / (1 / bend - variance);
      values[i] = (kept * values[i] + added * (forecast + pull / bend)) / (kept + added);
      noises[i] = 1 / (kept + added);
    }
    return unexplained / (unexplained + worked);
  }
}

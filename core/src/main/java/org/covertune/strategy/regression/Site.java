package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.covertune.numerics.Vectors;
import org.covertune.surrogate.Measurement;
import org.jspecify.annotations.Nullable;

/** The trials at one point, or as near to it as the probes of a finite difference. */
final class Site {
  /** The best of them; null where the evaluation failed. */
  private @Nullable Measurement best;

  private double[] point;
  private final double[] sums;
  private final List<double[]> draws = new ArrayList<>();
  private boolean isFeasible;
  private int attempt;

  Site(double[] point, int functions) {
    this.point = point;
    sums = new double[functions];
  }

  /** The attempt counts the {@link Restarts} before it. */
  void add(Measurement measurement, boolean feasible, int attempt) {
    this.attempt = attempt;
    if (best == null
        || (feasible && !isFeasible)
        || (feasible == isFeasible && measurement.values[0] < best.values[0])) {
      best = measurement;
      point = measurement.x;
      isFeasible = feasible;
    }
    Vectors.addTo(sums, 1, measurement.values);
    draws.add(measurement.values);
  }

  double[] point() {
    return point;
  }

  boolean hasFailed() {
    return best == null;
  }

  /** Whether some trial here was. */
  boolean isFeasible() {
    return isFeasible;
  }

  /** That of its latest trial. */
  int attempt() {
    return attempt;
  }

  int count() {
    return Math.max(1, draws.size());
  }

  /** It must not have failed. */
  Measurement best() {
    return Objects.requireNonNull(best);
  }

  /** Its best trial, with the mean values and no gradients. */
  Measurement means() {
    double[] means = Vectors.scaled(1.0 / count(), sums);
    return new Measurement(best().trial, point, means, new double[sums.length][]);
  }

  /** The sum of the squared deviations of its warped values from their mean. */
  double squares(int function, Warp warp) {
    double mean = mean(function, warp);
    return warped(function, warp).map(value -> (value - mean) * (value - mean)).sum();
  }

  /** Of its warped values. */
  double mean(int function, Warp warp) {
    return warped(function, warp).sum() / count();
  }

  private DoubleStream warped(int function, Warp warp) {
    return draws.stream().mapToDouble(each -> warp.apply(each[function]));
  }

  /** Under noise the mean, and else the value of its best trial. */
  double value(int function, boolean isNoisy) {
    return isNoisy ? sums[function] / count() : best().values[function];
  }
}

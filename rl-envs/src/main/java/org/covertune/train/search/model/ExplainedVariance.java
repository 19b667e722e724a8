package org.covertune.train.search.model;

import java.util.Arrays;
import org.covertune.train.search.evolution.Spread;

/** How well a model tells real episodes' totals apart, once it is given their starts. Immutable. */
final class ExplainedVariance {
  /** A model that explains this share of the differences is as good a guide as real episodes. */
  private static final double ACCURATE = 0.9;

  private final double[] real;
  private final double[] misses;

  ExplainedVariance(double[] real, double[] imagined) {
    this.real = real;
    misses = new double[real.length];
    Arrays.setAll(misses, i -> Math.abs(real[i] - imagined[i]));
  }

  /** The share of the differences that it explains, by medians. */
  double trust() {
    double[] sorted = Arrays.stream(misses).sorted().toArray();
    double ratio =
        sorted.length == 0 ? 1 : sorted[sorted.length / 2] / Spread.unit(Spread.of(real) / 2);
    return ratio < 1 ? 1 - ratio * ratio : 0;
  }

  /** Medians overlook rare outcomes, so returns that are mostly the worst one show nothing. */
  boolean isAccurate(double worst) {
    return trust() >= ACCURATE
        && Arrays.stream(real).filter(each -> each > worst).count() > real.length / 2;
  }
}

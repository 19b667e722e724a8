package org.covertune.train.search.model;

import java.util.Arrays;
import org.covertune.numerics.Statistics;
import org.covertune.train.search.evolution.Spread;

/** How well a model tells real episodes' totals apart, once it is given their starts. Immutable. */
final class ExplainedVariance {
  /** A model that explains this share of the differences is as good a guide as real episodes. */
  private static final double ACCURATE = 0.9;

  /**
   * Returns that differ by this share of what was gained need not be told apart. Without that, no
   * model would be accurate once its policies all do about equally well.
   */
  private static final double NEGLIGIBLE = 0.01;

  private final double[] real;
  private final double[] misses;

  ExplainedVariance(double[] real, double[] imagined) {
    this.real = real;
    misses = new double[real.length];
    Arrays.setAll(misses, i -> Math.abs(real[i] - imagined[i]));
  }

  /** The share of the differences that it explains, by medians. */
  double trust() {
    return explained(Spread.of(real) / 2);
  }

  private double explained(double spread) {
    double ratio = misses.length == 0 ? 1 : Statistics.median(misses) / Spread.unit(spread);
    return ratio < 1 ? 1 - ratio * ratio : 0;
  }

  /**
   * Takes the worst return so far. Medians overlook rare outcomes, so returns that are mostly that
   * one show nothing.
   */
  boolean isAccurate(double worst) {
    double gain = Statistics.median(real) - worst;
    return gain > 0 && explained(Math.max(Spread.of(real) / 2, NEGLIGIBLE * gain)) >= ACCURATE;
  }
}

package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.covertune.numerics.Statistics;
import org.covertune.train.search.evolution.Spread;

/** How well a model tells real episodes' totals apart, once it is given their starts. Immutable. */
final class Hindsight {
  /** A model that explains this share of the variance is as good a guide as real episodes. */
  private static final double MOST = 0.75;

  /** Even such a model loses track of a rare chaotic episode, so one in so many does not count. */
  private static final int ONE_WILD_IN = 50;

  private final double[] real;
  private final double[] misses;

  Hindsight(double[] real, double[] imagined) {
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

  boolean explainsMost() {
    int[] usual =
        IntStream.range(0, misses.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> misses[i]))
            .limit(misses.length - misses.length / ONE_WILD_IN)
            .mapToInt(i -> i)
            .toArray();
    double missed = Spread.meanSquare(Arrays.stream(usual).mapToDouble(i -> misses[i]).toArray());
    return Math.sqrt(missed / (1 - MOST))
        <= Statistics.deviation(Arrays.stream(usual).mapToDouble(i -> real[i]).toArray());
  }

  /**
   * Whether it misses by more than their mean does, in the usual episode and not just a rare one.
   */
  boolean explainsNothing() {
    double deviation = Statistics.deviation(real);
    return deviation > 0 && trust() == 0 && !(Math.sqrt(Spread.meanSquare(misses)) <= deviation);
  }
}

package org.covertune.train.search.model;

import java.util.Arrays;
import org.covertune.numerics.Statistics;
import org.covertune.train.search.evolution.Spread;

/**
 * What a search pays for each limit's excess: Lagrange multipliers, which rise while their limit is
 * broken. They are in spreads of the return for a spread of the excess, and so have no units.
 */
final class Multipliers {
  private static final double LEAST = 0.01;

  /**
   * Most of a return's spread may come from changes that cost nothing, and under a share only the
   * few episodes of the tail are charged. A price must be able to outweigh both.
   */
  private static final double GREATEST = 10;

  /** A fresh search begins almost free of limits, or it would often settle on doing nothing. */
  private static final double FRESH = 0.03;

  private static final double WARM = 1;
  private static final double FACTOR = 1.08;

  /** The latest generation's share in a spread. */
  private static final double RECENT = 0.1;

  private final double[] multipliers;
  private final double[] spreads;
  private double meritSpread;
  private int generations;

  Multipliers(int limits, boolean isFresh) {
    multipliers = new double[limits];
    spreads = new double[limits];
    Arrays.fill(multipliers, isFresh ? FRESH : WARM);
  }

  /**
   * Learns from a generation, and returns its merits less what they pay.
   *
   * @param excesses for each limit, one for each merit
   * @param isBroken for each limit
   */
  double[] charge(double[] merits, double[][] excesses, boolean[] isBroken) {
    double share = Math.max(1.0 / ++generations, RECENT);
    meritSpread += share * (Statistics.deviation(merits) - meritSpread);
    double[] scores = merits.clone();
    for (int k = 0; k < multipliers.length; k++) {
      spreads[k] += share * (Statistics.deviation(excesses[k]) - spreads[k]);
      multipliers[k] =
          Spread.clamp(multipliers[k] * (isBroken[k] ? FACTOR : 1 / FACTOR), LEAST, GREATEST);
      for (int i = 0; i < scores.length; i++) {
        scores[i] -= multipliers[k] * Spread.unit(meritSpread) * (excesses[k][i] / unit(k));
      }
    }
    return scores;
  }

  /** What a limit's excess is measured in. */
  double unit(int limit) {
    return Spread.unit(spreads[limit]);
  }
}

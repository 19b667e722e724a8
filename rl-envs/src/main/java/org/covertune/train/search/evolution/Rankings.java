package org.covertune.train.search.evolution;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import org.covertune.numerics.Statistics;

/** Orders individuals that ran on the same seeds, the best first and those that failed last. */
final class Rankings {
  /** A violation against the return, each in its spread; see {@link #byPromise}. */
  private static final double WEIGHT_IF_MET = 0.7;

  private static final double WEIGHT_IF_NEVER_MET = 8;

  private static final Comparator<Individual> FAILURES =
      Comparator.comparingInt(Individual::failed);

  private Rankings() {}

  /**
   * For a policy to evolve from. A violation can be mended later, so it counts for less than the
   * return, unless no individual meets that constraint: it may then be the only guide to where the
   * return is.
   */
  static Comparator<Individual> byPromise(List<Individual> field) {
    double[] weights = inverseUnits(field);
    for (int k = 1; k < weights.length; k++) {
      boolean met = false;
      for (double value : Individual.means(field, k)) {
        met |= value <= 0;
      }
      weights[k] *= met ? WEIGHT_IF_MET : WEIGHT_IF_NEVER_MET;
    }
    return FAILURES.thenComparingDouble(
        individual -> violation(weights, individual::mean) - weights[0] * individual.mean(0));
  }

  /**
   * For a policy to return: by violation with a margin for so many episodes, then by return. These
   * are the feasibility rules of Deb, "An Efficient Constraint Handling Method for Genetic
   * Algorithms", Computer Methods in Applied Mechanics and Engineering 186, 2000.
   */
  static Comparator<Individual> byResult(List<Individual> field, long episodes) {
    double[] weights = inverseUnits(field);
    Map<Individual, Double> violations = new HashMap<>();
    return FAILURES
        .thenComparingDouble(
            individual ->
                violations.computeIfAbsent(
                    individual, each -> violation(weights, k -> each.guardedExcess(k, episodes))))
        // After so many episodes without one, a failure has this chance by the rule of succession.
        .thenComparingDouble(
            individual -> -individual.mean(0) - individual.standing.stake() / (episodes + 2));
  }

  /** By the room that is left under the tightest constraint. */
  static Comparator<Individual> bySafety(List<Individual> field) {
    double[] weights = inverseUnits(field);
    ToDoubleFunction<Individual> tightest =
        individual -> {
          double worst = Double.NEGATIVE_INFINITY;
          for (int k = 1; k < weights.length; k++) {
            worst = Math.max(worst, weights[k] * individual.mean(k));
          }
          return worst;
        };
    return FAILURES.thenComparingDouble(tightest);
  }

  private static double violation(double[] weights, IntToDoubleFunction excess) {
    double sum = 0;
    for (int k = 1; k < weights.length; k++) {
      sum += weights[k] * Math.max(0, excess.applyAsDouble(k));
    }
    return sum;
  }

  private static double[] inverseUnits(List<Individual> field) {
    double[] weights = new double[1 + field.get(0).restart.limits.size()];
    for (int k = 0; k < weights.length; k++) {
      weights[k] = 1 / Spread.unit(Statistics.deviation(Individual.means(field, k)));
    }
    return weights;
  }
}

package org.covertune.train.search.evolution;

import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.Statistics;
import org.covertune.train.search.evolution.Penalties.Scores;

/**
 * Turns a generation's scores, group by group, into the weights of {@link Distribution#update}.
 * They fall with the logarithm of the rank, as in Hansen, "The CMA Evolution Strategy: A Tutorial",
 * arXiv:1604.00772. The push away from disasters is this project's own.
 */
final class Selection {
  /** The usual half converges faster on a bowl, but more often to a poor local optimum. */
  private static final double SELECTED_SHARE = 0.38;

  /** A disaster lies this many times farther below its group's median than the best lies above. */
  private static final double BELOW_MEDIAN = 5;

  /** The same from the second best, for a hard seed on which the median itself is a disaster. */
  private static final double BELOW_SECOND = 40;

  private Selection() {}

  /** Weighs the best by rank within the group, which removes the luck of its seed. */
  static double[] weights(List<Scores> scores) {
    double[] weights = new double[scores.stream().mapToInt(each -> each.values().length).sum()];
    int next = 0;
    double sum = 0;
    for (Scores each : scores) {
      double[] group = each.values();
      double[] byRank = new double[group.length];
      double cutoff = SELECTED_SHARE * group.length + 0.5;
      Arrays.setAll(byRank, rank -> rank + 1 < cutoff ? StrictMath.log(cutoff / (rank + 1)) : 0);
      double total = group.length * Statistics.mean(byRank);
      for (double score : group) {
        int better = 0;
        int equal = 0;
        for (double other : group) {
          better += other > score ? 1 : 0;
          equal += other == score ? 1 : 0;
        }
        double shared = Statistics.mean(Arrays.copyOfRange(byRank, better, better + equal));
        weights[next] = equal == group.length ? 1 : group.length * shared / total;
        sum += weights[next++];
      }
    }
    for (int i = 0; i < weights.length; i++) {
      weights[i] /= sum;
    }
    return weights;
  }

  /**
   * Gives each group its say, and pushes the mean away from disasters. Ranks alone lead to the edge
   * of a cliff and over it, since they value a small gain on most seeds above a great loss on a
   * few.
   */
  static double[] moves(List<Scores> scores, double[] weights, double caution) {
    double[] moves = new double[weights.length];
    int next = 0;
    for (Scores each : scores) {
      double[] group = each.values();
      double[] disasters = disasters(group);
      double share = Statistics.mean(disasters);
      for (double disaster : disasters) {
        moves[next] = each.say() * weights[next] + caution * (share - disaster) / moves.length;
        next++;
      }
    }
    return moves;
  }

  /** Marks with 1 the scores that lie far below the good ones. */
  private static double[] disasters(double[] group) {
    double[] sorted = Spread.sorted(group);
    double best = sorted[group.length - 1];
    double second = sorted[group.length - 2];
    double median = sorted[group.length / 2];
    double limit =
        Math.max(median - BELOW_MEDIAN * (best - median), second - BELOW_SECOND * (best - second));
    return Arrays.stream(group).map(score -> score < limit ? 1 : 0).toArray();
  }
}

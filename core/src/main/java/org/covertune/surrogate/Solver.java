package org.covertune.surrogate;

import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Minimizes the highest objective cut over a box, where no constraint cut is above 0. */
interface Solver {
  /**
   * Takes in the cuts added since the last call; there is at least one objective cut. Returns a
   * value that the minimum is not below, which is positive infinity if no point is admitted.
   */
  double solve();

  /** If one weighted sum of cuts gave the last bound over the whole box, its terms. */
  default List<WeightedCut> weights() {
    return List.of();
  }

  /** Whether it has outgrown its memory. Its last bound holds, but it must not be used again. */
  boolean isFull();

  /** The minimizer, or the best point that it can find; null if no point is admitted. */
  double @Nullable [] minimizer(SplittableRandom random);

  /** Up to {@code count} further points where the objective cuts are low. */
  List<double[]> lowPoints(int count);
}

package org.covertune.strategy;

import org.covertune.strategy.regression.Regression;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/**
 * One local search on a function that is noisy or rounded. While its steps gain more than the noise
 * hides, quadratic models follow a valley far sooner than a regression does. It ends for good once
 * they stall.
 */
final class Approach {
  /**
   * Counted in steps that have gradients. After so many without a gain, noise has the last word.
   */
  private static final int PATIENCE = 2;

  private final Model model;
  private final Occupancy occupancy;
  private final Regression regression;
  private @Nullable TrustRegion search;
  private @Nullable Query pending;
  private boolean isOver;

  Approach(Model model, Occupancy occupancy, Regression regression, boolean isDiscrete) {
    this.model = model;
    this.occupancy = occupancy;
    this.regression = regression;
    isOver = isDiscrete || model.region().dimension() > TrustRegion.MOST_VARIABLES;
  }

  /** Null if it is over, or waits for results. */
  @Nullable Query ask() {
    if (isOver || pending != null) {
      return null;
    }
    if (search == null) {
      Measurement start = regression.leader();
      if (start == null) {
        return null;
      }
      search = new TrustRegion(model, start, PATIENCE);
    }
    double[] x = search.propose();
    if (x != null && regression.isOpen(x) && occupancy.isClear(x)) {
      pending = new Query(x, false);
    }
    isOver = pending == null;
    return pending;
  }

  void tell(Query query, @Nullable Measurement result) {
    if (search != null && query.equals(pending)) {
      pending = null;
      if (result == null) {
        search.retreat();
      } else {
        search.accept(result);
      }
    }
  }
}

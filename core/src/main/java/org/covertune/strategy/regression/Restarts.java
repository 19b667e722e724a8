package org.covertune.strategy.regression;

import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a run's evaluations into attempts, each of which ends once its best has stood long. Among
 * whole numbers even a convex function has local minima, and a regression that is sure of one does
 * not leave it.
 *
 * <p>It counts rounds of asking and hearing back. Imported points and large batches have many
 * evaluations that gain nothing, though the search has hardly tried.
 */
final class Restarts {
  private final Model model;
  private final int patience;
  private int count;
  private @Nullable Measurement leader;
  private int stalled;
  private boolean hasHeard;

  /** The patience is in rounds. */
  Restarts(Model model, int patience) {
    this.model = model;
    this.patience = patience;
  }

  int count() {
    return count;
  }

  void add(Measurement measurement) {
    hasHeard = true;
    if (leader == null || model.beats(measurement, leader)) {
      leader = measurement;
      stalled = 0;
    }
  }

  /** Comes before each ask, and says if that begins an attempt. */
  boolean noteAsk() {
    boolean isOver = hasHeard && stalled++ > patience;
    hasHeard = false;
    if (isOver) {
      leader = null;
      count++;
    }
    return isOver;
  }
}

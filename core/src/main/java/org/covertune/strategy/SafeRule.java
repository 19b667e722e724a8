package org.covertune.strategy;

import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/** Queries the point nearest the covering query at which no constraint can be violated. */
final class SafeRule implements Rule {
  private static final int RETRIES = 20;

  private final Model model;
  private final Occupancy occupancy;
  private final CoveringRule covering;

  SafeRule(Model model, Occupancy occupancy, CoveringRule covering) {
    this.model = model;
    this.occupancy = occupancy;
    this.covering = covering;
  }

  @Override
  public @Nullable Query next() {
    SafeSet safe = new SafeSet(model);
    double[] target = covering.point();
    for (int retry = 0; target != null && retry < RETRIES; retry++) {
      double[] x = safe.nearest(target);
      if (x != null && occupancy.isFresh(x)) {
        return new Query(x, true);
      }
      target = occupancy.sample();
    }
    return null;
  }
}

package org.covertune.strategy;

import java.util.SplittableRandom;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/** Queries the point nearest the covering query at which no constraint can be violated. */
public final class SafePointSearch implements PointSearch {
  /** Random targets that are tried if the nearest safe point has been evaluated. */
  private static final int RETRIES = 3;

  private static final int LAST_RESORTS = 64;

  private final Model model;
  private final Occupancy occupancy;
  private final CoveringPointSearch covering;
  private final SafeSet safe;

  public SafePointSearch(Model model, Occupancy occupancy) {
    this.model = model;
    this.occupancy = occupancy;
    covering = new CoveringPointSearch(model, occupancy, false);
    safe = new SafeSet(model);
  }

  @Override
  public @Nullable Query ask() {
    double[] target = covering.point();
    for (int retry = 0; target != null && retry <= RETRIES; retry++) {
      double[] x = safe.nearest(target);
      if (x != null && occupancy.isFresh(x)) {
        return new Query(x, true);
      }
      target = occupancy.sample();
    }
    double[] x = anySafePoint();
    return x == null ? null : new Query(x, true);
  }

  @Override
  public boolean isExhausted() {
    return anySafePoint() == null;
  }

  /** It has random numbers of its own, so that looking for a point changes nothing. */
  private double @Nullable [] anySafePoint() {
    SplittableRandom random = new SplittableRandom(model.measurements().size());
    for (int i = 0; i < LAST_RESORTS; i++) {
      double[] x = safe.sample(random);
      if (x != null && occupancy.isFresh(x)) {
        return x;
      }
    }
    return null;
  }
}

package org.covertune.strategy;

import java.util.ArrayList;
import java.util.List;
import org.covertune.strategy.regression.Hazard;
import org.covertune.strategy.regression.Regression;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/**
 * Deals with failures while the functions are smooth. A local search knows nothing of a region that
 * fails, and jams where it meets one. The {@link Regression} has learned the region, so it then
 * chooses the points until it gains no more. Exploration keeps out of the region too.
 */
final class EdgeSearch {
  /** Fewer failures show no region. */
  static final int FEWEST_FAILURES = 3;

  /** It ends after so many trials without a gain, for each variable and two more. */
  private static final int PATIENCE = 8;

  /** A gain counts if it is this share of all that the search has gained. */
  private static final double LEAST_GAIN = 1e-3;

  /**
   * Exploration needs only the region's outline, which is fitted anew as the trials grow by this.
   */
  private static final double STALE = 1.1;

  private final Model model;
  private final Occupancy occupancy;
  private final Regression regression;
  private final List<Query> pending = new ArrayList<>();
  private @Nullable Hazard outline;
  private int outlined;

  /** The trials that are left without a gain; 0 while it does not choose the points. */
  private int left;

  /** The best feasible value when it first had one, and at its last gain. */
  private double first;

  private double record;

  EdgeSearch(Model model, Occupancy occupancy, Regression regression) {
    this.model = model;
    this.occupancy = occupancy;
    this.regression = regression;
  }

  /** Whether there are failures to learn from, in few enough variables. */
  boolean isReady() {
    return occupancy.failed().size() >= FEWEST_FAILURES
        && !model.measurements().isEmpty()
        && model.region().dimension() <= TrustRegion.MOST_VARIABLES;
  }

  /** Takes over from a local search that has jammed. */
  void begin() {
    left = patience();
    first = model.best();
    record = first;
  }

  boolean isActive() {
    return left > 0;
  }

  /** Its query at the regression's point. */
  Query claim(double[] point) {
    pending.add(new Query(point, false));
    return pending.get(pending.size() - 1);
  }

  /** Hears of every query, and says whether it was its own. */
  boolean tell(Query query) {
    if (isReady()) {
      regression.catchUp();
    }
    boolean isOwn = pending.remove(query);
    if (isOwn && isActive()) {
      first = Double.isFinite(first) ? first : model.best();
      boolean gains = record - model.best() > LEAST_GAIN * (first - model.best());
      record = gains ? model.best() : record;
      left = gains ? patience() : left - 1;
    }
    return isOwn;
  }

  /** Whether exploration may go to a point: anywhere while few trials have failed. */
  boolean allows(double[] point) {
    int trials = model.measurements().size() + occupancy.failed().size();
    if (!isReady() || occupancy.failed().size() < Hazard.TOLERATED / 2 * trials) {
      return true;
    }
    if (outline == null || trials > STALE * outlined) {
      outline = regression.hazard();
      outlined = trials;
    }
    return outline.allows(point);
  }

  private int patience() {
    return PATIENCE * (model.region().dimension() + 2);
  }
}

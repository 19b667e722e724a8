package org.covertune.strategy;

import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Surrogate;
import org.jspecify.annotations.Nullable;

/**
 * Alternates local searches, which find good values, with exploration, which finds new basins and
 * raises the bound. A new best point starts a search at once. Otherwise searches wait their turn,
 * and wait longer the more of them have found nothing.
 */
public final class AutoPointSearch implements PointSearch {
  /** With stated constants, each fruitless search doubles the wait, this many times at most. */
  private static final int MOST_DOUBLINGS = 6;

  /** As a share of the value. A smaller gain is only the last digits of a known minimum. */
  private static final double LEAST_GAIN = 1e-6;

  private final Model model;
  private final Occupancy occupancy;
  private final CoveringPointSearch covering;
  private final Leads leads;

  /** Whether covering steps can say where to look, and whether they can also end in a proof. */
  private final boolean canCover;

  private final boolean canProve;

  private @Nullable Descent descent;

  /** The pending query of the local search: a step, or the gradients at its start. */
  private @Nullable Query local;

  private @Nullable Measurement incumbent;
  private @Nullable Measurement urgent;
  private double bestBeforeDescent;
  private int descentCost;
  private int fruitless;
  private int wait;
  private int explored;
  private boolean hasDescended;

  public AutoPointSearch(Model model, Occupancy occupancy, boolean feasibilityFirst) {
    this.model = model;
    this.occupancy = occupancy;
    covering = new CoveringPointSearch(model, occupancy, feasibilityFirst);
    leads = new Leads(model);
    canCover = model.region().dimension() <= Surrogate.LARGEST_EXACT_DIMENSION;
    canProve =
        canCover && model.functions().stream().allMatch(function -> function.stated().hasLower());
  }

  @Override
  public @Nullable Query ask() {
    if (local == null) {
      local = nextLocal();
      if (local != null) {
        descentCost++;
        return local;
      }
    }
    wait--;
    return explore();
  }

  @Override
  public void tell(Query query, @Nullable Measurement result) {
    boolean isLocal = query.equals(local);
    boolean improves = result != null && isBetter(result);
    if (improves) {
      incumbent = result;
    }
    if (!isLocal) {
      if (improves) {
        if (urgent != null) {
          leads.add(urgent);
        }
        urgent = result;
      } else if (result != null) {
        leads.add(result);
      }
      return;
    }
    local = null;
    if (result == null || !result.hasGradients()) {
      if (descent != null) {
        descent.retreat();
      }
    } else if (descent == null) {
      descent = new Descent(model, result);
    } else {
      descent.accept(result);
    }
  }

  /** Whether a local search has come to its end. */
  boolean hasDescended() {
    return hasDescended;
  }

  private @Nullable Query nextLocal() {
    while (true) {
      if (descent != null) {
        double[] x = descent.propose();
        if (x != null && occupancy.isFresh(x)) {
          return new Query(x, true);
        }
        if (urgent == null && leavesBestUnfinished(descent)) {
          urgent = incumbent;
        }
        endDescent(descent.end());
      }
      Measurement start = urgent != null ? urgent : wait <= 0 ? leads.take() : null;
      urgent = null;
      if (start == null) {
        return null;
      }
      bestBeforeDescent = model.best();
      descentCost = 0;
      if (start.hasGradients()) {
        descent = new Descent(model, start);
      } else if (occupancy.isClear(start.x)) {
        return new Query(start);
      }
    }
  }

  /**
   * Under constraints a search can pass a new best point and then lose its way. Without a proof to
   * pursue, nothing else would return there.
   */
  private boolean leavesBestUnfinished(Descent ended) {
    return !canProve
        && !model.constraints().isEmpty()
        && model.best() + LEAST_GAIN * Math.abs(model.best()) < bestBeforeDescent
        && !(ended.hasConverged() && ended.end().equals(incumbent));
  }

  private void endDescent(Measurement end) {
    descent = null;
    hasDescended = true;
    leads.addMinimum(end);
    fruitless = model.best() < bestBeforeDescent - model.gapTolerance() ? 0 : fruitless + 1;
    double patience = canProve ? 2 << Math.min(fruitless, MOST_DOUBLINGS) : canCover ? 1 : 0.25;
    wait =
        Math.max(
            Math.min(model.region().dimension(), 10) + 2,
            (int) (patience * Math.min(descentCost, 50)));
  }

  private @Nullable Query explore() {
    int turn = explored++ % 4;
    if (canProve || (canCover && turn % 2 == 0)) {
      return covering.ask();
    }
    double[] x = incumbent != null && turn >= 2 ? occupancy.sampleNear(incumbent.x) : null;
    if (x == null || !occupancy.isFresh(x)) {
      x = occupancy.spread();
    }
    // With many variables a cut says little, so points are screened by their values alone.
    return x == null ? null : new Query(x, canCover);
  }

  /** Feasible beats infeasible; then the lower objective wins, or the lower violation. */
  private boolean isBetter(Measurement candidate) {
    if (incumbent == null) {
      return true;
    }
    if (model.isFeasible(incumbent)) {
      return model.isFeasible(candidate) && candidate.values[0] < incumbent.values[0];
    }
    return model.isFeasible(candidate) || model.shortfall(candidate) < model.shortfall(incumbent);
  }
}

package org.covertune.strategy;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.covertune.numerics.PointKey;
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

  /** A local search takes a known result for a step so many times in a row, and then ends. */
  private static final int MOST_REVISITS = 4;

  /** A local search has jammed once {@link EdgeSearch#FEWEST_FAILURES} of so many steps failed. */
  private static final int RECENT_STEPS = 8;

  /** The random points that exploration tries in place of one that is likely to fail. */
  private static final int SAFER_TRIES = 8;

  private final Model model;
  private final Occupancy occupancy;
  private final CoveringPointSearch covering;
  private final Leads leads;

  /** Null if nothing learns where evaluations fail. */
  private final @Nullable EdgeSearch edge;

  /** Whether covering steps can say where to look, and whether they can also end in a proof. */
  private final boolean canCover;

  private final boolean canProve;

  /** Whether a gradient costs a probe for each variable, and a local search does without. */
  private final boolean interpolates;

  /** While it interpolates: the results, which the occupancy knows only if they have gradients. */
  private final Map<PointKey, Measurement> told = new HashMap<>();

  /** The pending queries that a batch holds beside the local search's step. */
  private final List<Query> companions = new ArrayList<>();

  /** The pending queries whose probes are put off, and the results that are due theirs. */
  private final List<Query> scouts = new ArrayList<>();

  private final Deque<Measurement> unprobed = new ArrayDeque<>();

  private @Nullable LocalSearch descent;

  /** The pending query of the local search: a step, or the gradients at its start. */
  private @Nullable Query local;

  private @Nullable Measurement incumbent;
  private @Nullable Measurement urgent;
  private double bestBeforeDescent;
  private int descentCost;

  /** One bit for each step of the local search, the latest lowest, which is set if it failed. */
  private int failedSteps;

  private int fruitless;
  private int wait;
  private int explored;
  private boolean hasDescended;

  public AutoPointSearch(Model model, Occupancy occupancy, boolean feasibilityFirst) {
    this(model, occupancy, feasibilityFirst, false, null);
  }

  AutoPointSearch(
      Model model,
      Occupancy occupancy,
      boolean feasibilityFirst,
      boolean interpolates,
      @Nullable EdgeSearch edge) {
    this.edge = edge;
    this.interpolates = interpolates;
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
    double[] beside = descent == null ? null : descent.companion();
    if (beside != null && isNew(beside)) {
      companions.add(new Query(beside, false));
      return companions.get(companions.size() - 1);
    }
    while (!unprobed.isEmpty()) {
      Measurement scouted = unprobed.remove();
      if (occupancy.isFresh(scouted.x)) {
        return new Query(scouted);
      }
    }
    wait--;
    Query query = safer(explore());
    return query != null && interpolates && query.needsGradients ? sparing(query) : query;
  }

  /** A proof needs its points, and failures may be accidents, so every second one is risked. */
  private @Nullable Query safer(@Nullable Query query) {
    if (query == null || edge == null || (canProve && explored % 2 == 0) || edge.allows(query.x)) {
      return query;
    }
    for (int i = 0; i < SAFER_TRIES; i++) {
      double[] x =
          incumbent != null && i >= SAFER_TRIES / 2
              ? occupancy.sampleNear(incumbent.x)
              : occupancy.spread();
      if (x != null && isNew(x) && edge.allows(x)) {
        return new Query(x, query.needsGradients);
      }
    }
    return query;
  }

  /** Asks no known values again. Once points fail, probes wait until theirs has not. */
  private Query sparing(Query query) {
    Measurement known = told.get(new PointKey(query.x));
    if (known != null && !known.hasGradients()) {
      return new Query(known);
    } else if (occupancy.failed().isEmpty()) {
      return query;
    }
    scouts.add(new Query(query.x, false));
    return scouts.get(scouts.size() - 1);
  }

  @Override
  public void tell(Query query, @Nullable Measurement result) {
    boolean isLocal = query.equals(local);
    boolean improves = result != null && (incumbent == null || model.beats(result, incumbent));
    if (improves) {
      incumbent = result;
    }
    if (interpolates && result != null) {
      told.put(new PointKey(result.x), result);
    }
    if (scouts.remove(query) && result != null && !improves) {
      unprobed.add(result);
      return;
    }
    if (companions.remove(query) && descent != null) {
      if (result != null) {
        descent.learn(result);
      }
      return;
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
    failedSteps = (failedSteps << 1 | (result == null ? 1 : 0)) & ((1 << RECENT_STEPS) - 1);
    if (descent != null
        && edge != null
        && edge.isReady()
        && Integer.bitCount(failedSteps) >= EdgeSearch.FEWEST_FAILURES) {
      endDescent(descent.end());
      edge.begin();
    } else if (result == null || (query.needsGradients && !result.hasGradients())) {
      if (descent != null) {
        descent.retreat();
      }
    } else if (descent == null) {
      descent = startAt(result);
    } else {
      descent.accept(result);
    }
  }

  /** Takes a result of the edge search. Only its best is worth a local search. */
  void adopt(Measurement result) {
    if (interpolates) {
      told.put(new PointKey(result.x), result);
    }
    if (incumbent == null || model.beats(result, incumbent)) {
      incumbent = result;
      urgent = result;
    }
  }

  /** Whether a local search has come to its end. */
  boolean hasDescended() {
    return hasDescended;
  }

  private @Nullable Query nextLocal() {
    int revisits = 0;
    while (true) {
      if (descent != null) {
        double[] x = descent.propose();
        if (x != null && isNew(x)) {
          return new Query(x, descent.needsGradients());
        }
        Measurement known = x == null ? null : told.get(new PointKey(x));
        if (known != null && revisits++ < MOST_REVISITS) {
          descent.accept(known);
          continue;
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
      failedSteps = 0;
      if (start.hasGradients()) {
        descent = startAt(start);
      } else if (occupancy.isClear(start.x)) {
        return new Query(start);
      }
    }
  }

  private LocalSearch startAt(Measurement start) {
    return interpolates
        ? new TrustRegion(model, start, LocalSearch.MOST_STEPS_WITHOUT_PROGRESS)
        : new Descent(model, start);
  }

  private boolean isNew(double[] x) {
    return occupancy.isFresh(x) && !told.containsKey(new PointKey(x));
  }

  /**
   * Under constraints a search can pass a new best point and then lose its way. Without a proof to
   * pursue, nothing else would return there.
   */
  private boolean leavesBestUnfinished(LocalSearch ended) {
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
    // In queries with gradients, as those that explore are.
    int cost = interpolates ? descentCost / (model.region().dimension() + 1) : descentCost;
    wait =
        Math.max(
            Math.min(model.region().dimension(), 10) + 2, (int) (patience * Math.min(cost, 50)));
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
}

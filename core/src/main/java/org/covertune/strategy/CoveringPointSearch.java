package org.covertune.strategy;

import java.util.ArrayList;
import java.util.List;
import org.covertune.problem.geometry.Vectors;
import org.covertune.surrogate.Evidence;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Surrogate;
import org.jspecify.annotations.Nullable;

/**
 * Queries the minimizer of the lower bound. It departs from that only where the minimizer is of no
 * use: it is pending, it failed, or it was evaluated and rounding hides what the cut says.
 */
public final class CoveringPointSearch implements PointSearch {
  private static final int RANDOM_CANDIDATES = 16;
  private static final int MOST_LOW_POINTS = 512;

  private final Model model;
  private final Occupancy occupancy;
  private final boolean feasibilityFirst;
  private @Nullable Detour detour;

  public CoveringPointSearch(Model model, Occupancy occupancy, boolean feasibilityFirst) {
    this.model = model;
    this.occupancy = occupancy;
    this.feasibilityFirst = feasibilityFirst;
  }

  @Override
  public @Nullable Query ask() {
    double[] x = point();
    return x == null ? null : new Query(x, true);
  }

  double @Nullable [] point() {
    Surrogate feasibility = model.feasibility();
    boolean seeksFeasibility = feasibilityFirst && feasibility != null;
    Surrogate surrogate = feasibilityFirst && feasibility != null ? feasibility : model.objective();
    double[] minimizer = surrogate.minimizer(occupancy.random());
    if (minimizer == null || (model.isClosed() && !model.isSettled())) {
      return occupancy.spread();
    }
    Measurement nearest = occupancy.nearest(minimizer);
    if (nearest == null) {
      return occupancy.spread();
    }
    double lipschitz = 0;
    for (Evidence function :
        seeksFeasibility ? model.constraints() : model.functions().subList(0, 1)) {
      lipschitz = Math.max(lipschitz, function.inForce().lipschitzConstant());
    }
    // What a point of unknown value is expected to give.
    double target = Double.isFinite(model.best()) ? model.best() : surrogate.level(nearest.x);
    if (!occupancy.failed().isEmpty() && lipschitz > 0) {
      if (detour == null || !detour.isFor(surrogate)) {
        detour = new Detour(surrogate);
      }
      Surrogate steered = detour.around(occupancy, target, lipschitz);
      double[] elsewhere = steered.minimizer(occupancy.random());
      if (elsewhere != null && steered.bound() < model.best() - model.gapTolerance()) {
        surrogate = steered;
        minimizer = elsewhere;
      } else {
        return apartFromBlind(surrogate, minimizer, target, lipschitz);
      }
    }
    if (occupancy.hasPending()) {
      return apartFromBlind(surrogate, minimizer, target, lipschitz);
    }
    if (occupancy.isFresh(minimizer)) {
      return minimizer;
    }
    double[] restored = restored(nearest);
    return occupancy.isFresh(restored) ? restored : occupancy.spread();
  }

  /**
   * The lowest of some candidates, supposing that each pending or failed point gives the target.
   */
  private double @Nullable [] apartFromBlind(
      Surrogate surrogate, double[] minimizer, double target, double lipschitz) {
    if (lipschitz == 0) {
      return occupancy.isFresh(minimizer) ? minimizer : occupancy.spread();
    }
    List<double[]> blind = occupancy.blind();
    List<double[]> candidates = new ArrayList<>(List.of(minimizer));
    candidates.addAll(surrogate.lowPoints(Math.min(MOST_LOW_POINTS, 32 + 8 * blind.size())));
    for (int i = 0; i < RANDOM_CANDIDATES; i++) {
      candidates.add(i % 2 == 0 ? occupancy.sample() : occupancy.sampleNear(minimizer));
    }
    double[] chosen = null;
    double least = Double.POSITIVE_INFINITY;
    for (double[] x : candidates) {
      double distance = Occupancy.distanceTo(blind, x);
      double supposed = target - lipschitz * distance * distance / 2;
      if (supposed < least) {
        double level = Math.max(supposed, surrogate.level(x));
        if (level < least
            && !surrogate.rulesOut(x, model.constraintTolerance() + 1e-9)
            && occupancy.isFresh(x)) {
          least = level;
          chosen = x;
        }
      }
    }
    return chosen == null ? occupancy.spread() : chosen;
  }

  /**
   * Queries approach a constraint from outside, and stall there if its tolerance is below what the
   * cuts can resolve. Twice Newton's step crosses over.
   */
  private double[] restored(Measurement stalled) {
    double[] x = stalled.x.clone();
    for (int k = 1; k < stalled.values.length; k++) {
      if (stalled.values[k] > model.constraintTolerance(k) && stalled.hasGradient(k)) {
        double slope = Vectors.norm(stalled.gradient(k));
        double length =
            Math.max(2 * stalled.values[k] / slope, 1e-10 * model.region().box().diameter());
        if (Double.isFinite(length / slope)) {
          Vectors.addTo(x, -length / slope, stalled.gradient(k));
        }
      }
    }
    return model.region().admit(x);
  }
}

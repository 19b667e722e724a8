package org.covertune.strategy;

import java.util.ArrayList;
import java.util.List;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.surrogate.Evidence;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Surrogate;
import org.jspecify.annotations.Nullable;

/**
 * Queries the minimizer of the lower bound. It departs from that only where the minimizer is of no
 * use: it is pending, it failed, or it was evaluated and rounding hides what the cut says. Under a
 * curvature that holds everywhere, it also keeps a little away from the faces of the box.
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
    if (surrogate.isTight() && model.functions().get(0).inForce().holdsEverywhere()) {
      minimizer = inward(minimizer, nearest);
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
   * An evaluation rules out a ball, of which most is wasted in a corner of the box. So this steps
   * away from the faces, by half the radius that the ball is expected to have, and by less than
   * half the way to an evaluation, so that repeated steps still close in on the minimizer.
   */
  private double[] inward(double[] minimizer, Measurement nearest) {
    Evidence objective = model.functions().get(0);
    Bounds box = model.region().box();
    Curvature range = objective.inForce();
    double fall = -range.lower() * range.upper() / (range.upper() - range.lower());
    double expected = objective.minorant(minimizer) / 2 + objective.majorant(minimizer) / 2;
    double radius = Math.sqrt(2 * (expected - model.best() + model.gapTolerance()) / fall);
    if (!(fall > 0 && radius > 0)) {
      return minimizer;
    }
    double reach = Math.min(radius, Vectors.distance(minimizer, nearest.x)) / 2;
    double[] x = new double[minimizer.length];
    for (int i = 0; i < x.length; i++) {
      double margin = Math.min(reach / Math.sqrt(x.length), box.width(i) / 2);
      x[i] = Math.max(box.lower(i) + margin, Math.min(box.upper(i) - margin, minimizer[i]));
    }
    return model.region().contains(x) ? x : minimizer;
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

package org.covertune.strategy;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.covertune.problem.geometry.Quadratic;
import org.covertune.problem.geometry.Region;
import org.covertune.problem.geometry.Vectors;
import org.covertune.surrogate.Evidence;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/**
 * The points of the region where every constraint's majorant is at most 0. For one constraint that
 * is a union of balls, one an evaluation. The nearest point is found by branching on which ball of
 * a violated constraint to enter.
 */
final class SafeSet {
  /** With several constraints the choices multiply, so the search ends at this many. */
  private static final int PROJECTIONS = 200;

  /** Projections aim this share of a ball's depth inside it, as they are not exact. */
  private static final double INSET = 1e-9;

  private final Region region;
  private final List<List<Quadratic>> majorants;
  private double @Nullable [] nearest;
  private double least;
  private int projectionsLeft;

  SafeSet(Model model) {
    region = model.region();
    majorants = model.constraints().stream().map(Evidence::upperCuts).toList();
  }

  /** The safe point nearest {@code target}, or null if none is found. */
  double @Nullable [] nearest(double[] target) {
    nearest = null;
    least = Double.POSITIVE_INFINITY;
    projectionsLeft = PROJECTIONS;
    branch(target, target, new ArrayList<>());
    return nearest;
  }

  private void branch(double[] target, double[] x, List<Quadratic> entered) {
    double distance = Vectors.distance(target, x);
    if (distance >= least) {
      return;
    }
    Optional<List<Quadratic>> violated =
        majorants.stream()
            .filter(cuts -> cuts.stream().noneMatch(cut -> cut.at(x) <= 0))
            .findFirst();
    if (violated.isEmpty()) {
      nearest = x;
      least = distance;
      return;
    }
    if (entered.size() == majorants.size()) {
      return;
    }
    record Choice(Quadratic cut, double distance) {}
    List<Choice> choices =
        violated.get().stream()
            .map(cut -> new Choice(cut, distanceTo(cut, x)))
            .sorted(Comparator.comparingDouble(Choice::distance))
            .toList();
    for (Choice choice : choices) {
      // x is the projection onto a convex set, so any point of that set is beyond it by Pythagoras.
      if (distance * distance + choice.distance() * choice.distance() >= least * least
          || projectionsLeft-- <= 0) {
        return;
      }
      entered.add(choice.cut().raisedBy(INSET * depth(choice.cut())));
      double[] projected = region.project(target, entered);
      if (projected != null) {
        branch(target, projected, entered);
      }
      entered.remove(entered.size() - 1);
    }
  }

  /** How far below 0 a convex cut reaches. */
  private static double depth(Quadratic cut) {
    return Vectors.dot(cut.gradient, cut.gradient) / (2 * cut.curvature) - cut.value;
  }

  private static double distanceTo(Quadratic cut, double[] x) {
    double depth = depth(cut);
    if (depth <= 0) {
      return Double.POSITIVE_INFINITY;
    }
    return Math.max(
        0, Vectors.norm(cut.gradientAt(x)) / cut.curvature - Math.sqrt(2 * depth / cut.curvature));
  }
}

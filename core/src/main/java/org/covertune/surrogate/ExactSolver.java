package org.covertune.surrogate;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Solves the subproblem exactly, and keeps its work from one evaluation to the next.
 *
 * <p>With {@code w = |z|^2 / 2} and a level {@code u}, a cut of curvature 0 or less is a half-space
 * in {@code (z, w, u)} that a larger {@code w} only helps. So the subproblem is a linear program
 * with the one further condition {@code w <= |z|^2 / 2}, which {@link Frontier} solves. A cut
 * enters only once the current solution violates it. A convex cut is a half-space too, but a
 * smaller {@code w} evades it, so its tangents enter as well.
 *
 * <p>Every shortcut is a relaxation: a cut that is left out, moved outward past rounding, or
 * replaced by a tangent can only lower the bound.
 */
final class ExactSolver implements Solver {
  /** Rounding in a plane's value, as a share of its terms. */
  private static final double ROUNDING = 1e-14;

  /** How closely tangents follow a convex cut, as a share of its terms. */
  private static final double TANGENT_TOLERANCE = 1e-11;

  private static final int TANGENTS_PER_AXIS = 50;

  /** A larger cut would overflow, so it is left out. */
  private static final double LARGEST_SIZE = 1e290;

  /** Room in {@code w} on either side of the paraboloid, which spans 0 to 1/2 over the box. */
  private static final double ROOM = 0.01;

  private final Frame frame;
  private final List<? extends Cuts> objective;
  private final List<? extends Cuts> constraints;
  private final int vertexLimit;
  private final int dimension;

  /** Levels are measured from here, so that a large constant in the objective costs no digits. */
  private final double base;

  /** Levels span this on either side of 0: more than any cut reaches, so the ends cut nothing. */
  private double span;

  private Frontier frontier;
  private double @Nullable [] minimizer;
  private int tangentsLeft;

  ExactSolver(
      Frame frame,
      List<? extends Cuts> objective,
      List<? extends Cuts> constraints,
      Quadratic first,
      int vertexLimit) {
    this.frame = frame;
    this.objective = objective;
    this.constraints = constraints;
    this.vertexLimit = vertexLimit;
    dimension = frame.reach.length;
    base = first.value;
    frontier = emptyFrontier(frame.piece(first, base).size);
  }

  @Override
  public double solve() {
    tangentsLeft = TANGENTS_PER_AXIS * (dimension + 2);
    while (true) {
      double[] lowest = frontier.lowest();
      if (lowest == null) {
        minimizer = null;
        return Double.POSITIVE_INFINITY;
      }
      double[] x = frame.point(lowest);
      double level = lowest[dimension + 1];
      if (isFull()
          || !(cutOff(objective, lowest, x, true) || cutOff(constraints, lowest, x, false))) {
        minimizer = x;
        // At the lower end of the span, nothing is known to hold the level up.
        return level <= -0.99 * span
            ? Double.NEGATIVE_INFINITY
            : Math.nextDown(base + (level - ROUNDING * span));
      }
    }
  }

  @Override
  public boolean isFull() {
    return frontier.vertexCount() > vertexLimit;
  }

  @Override
  public double @Nullable [] minimizer(SplittableRandom random) {
    return minimizer;
  }

  @Override
  public List<double[]> lowPoints(int count) {
    return frontier.lowPoints(count).stream().map(frame::point).toList();
  }

  /** Adds a cut that the solution violates; false if there is none, beyond rounding. */
  private boolean cutOff(
      List<? extends Cuts> sets, double[] lowest, double[] x, boolean isObjective) {
    double origin = isObjective ? base : 0;
    double level = isObjective ? lowest[dimension + 1] : 0;
    for (Cuts set : sets) {
      Quadratic cut = set.highest(x, origin + level);
      if (cut == null) {
        continue;
      }
      Frame.Piece piece = frame.piece(cut, origin);
      double size = piece.size;
      if (cut.curvature > 0) {
        double tolerance = TANGENT_TOLERANCE * size;
        if (cut.at(x) - origin - level <= tolerance || tangentsLeft-- <= 0) {
          continue;
        }
        // Its half-space holds too, and spares covering a whole sphere with tangents.
        if (piece.constant
                + Vectors.dot(piece.slope, lowest)
                + piece.bend * lowest[dimension]
                - level
            <= tolerance) {
          piece = frame.piece(cut.tangentAt(x), origin);
          size = Math.max(size, piece.size) + Math.ulp(cut.value) / ROUNDING;
        }
      }
      if (size < LARGEST_SIZE && add(piece, size, isObjective)) {
        return true;
      }
    }
    return false;
  }

  private boolean add(Frame.Piece piece, double size, boolean isObjective) {
    if (isObjective && 1.5 * size > span) {
      frontier = emptyFrontier(size);
      return true;
    }
    double[] normal = Arrays.copyOf(piece.slope, dimension + 2);
    normal[dimension] = piece.bend;
    normal[dimension + 1] = isObjective ? -1 : 0;
    double rounding = ROUNDING * (isObjective ? span / 2 : size);
    return frontier.cut(normal, piece.constant - 2 * rounding, rounding);
  }

  private Frontier emptyFrontier(double cutSize) {
    // Even for a constant objective the span must show beside the base.
    span = Math.max(cutSize < LARGEST_SIZE ? 8 * cutSize : 1, 1e3 * Math.ulp(base) + 1e-200);
    double[] high = Arrays.copyOf(frame.reach, dimension + 2);
    high[dimension] = 0.5 + ROOM;
    high[dimension + 1] = span;
    double[] low = Vectors.scaled(-1, high);
    low[dimension] = -ROOM;
    return new Frontier(low, high);
  }
}

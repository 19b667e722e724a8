package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.List;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * The highest objective minorant, where no constraint's is above 0: its bound over a box, and its
 * local minima.
 */
final class Subproblem {
  private static final int DESCENT_STEPS = 8;
  private static final int RESTORING_STEPS = 10;

  /** A descent ends at a step that is this share of its whole way. */
  private static final double SHORT_STEP = 0.05;

  /** A point may break a constraint's cut by this share of the cut's change across the box. */
  private static final double TOLERANCE = 1e-11;

  private final Subbox whole;
  private final List<Minorant> objective;
  private final List<Minorant> constraints;

  Subproblem(Subbox whole, List<Minorant> objective, List<Minorant> constraints) {
    this.whole = whole;
    this.objective = objective;
    this.constraints = constraints;
  }

  /**
   * If the functions' minimum lies in the box, it is not below this. Positive infinity says that no
   * point of the box is feasible.
   *
   * @param enough a higher bound is not sought
   */
  double bound(Subbox box, double enough) {
    List<Minorant> limits = new ArrayList<>(constraints);
    limits.removeIf(constraint -> constraint.isSlackIn(box));
    // The highest of several functions has kinks, where a minimum needs no slope of 0.
    Subbox searched = limits.isEmpty() && objective.size() == 1 ? box.unconstrained() : box;
    CutProgram program = new CutProgram(box);
    double bound = Double.NEGATIVE_INFINITY;
    for (Minorant function : objective) {
      Quadratic cut = function.over(searched, Double.NEGATIVE_INFINITY, enough);
      if (cut != null) {
        program.add(cut, true);
        bound = higher(bound, searched.least(cut, function.surcharge()));
      }
    }
    if (bound >= enough) {
      return bound;
    }
    for (Minorant limit : limits) {
      Quadratic cut = limit.over(box, 0, Double.MIN_VALUE);
      if (cut != null && box.least(cut) > 0) {
        return Double.POSITIVE_INFINITY;
      } else if (cut != null && box.greatest(cut) > 0) {
        program.add(cut, false);
      }
    }
    return program.size() > 1 && Double.isFinite(bound) ? combined(program, bound, enough) : bound;
  }

  /** The bound from several cuts together, if it beats the best of them alone. */
  private double combined(CutProgram program, double alone, double enough) {
    double[] x = program.relax();
    double together = program.bound();
    if (together > alone && together < enough) {
      // Each cut was chosen without the others in mind.
      addTangents(program, x);
      program.relax();
      together = Math.max(together, program.bound());
    }
    return Math.max(alone, together);
  }

  /** A point near a local minimum; null if the descent finds none that the constraints admit. */
  double @Nullable [] descend(double[] start) {
    double weight = objective.stream().mapToDouble(Minorant::lipschitz).max().orElseThrow();
    CutProgram program = new CutProgram(whole);
    double[] x = start;
    for (int i = 0; i < DESCENT_STEPS && addTangents(program, x); i++) {
      double[] from = x;
      x = program.step(from, weight);
      if (Vectors.distance(from, x) <= SHORT_STEP * Vectors.distance(start, x)) {
        break;
      }
    }
    return restore(x);
  }

  /** The highest objective minorant at {@code x}. */
  double level(double[] x) {
    double level = Double.NEGATIVE_INFINITY;
    for (Minorant function : objective) {
      Quadratic cut = function.tangent(x);
      level = cut == null ? level : higher(level, cut.at(x));
    }
    return level;
  }

  boolean rulesOut(double[] x, double tolerance) {
    return constraints.stream()
        .map(constraint -> constraint.tangent(x))
        .anyMatch(cut -> cut != null && cut.at(x) > tolerance);
  }

  /** Newton's method for the nearest point that the constraints admit; null if it fails. */
  double @Nullable [] restore(double[] start) {
    CutProgram program = new CutProgram(whole);
    program.add(Quadratic.around(start, 0, 0), true);
    double diameter = Vectors.distance(whole.lower, whole.upper);
    double[] x = start;
    for (int i = 0; i < RESTORING_STEPS; i++) {
      int known = program.size();
      for (Minorant constraint : constraints) {
        Quadratic cut = constraint.tangent(x);
        if (cut != null && cut.at(x) > TOLERANCE * diameter * Vectors.norm(cut.gradientAt(x))) {
          program.add(cut, false);
        }
      }
      if (program.size() == known) {
        return x;
      }
      x = program.step(x, 1);
    }
    return null;
  }

  /** Returns whether the objective has a cut. */
  private boolean addTangents(CutProgram program, double[] x) {
    for (Minorant constraint : constraints) {
      Quadratic cut = constraint.tangent(x);
      if (cut != null) {
        program.add(cut, false);
      }
    }
    int known = program.size();
    for (Minorant function : objective) {
      Quadratic cut = function.tangent(x);
      if (cut != null) {
        program.add(cut, true);
      }
    }
    return program.size() > known;
  }

  /** A cut that has overflowed says nothing. */
  private static double higher(double bound, double other) {
    return other > bound && Double.isFinite(other) ? other : bound;
  }
}

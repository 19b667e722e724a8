package org.covertune;

import org.covertune.coordinates.CoordinateMap;
import org.covertune.problem.Curvature;
import org.covertune.problem.Direction;
import org.covertune.problem.Problem;
import org.covertune.surrogate.Evidence;
import org.covertune.surrogate.Model;

/**
 * What the evaluations so far say about one function: it lies between its minorant and majorant
 * wherever the curvature in force is true. Both are infinite for a function that is noisy or moves
 * in steps. They are tighter under a curvature that holds everywhere. A live view of its optimizer.
 */
public final class Envelope {
  private final Problem problem;
  private final CoordinateMap coordinates;
  private final Model model;
  private final int function;
  private final Evidence evidence;

  Envelope(Settings settings, int function, Model model) {
    problem = settings.problem();
    coordinates = settings.coordinates();
    this.model = model;
    this.function = function;
    evidence = model.functions().get(function);
  }

  /** The function is not below this at {@code x}; negative infinity before the first gradient. */
  public double minorant(double[] x) {
    return isNegated() ? -above(reduce(x)) : below(reduce(x));
  }

  /** The function is not above this at {@code x}; positive infinity before the first gradient. */
  public double majorant(double[] x) {
    return isNegated() ? -below(reduce(x)) : above(reduce(x));
  }

  /** The curvature in force: as stated, raised or estimated. */
  public Curvature curvature() {
    Curvature inForce = evidence.inForce();
    // Variables are scaled only in a problem that has no constants.
    return Translation.oriented(
        problem, function, inForce.holdsEverywhere() ? inForce : coordinates.unscaled(inForce));
  }

  private double below(double[] point) {
    return model.isSmooth() ? evidence.minorant(point) : Double.NEGATIVE_INFINITY;
  }

  private double above(double[] point) {
    return model.isSmooth() ? evidence.majorant(point) : Double.POSITIVE_INFINITY;
  }

  private boolean isNegated() {
    return function == 0 && problem.direction() == Direction.MAXIMIZE;
  }

  private double[] reduce(double[] x) {
    if (x.length != problem.dimension()) {
      throw new IllegalArgumentException(
          "the point has "
              + x.length
              + " numbers; give one for each of the "
              + problem.dimension()
              + " variables");
    }
    return coordinates.point(x);
  }
}

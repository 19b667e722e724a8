package org.covertune;

import org.covertune.problem.Curvature;
import org.covertune.problem.Direction;
import org.covertune.problem.Problem;
import org.covertune.surrogate.Evidence;

/**
 * What the evaluations so far say about one function: it lies between its minorant and majorant
 * wherever the curvature in force is true. A live view of its optimizer.
 */
public final class Envelope {
  private final Problem problem;
  private final int function;
  private final Evidence evidence;

  Envelope(Problem problem, int function, Evidence evidence) {
    this.problem = problem;
    this.function = function;
    this.evidence = evidence;
  }

  /** The function is not below this at {@code x}; negative infinity before the first gradient. */
  public double minorant(double[] x) {
    return isNegated() ? -evidence.majorant(reduce(x)) : evidence.minorant(reduce(x));
  }

  /** The function is not above this at {@code x}; positive infinity before the first gradient. */
  public double majorant(double[] x) {
    return isNegated() ? -evidence.minorant(reduce(x)) : evidence.majorant(reduce(x));
  }

  /** The curvature in force: as stated, raised or estimated. */
  public Curvature curvature() {
    return Translation.oriented(problem, function, evidence.inForce());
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
    return problem.domain().region().reduce(x);
  }
}

package org.covertune;

import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;

/**
 * Two evaluations that no function of the stated curvature can give.
 *
 * @param function "objective", or the constraint's name
 * @param stated the curvature in the problem
 * @param needed the curvature that these two need; unknown if they are the same point, or if it
 *     overflows. It is the stated range on the domain alone if they contradict, together with
 *     others, only that it holds everywhere
 */
public record Contradiction(
    String function, Trial first, Trial second, Curvature stated, Curvature needed) {
  /** Says in one sentence what contradicts what, and what constant the data need. */
  public String message() {
    String pair =
        "trials "
            + first.id()
            + " at "
            + Vectors.format(first.x())
            + " and "
            + second.id()
            + " at "
            + Vectors.format(second.x());
    if (needed.equals(Curvature.unknown())) {
      return pair
          + " give '"
          + function
          + "' different results at the same point, or nearly, which no curvature constant explains";
    }
    if (stated.holdsEverywhere() && !needed.holdsEverywhere()) {
      return pair
          + ", with others near them, contradict that the curvature of '"
          + function
          + "' holds everywhere";
    }
    return pair
        + " contradict the curvature of '"
        + function
        + "': they need "
        + describe(needed)
        + ", but the problem gives "
        + describe(stated);
  }

  private static String describe(Curvature curvature) {
    String range =
        curvature.lower() == -curvature.upper()
            ? "a Lipschitz constant of " + Vectors.format(curvature.upper())
            : "the range " + Vectors.format(new double[] {curvature.lower(), curvature.upper()});
    return curvature.holdsEverywhere() ? range + " everywhere" : range;
  }
}

package org.covertune.surrogate;

/**
 * How far a subproblem's bound is worth raising.
 *
 * @param enough a bound this high gives a verdict. It never rises from one cutoff to the next
 * @param reference a bound is as precise as its error is small beside its distance from this
 * @param tolerance the user's, on the scale of the bound
 */
record Cutoff(double enough, double reference, double tolerance) {
  static final Cutoff NONE = new Cutoff(Double.POSITIVE_INFINITY, 0, 0);
}

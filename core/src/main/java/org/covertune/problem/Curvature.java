package org.covertune.problem;

/**
 * The range of a function's second derivative along any line in the domain, which is the range of
 * its Hessian's eigenvalues. An infinite end is unknown and is estimated from the evaluations.
 *
 * <p>A proof needs the lower end for a constraint or a minimized objective, the upper end for a
 * maximized objective, and both with finite differences. The tighter the end, the sooner the proof.
 *
 * @param holdsEverywhere whether the range holds outside the domain too; see {@link #everywhere}
 */
public record Curvature(double lower, double upper, boolean holdsEverywhere) {
  public Curvature {
    if (!(lower <= upper)
        || lower == Double.POSITIVE_INFINITY
        || upper == Double.NEGATIVE_INFINITY) {
      throw new IllegalArgumentException(
          "the curvature range ["
              + lower
              + ", "
              + upper
              + "] holds no number; its lower end (strong convexity) must not exceed its upper end (Lipschitz constant)");
    }
    if (holdsEverywhere && !(Double.isFinite(lower) && Double.isFinite(upper))) {
      throw new IllegalArgumentException(
          "'everywhere' needs both ends of the curvature, as its bound rests on their distance; give a Lipschitz constant or the missing end, or leave 'everywhere' out");
    }
    // Adding zero turns -0.0 into 0.0, so that equal ranges are equal records.
    lower += 0.0;
    upper += 0.0;
  }

  /** A range that holds on the domain. */
  public Curvature(double lower, double upper) {
    this(lower, upper, false);
  }

  /** Nothing is known: both ends are estimated, and so is the certificate. */
  public static Curvature unknown() {
    return new Curvature(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  /** The gradient changes by at most {@code constant} times the distance moved. */
  public static Curvature lipschitz(double constant) {
    if (!(constant >= 0 && Double.isFinite(constant))) {
      throw new IllegalArgumentException(
          "the Lipschitz constant is " + constant + "; give a finite number of 0 or more");
    }
    return new Curvature(-constant, constant);
  }

  /** A function that is strongly convex with {@code modulus} and has a Lipschitz gradient. */
  public static Curvature stronglyConvex(double modulus, double lipschitz) {
    if (!(modulus > 0)) {
      throw new IllegalArgumentException(
          "the strong convexity is " + modulus + "; give a number above 0");
    }
    return new Curvature(modulus, lipschitz);
  }

  /** Both ends are known. */
  public static Curvature between(double lower, double upper) {
    return new Curvature(lower, upper);
  }

  /** Only the lower end is known; 0 says that the function is convex. */
  public static Curvature atLeast(double lower) {
    return new Curvature(lower, Double.POSITIVE_INFINITY);
  }

  /** Only the upper end is known; 0 says that the function is concave. */
  public static Curvature atMost(double upper) {
    return new Curvature(Double.NEGATIVE_INFINITY, upper);
  }

  /**
   * The same range, declared to hold outside the domain too, as that of a sine or a quadratic does.
   * That allows a tighter bound, and so a proof in fewer evaluations. If it holds on the domain
   * alone, as that of {@code x^4} does, the proof can be wrong.
   *
   * @throws IllegalArgumentException if an end is unknown
   */
  public Curvature everywhere() {
    return new Curvature(lower, upper, true);
  }

  public boolean hasLower() {
    return Double.isFinite(lower);
  }

  public boolean hasUpper() {
    return Double.isFinite(upper);
  }

  /** The least Lipschitz constant that covers this range; infinite if an end is unknown. */
  public double lipschitzConstant() {
    return Math.max(-lower, upper);
  }

  /** The curvature of the function's negative. */
  public Curvature negated() {
    return new Curvature(-upper, -lower, holdsEverywhere);
  }
}

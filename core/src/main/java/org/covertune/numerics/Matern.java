package org.covertune.numerics;

/** The Matérn 5/2 kernel, of a squared distance in units of its length. */
public final class Matern {
  private Matern() {}

  public static double correlation(double squared) {
    double r = Math.sqrt(5 * squared);
    return (1 + r + r * r / 3) * StrictMath.exp(-r);
  }

  /** A correlation's slope by the logarithm of an axis's length, over the squared gap along it. */
  public static double slope(double squared, double correlation) {
    double r = Math.sqrt(5 * squared);
    return correlation * 5 * (1 + r) / (3 + 3 * r + r * r);
  }
}

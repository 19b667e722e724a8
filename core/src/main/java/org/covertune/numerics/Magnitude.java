package org.covertune.numerics;

/** The one rule for which numbers may be told, for functions and for episodes. */
public final class Magnitude {
  /** Beyond this a simulation has diverged, and slopes and squares would overflow. */
  public static final double LARGEST = 1e100;

  private Magnitude() {}

  /** False for NaN too. */
  public static boolean isUsable(double value) {
    return Math.abs(value) <= LARGEST;
  }

  /** Whether a gradient's length is usable. */
  public static boolean isUsable(double[] gradient) {
    return isUsable(Vectors.norm(gradient));
  }
}

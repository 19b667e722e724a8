package org.covertune.strategy.regression;

import java.util.Arrays;

/**
 * An inverse hyperbolic sine, which leaves the values near its center as they are and compresses
 * the others. A few huge values then do not hide the differences between the good ones.
 */
record Warp(double center, double unit) {
  /** Centered on the low values of an objective. They must be sorted. */
  static Warp ofObjective(double[] sorted) {
    double center = sorted[sorted.length / 10];
    return new Warp(center, usual(Arrays.stream(sorted).map(value -> value - center).toArray()));
  }

  /** Keeps 0 at 0. */
  static Warp ofConstraint(double[] values) {
    return new Warp(0, usual(values));
  }

  double apply(double value) {
    double z = Math.min(1e150, Math.abs(value - center) / unit);
    return Math.copySign(StrictMath.log1p(z + z * z / (1 + Math.hypot(1, z))), value - center);
  }

  double invert(double warped) {
    return center + unit * StrictMath.sinh(warped);
  }

  /** The function's units for one warped unit, at a value. */
  double slope(double value) {
    return Math.hypot(unit, value - center);
  }

  /** Takes a deviation around a warped value back to the function's units. */
  double invert(double warped, double deviation) {
    return (invert(warped + deviation) - invert(warped - deviation)) / 2;
  }

  /** One that leaves so many times as wide a range as it is. */
  Warp widened(double factor) {
    return new Warp(center, factor * unit);
  }

  /** The median of the sizes that are not 0. */
  private static double usual(double[] values) {
    double[] sizes =
        Arrays.stream(values).map(Math::abs).filter(size -> size > 0).sorted().toArray();
    return sizes.length == 0 ? 1 : sizes[sizes.length / 2];
  }
}

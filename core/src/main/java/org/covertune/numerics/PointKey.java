package org.covertune.numerics;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A point as a key of a map, which compares by content. 0 and -0 are one coordinate. */
public final class PointKey {
  private final double[] point;

  public PointKey(double[] point) {
    this.point = point.clone();
  }

  /** Callers must not change the array. */
  public double[] point() {
    return point;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PointKey key && Arrays.equals(unsigned(), key.unsigned());
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(unsigned());
  }

  private double[] unsigned() {
    double[] unsigned = new double[point.length];
    Arrays.setAll(unsigned, i -> point[i] + 0.0);
    return unsigned;
  }
}

package org.covertune.numerics;

import java.util.Arrays;

/** A point as a key of a map. 0 and -0 are one coordinate. Immutable. */
public final class PointKey {
  private final double[] point;

  public PointKey(double[] point) {
    this.point = new double[point.length];
    Arrays.setAll(this.point, i -> point[i] + 0.0);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof PointKey key && Arrays.equals(point, key.point);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(point);
  }
}

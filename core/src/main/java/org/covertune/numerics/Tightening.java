package org.covertune.numerics;

import java.util.List;
import java.util.stream.IntStream;

/**
 * Narrows bounds to what linear rows leave of them. A box far larger than its region would cost the
 * precision that finding a point of it needs.
 */
final class Tightening {
  /** Only a bound that is this many times too wide is moved. */
  private static final double WORTHWHILE = 1_000;

  private static final int ROUNDS = 20;

  /** Rows that pin a variable at 0 leave it ever less room, whose square would underflow. */
  private static final double NARROWEST = 1 / Magnitude.LARGEST;

  /** What is left is widened by this share of itself, so the rows and not the box bound it. */
  private static final double ROOM = 0.01;

  private Tightening() {}

  /** Cuts off no point that is within the rows up to rounding. */
  static Bounds of(Bounds box, List<Quadratic> rows) {
    double[] lower = IntStream.range(0, box.dimension()).mapToDouble(box::lower).toArray();
    double[] upper = IntStream.range(0, box.dimension()).mapToDouble(box::upper).toArray();
    double[] low = lower.clone();
    double[] high = upper.clone();
    for (int round = 0; round < ROUNDS; round++) {
      rows.forEach(row -> propagate(row, low, high));
    }
    for (int i = 0; i < low.length; i++) {
      double width = high[i] - low[i];
      if (width > NARROWEST && WORTHWHILE * width < upper[i] - lower[i]) {
        lower[i] = Math.max(lower[i], low[i] - ROOM * width);
        upper[i] = Math.min(upper[i], high[i] + ROOM * width);
      }
    }
    return new Bounds(lower, upper);
  }

  private static void propagate(Quadratic row, double[] low, double[] high) {
    double[] least = new double[low.length];
    double sum = row.value;
    double size = Math.abs(row.value);
    for (int i = 0; i < low.length; i++) {
      least[i] = row.gradient[i] * (row.gradient[i] > 0 ? low[i] : high[i]);
      sum += least[i];
      size += Math.abs(least[i]);
    }
    double rounding = 4 * (low.length + 2) * Math.ulp(size);
    for (int i = 0; i < low.length && sum < 0; i++) {
      double limit = (least[i] - sum + rounding) / row.gradient[i];
      if (row.gradient[i] > 0) {
        high[i] = Math.min(high[i], limit);
      } else if (row.gradient[i] < 0) {
        low[i] = Math.max(low[i], limit);
      }
    }
  }
}

package org.covertune.train.search.evolution;

import java.util.Arrays;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Statistics;

/** How widely values lie, for measuring them without their units. Each gives 0 for no values. */
public final class Spread {
  private Spread() {}

  public static double clamp(double value, double limit) {
    return clamp(value, -limit, limit);
  }

  public static double clamp(double value, double lower, double upper) {
    return Math.max(lower, Math.min(upper, value));
  }

  public static double meanSquare(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value * value;
    }
    return sum / Math.max(1, values.length);
  }

  /** The interquartile range, or the standard deviation where most values are equal. */
  public static double of(double[] values) {
    double[] sorted = sorted(values);
    int n = sorted.length;
    double range = n == 0 ? 0 : sorted[3 * n / 4] - sorted[n / 4];
    return range > 0 ? range : Statistics.deviation(values);
  }

  /** A spread to divide by. Where it is 0 all values are equal, and any unit will do. */
  public static double unit(double spread) {
    return spread > 1 / Magnitude.LARGEST ? spread : 1;
  }

  static double[] sorted(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return sorted;
  }
}

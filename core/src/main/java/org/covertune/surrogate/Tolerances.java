package org.covertune.surrogate;

import java.util.stream.IntStream;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.Vectors;

/**
 * How wide the gap may be, how far above 0 each constraint, and how large that has been seen to be.
 */
public final class Tolerances {
  private final Bounds box;
  private final double gap;
  private final double tolerance;
  private final boolean shrinks;

  /** One for each function; the objective's is unused. */
  private final double[] sizes;

  /**
   * A tolerance that shrinks goes with the square of a constraint's size while that is below 1. The
   * size is the largest seen, and may be far above the constraint's values near its limit.
   */
  public Tolerances(Bounds box, int functions, double gap, double tolerance, boolean shrinks) {
    this.gap = gap;
    this.box = box;
    this.tolerance = tolerance;
    this.shrinks = shrinks;
    sizes = new double[functions];
  }

  void add(Measurement measurement) {
    for (int k = 1; k < sizes.length; k++) {
      double change =
          measurement.hasGradient(k) ? Vectors.norm(box.timesWidths(measurement.gradient(k))) : 0;
      sizes[k] = Math.max(sizes[k], Math.max(change, Math.abs(measurement.values[k])));
    }
  }

  double gap() {
    return gap;
  }

  /** The constraints' tolerance before any shrinks. */
  double constraint() {
    return tolerance;
  }

  double of(int function) {
    double size = shrinks ? Math.min(1, sizes[function]) : 1;
    return tolerance * size * size;
  }

  boolean admit(Measurement measurement) {
    return IntStream.range(1, sizes.length).allMatch(k -> measurement.values[k] <= of(k));
  }

  /** The highest constraint, each as a share of its size. */
  double shortfall(Measurement measurement) {
    return IntStream.range(1, sizes.length)
        .mapToDouble(k -> measurement.values[k] / Math.max(Double.MIN_NORMAL, sizes[k]))
        .max()
        .orElse(Double.NEGATIVE_INFINITY);
  }
}

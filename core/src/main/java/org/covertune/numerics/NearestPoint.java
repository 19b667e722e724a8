package org.covertune.numerics;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The point nearest to a given one at which each {@code value + normal . point} is at most 0. */
public final class NearestPoint {
  /** A limit holds if it is missed by less than this share of the point's length. */
  private static final double ROUNDING = 1e-12;

  public final double[] point;

  /** The multiples of the normals that lead back to the given point. */
  public final double[] multipliers;

  private final double[][] normals;
  private final double[] values;

  private NearestPoint(double[] from, double[][] normals, double[] values) {
    this.normals = normals;
    this.values = values;
    point = from.clone();
    multipliers = new double[values.length];
  }

  /** Null if it finds no point that keeps all limits. */
  public static @Nullable NearestPoint to(double[] from, double[][] normals, double[] values) {
    NearestPoint nearest = new NearestPoint(from, normals, values);
    nearest.project();
    double length = Vectors.norm(nearest.point);
    if (!nearest.keepsLimits(length)) {
      // A far start leaves its rounding in the point, which a second projection takes out.
      nearest.project();
    }
    return nearest.keepsLimits(length + Vectors.norm(nearest.point)) ? nearest : null;
  }

  private void project() {
    double[] excesses = new double[values.length];
    Arrays.setAll(excesses, this::excess);
    double[] metric = Vectors.filled(point.length, 1);
    double[] more = DualProgram.multipliers(normals, excesses, metric, new double[point.length]);
    for (int k = 0; k < values.length; k++) {
      Vectors.addTo(point, -more[k], normals[k]);
      multipliers[k] += more[k];
    }
  }

  private boolean keepsLimits(double length) {
    return IntStream.range(0, values.length)
        .allMatch(k -> excess(k) <= ROUNDING * length * Vectors.norm(normals[k]));
  }

  private double excess(int limit) {
    return values[limit] + Vectors.dot(normals[limit], point);
  }
}

package org.covertune.numerics;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The point nearest to a given one at which each {@code value + normal . point} is at most 0. */
public final class NearestPoint {
  /** A limit holds if it is missed by less than this share of the lengths involved. */
  private static final double ROUNDING = 1e-10;

  public final double[] point;

  /** The multiples of the normals that lead back to the given point. */
  public final double[] multipliers;

  private NearestPoint(double[] from, double[][] normals, double[] values) {
    double[] excesses = new double[values.length];
    Arrays.setAll(excesses, k -> values[k] + Vectors.dot(normals[k], from));
    multipliers =
        DualProgram.multipliers(
            normals, excesses, Vectors.filled(from.length, 1), new double[from.length]);
    point = from.clone();
    for (int k = 0; k < values.length; k++) {
      Vectors.addTo(point, -multipliers[k], normals[k]);
    }
  }

  /** Null if it finds no point that keeps all limits. */
  public static @Nullable NearestPoint to(double[] from, double[][] normals, double[] values) {
    NearestPoint nearest = new NearestPoint(from, normals, values);
    double allowed = ROUNDING * (Vectors.norm(from) + Vectors.norm(nearest.point));
    for (int k = 0; k < values.length; k++) {
      double excess = values[k] + Vectors.dot(normals[k], nearest.point);
      if (!(excess <= 0 || excess <= allowed * Vectors.norm(normals[k]))) {
        return null;
      }
    }
    return nearest;
  }
}

package org.covertune.surrogate;

import java.util.Arrays;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Vectors;

/**
 * Coordinates {@code z} in which the box is centred on 0 and its corners are at distance 1. All
 * variables share one factor, so a cut's curvature stays the same in every direction.
 */
final class Frame {
  /** A quadratic in these coordinates: {@code constant + slope . z + bend * |z|^2 / 2}. */
  static final class Piece {
    final double constant;
    final double[] slope;
    final double bend;

    /** Bounds every term that went into it, and so its values in the box and its rounding. */
    final double size;

    final Quadratic source;

    private Piece(Quadratic source, double constant, double[] slope, double bend, double size) {
      this.source = source;
      this.constant = constant;
      this.slope = slope;
      this.bend = bend;
      this.size = size;
    }
  }

  /** Half the box's width along each axis. */
  final double[] reach;

  private final Bounds box;
  private final double[] center;
  private final double scale;

  Frame(Bounds box) {
    this.box = box;
    center = box.center();
    reach = new double[center.length];
    // The centre is rounded, so the two halves of a width can differ.
    Arrays.setAll(reach, i -> Math.max(box.upper(i) - center[i], center[i] - box.lower(i)));
    scale = center.length == 0 ? 1 : Vectors.norm(reach);
    Arrays.setAll(reach, i -> reach[i] / scale);
  }

  /** The point whose coordinates are the first entries of {@code z}. */
  double[] point(double[] z) {
    return box.clip(Vectors.plus(center, scale, z));
  }

  /** The piece equal to {@code quadratic - base}. */
  Piece piece(Quadratic quadratic, double base) {
    double constant = quadratic.value - base;
    double bend = quadratic.curvature * scale * scale;
    double size = Math.abs(constant) + Math.abs(bend) / 2;
    double[] slope = new double[center.length];
    for (int i = 0; i < slope.length; i++) {
      double step = center[i] - quadratic.point[i];
      double linear = quadratic.gradient[i] * step;
      double curved = quadratic.curvature * step * step / 2;
      constant += linear + curved;
      slope[i] = scale * (quadratic.gradient[i] + quadratic.curvature * step);
      size += Math.abs(linear) + Math.abs(curved) + Math.abs(slope[i]) * reach[i];
    }
    return new Piece(quadratic, constant, slope, bend, size);
  }
}

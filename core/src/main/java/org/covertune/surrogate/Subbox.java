package org.covertune.surrogate;

import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Vectors;

/**
 * A part of the domain's box, and the least that a cut allows for a minimum that lies in it.
 *
 * <p>In an <em>unconstrained</em> box no wall or constraint is active. A minimum there has a slope
 * of 0 along each axis, unless it lies on a bound of that variable and the function falls outward.
 */
final class Subbox {
  /** Rounding in a bound, as a share of its terms. */
  static final double ROUNDING = 1e-14;

  final double[] lower;
  final double[] upper;
  final double[] center;
  private final Bounds whole;
  private final boolean unconstrained;

  Subbox(double[] lower, double[] upper, Bounds whole, boolean unconstrained) {
    this.lower = lower;
    this.upper = upper;
    this.whole = whole;
    this.unconstrained = unconstrained;
    center = Vectors.toward(lower, upper, 0.5);
  }

  static Subbox of(Bounds whole) {
    double[] lower = new double[whole.dimension()];
    double[] upper = new double[lower.length];
    Arrays.setAll(lower, whole::lower);
    Arrays.setAll(upper, whole::upper);
    return new Subbox(lower, upper, whole, false);
  }

  /** Its halves along the widest axis; none if no number lies between that axis's ends. */
  List<Subbox> halves() {
    int axis = 0;
    for (int other = 1; other < center.length; other++) {
      axis = width(other) > width(axis) ? other : axis;
    }
    if (!(lower[axis] < center[axis] && center[axis] < upper[axis])) {
      return List.of();
    }
    return sides(axis, center[axis]);
  }

  /** Its parts below and above a coordinate. */
  List<Subbox> sides(int axis, double at) {
    double[] below = upper.clone();
    double[] above = lower.clone();
    below[axis] = above[axis] = at;
    return List.of(new Subbox(lower, below, whole, false), new Subbox(above, upper, whole, false));
  }

  double[] clip(double[] x) {
    double[] clipped = new double[x.length];
    Arrays.setAll(clipped, axis -> Math.max(lower[axis], Math.min(upper[axis], x[axis])));
    return clipped;
  }

  /** How far rounding can move a cut's values in the box. */
  double rounding(Quadratic cut) {
    double size = Math.abs(cut.value);
    for (int axis = 0; axis < center.length; axis++) {
      double reach = Math.abs(center[axis] - cut.point[axis]) + width(axis);
      size += reach * (Math.abs(cut.gradient[axis]) + Math.abs(cut.curvature) * reach);
    }
    return ROUNDING * size;
  }

  Subbox unconstrained() {
    return new Subbox(lower, upper, whole, true);
  }

  double width(int axis) {
    return upper[axis] - lower[axis];
  }

  /** The cut is not below this anywhere in the box. */
  double least(Quadratic cut) {
    return least(cut, 0);
  }

  /** The cut is not above this anywhere in the box. */
  double greatest(Quadratic cut) {
    return -least(cut.negated(), 0);
  }

  /**
   * A bound on a minimum in the box, of a function that is above the cut by {@code surcharge / 2}
   * times the squared difference of their gradients.
   */
  double least(Quadratic cut, double surcharge) {
    double value = 0;
    for (int axis = 0; axis < center.length; axis++) {
      double slope = cut.gradient[axis];
      double x = lowest(axis, cut.point[axis], slope, cut.curvature, surcharge);
      double step = x - cut.point[axis];
      double extra = extra(axis, x, slope + cut.curvature * step, surcharge);
      value += step * (slope + cut.curvature * step / 2) + (1 - ROUNDING) * extra;
    }
    return Math.nextDown(cut.value + (value - rounding(cut.raisedBy(-cut.value))));
  }

  /** Where along one axis the bound is least, for a cut that has this slope at {@code from}. */
  double lowest(int axis, double from, double slope, double curvature, double surcharge) {
    // With or without the surcharge it is a parabola whose vertex is the cut's.
    double vertex = curvature == 0 ? from : from - slope / curvature;
    double inside = Math.max(lower[axis], Math.min(upper[axis], vertex));
    double lowest = inside;
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < 3; i++) {
      double x = i == 0 ? lower[axis] : i == 1 ? upper[axis] : inside;
      double step = x - from;
      double value =
          step * (slope + curvature * step / 2)
              + extra(axis, x, slope + curvature * step, surcharge);
      if (value < least) {
        least = value;
        lowest = x;
      }
    }
    return lowest;
  }

  /** Whether a minimum at {@code x} can have a slope of this sign. */
  boolean allows(int axis, double x, double slope) {
    return !unconstrained || x == (slope > 0 ? whole.lower(axis) : whole.upper(axis));
  }

  private double extra(int axis, double x, double slope, double surcharge) {
    return allows(axis, x, slope) ? 0 : surcharge * slope * slope / 2;
  }
}

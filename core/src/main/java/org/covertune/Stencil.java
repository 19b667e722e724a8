package org.covertune;

import java.util.List;
import org.covertune.problem.geometry.Box;
import org.covertune.problem.geometry.Region;
import org.covertune.problem.geometry.Vectors;
import org.covertune.surrogate.Measurement;
import org.jspecify.annotations.Nullable;

/** A point and one probe along each axis, all within the region, for forward differences. */
final class Stencil {
  /** A step's share of its variable's width, which balances truncation against rounding. */
  private static final double STEP = 1e-6;

  final double[] base;

  /** Where each probe has its own coordinate. */
  private final double[] moved;

  private Stencil(double[] base, double[] moved) {
    this.base = base;
    this.moved = moved;
  }

  /** A point with no probes. */
  static Stencil none(double[] x) {
    return new Stencil(x, new double[0]);
  }

  /** The stencil at {@code x}, or a little inside it if a corner leaves an axis no room. */
  static Stencil near(Region region, double[] x) {
    Stencil stencil = at(region, x, STEP);
    for (double inward = 4 * STEP; stencil == null && inward < 1; inward *= 2) {
      stencil = at(region, Vectors.toward(x, region.innerPoint(), inward), STEP);
    }
    for (double step = STEP / 2; stencil == null && step > 1e-14; step /= 2) {
      stencil = at(region, Vectors.toward(x, region.innerPoint(), 0.5), step);
    }
    return stencil == null ? none(x) : stencil;
  }

  /** The stencil at exactly {@code x}; null if an axis has no room. */
  static @Nullable Stencil at(Region region, double[] x) {
    return at(region, x, STEP);
  }

  private static @Nullable Stencil at(Region region, double[] x, double share) {
    Box box = region.box();
    double[] probe = x.clone();
    double[] moved = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      double step = Math.max(share * box.width(i), Math.ulp(x[i]));
      probe[i] = x[i] + step;
      if (!region.contains(probe)) {
        probe[i] = x[i] - step;
        if (!region.contains(probe)) {
          return null;
        }
      }
      moved[i] = probe[i];
      probe[i] = x[i];
    }
    return new Stencil(x, moved);
  }

  /** How many points it has. */
  int size() {
    return moved.length + 1;
  }

  /** The base for index 0, and after it each probe. */
  double[] point(int index) {
    double[] point = base.clone();
    if (index > 0) {
      point[index - 1] = moved[index - 1];
    }
    return point;
  }

  /** Turns the values at all its points into gradients at the base. */
  Measurement differentiate(List<Measurement> points) {
    double[] steps = Vectors.plus(moved, -1, base);
    double[] values = points.get(0).values;
    double[][] gradients = new double[values.length][steps.length];
    for (int k = 0; k < values.length; k++) {
      for (int i = 0; i < steps.length; i++) {
        gradients[k][i] = (points.get(i + 1).values[k] - values[k]) / steps[i];
      }
    }
    return new Measurement(points.get(0).trial, base, values, gradients, steps);
  }
}

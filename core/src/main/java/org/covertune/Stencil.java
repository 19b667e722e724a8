package org.covertune;

import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Region;
import org.covertune.numerics.Vectors;
import org.covertune.surrogate.Measurement;
import org.jspecify.annotations.Nullable;

/** A point and one probe along each axis, all within the region, for forward differences. */
final class Stencil {
  /** A step's share of its variable's width, which balances truncation against rounding. */
  private static final double STEP = 1e-6;

  /** The point that was wanted and the base; they differ only in a corner. */
  private final double[] wanted;

  private final double[] base;

  /** Where each probe has its own coordinate. */
  private final double[] moved;

  private Stencil(double[] wanted, double[] base, double[] moved) {
    this.wanted = wanted;
    this.base = base;
    this.moved = moved;
  }

  /** A point with no probes. */
  static Stencil none(double[] x) {
    return new Stencil(x, x, new double[0]);
  }

  /** The stencil at {@code x}. If an axis has no room there: {@code x}, then a stencil nearby. */
  static Stencil near(Region region, double[] x) {
    Stencil stencil = at(region, x, STEP);
    for (double inward = 4 * STEP; stencil == null && inward < 1; inward *= 2) {
      stencil = at(region, Vectors.toward(x, region.innerPoint(), inward), STEP);
    }
    for (double step = STEP / 2; stencil == null && step > 1e-14; step /= 2) {
      stencil = at(region, Vectors.toward(x, region.innerPoint(), 0.5), step);
    }
    return stencil == null ? none(x) : new Stencil(x, stencil.base, stencil.moved);
  }

  private static @Nullable Stencil at(Region region, double[] x, double share) {
    Bounds box = region.box();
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
    return new Stencil(x, x, moved);
  }

  /** How many points it has. */
  int size() {
    return baseIndex() + 1 + moved.length;
  }

  /** The wanted point, the base if that is another, and then each probe. */
  double[] point(int index) {
    int axis = index - baseIndex() - 1;
    double[] point = (index == 0 ? wanted : base).clone();
    if (axis >= 0) {
      point[axis] = moved[axis];
    }
    return point;
  }

  /** Turns the values at all its points into gradients at the base; null if one is too steep. */
  @Nullable Measurement differentiate(List<Measurement> points) {
    Measurement atBase = points.get(baseIndex());
    // On a log scale, rounding moves a trial a little from the point that was wanted.
    double[] steps = new double[moved.length];
    Arrays.setAll(steps, i -> points.get(baseIndex() + 1 + i).x[i] - atBase.x[i]);
    double[][] gradients = new double[atBase.values.length][steps.length];
    for (int k = 0; k < gradients.length; k++) {
      for (int i = 0; i < steps.length; i++) {
        gradients[k][i] = (points.get(baseIndex() + 1 + i).values[k] - atBase.values[k]) / steps[i];
      }
      if (!Magnitude.isUsable(gradients[k])) {
        return null;
      }
    }
    int[] probes = points.stream().skip(baseIndex() + 1).mapToInt(probe -> probe.trial).toArray();
    return new Measurement(atBase.trial, atBase.x, atBase.values, gradients, steps, probes);
  }

  private int baseIndex() {
    return Arrays.equals(wanted, base) ? 0 : 1;
  }
}

package org.covertune.numerics;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The point of a box that is nearest a target, among those where some balls and half-spaces hold.
 * Each limit's curvature is the same in every direction, so for given multipliers that point is a
 * clipped step. Newton's method finds them all at once, in a bounded number of steps, also where
 * the limits leave only a sliver.
 */
public final class Projection {
  private static final int NEWTON_STEPS = 30;
  private static final int LINE_STEPS = 60;

  /** A clipped coordinate does not move. Counting it a little keeps Newton's step finite. */
  private static final double CLIPPED = 1e-9;

  private final Bounds box;
  private final List<Quadratic> limits;
  private final double[] target;
  private final double[][] slopesAtTarget;
  private double[] prices;

  private Projection(Bounds box, List<Quadratic> limits, double[] target) {
    this.box = box;
    this.limits = limits;
    this.target = target;
    slopesAtTarget =
        limits.stream().map(limit -> limit.gradientAt(target)).toArray(double[][]::new);
    prices = new double[limits.size()];
  }

  /**
   * Null if none is nearer than {@code reach}, which may be infinite. The target must be in the
   * box. The point may be just outside the limits: callers check.
   */
  public static double @Nullable [] nearest(
      Bounds box, List<Quadratic> limits, double[] target, double reach) {
    return new Projection(box, limits, target).within(Math.min(reach, 2 * box.diameter()));
  }

  private double @Nullable [] within(double reach) {
    double[] x = point(prices);
    for (int step = 0; step < NEWTON_STEPS; step++) {
      double[] direction = newton(x);
      double gain = rate(direction, x);
      if (!(gain > 0)) {
        break;
      }
      double[] from = x;
      prices = Vectors.plus(prices, length(direction, gain), direction);
      Arrays.setAll(prices, k -> Math.max(0, prices[k]));
      x = point(prices);
      // The dual's value, which no point within the limits can beat.
      if (!(Vectors.squaredDistance(x, target) / 2 + rate(prices, x) < reach * reach / 2)) {
        return null;
      } else if (Vectors.distance(from, x) <= 1e-14 * box.diameter() && step > 1) {
        break;
      }
    }
    return x;
  }

  /** The change of the multipliers that would be best if each limit were its tangent at x. */
  private double[] newton(double[] x) {
    double[][] slopes = new double[prices.length][];
    double[] excesses = new double[prices.length];
    double[] metric = new double[x.length];
    double[] tilt = new double[x.length];
    for (int k = 0; k < prices.length; k++) {
      slopes[k] = limits.get(k).gradientAt(x);
      excesses[k] = limits.get(k).at(x);
      Vectors.addTo(tilt, prices[k], slopes[k]);
    }
    double weight = weight(prices);
    for (int i = 0; i < x.length; i++) {
      metric[i] = (box.lower(i) < x[i] && x[i] < box.upper(i) ? 1 : CLIPPED) / weight;
      tilt[i] *= metric[i];
    }
    return Vectors.plus(DualProgram.multipliers(slopes, excesses, metric, tilt), -1, prices);
  }

  /** A length at which the dual has nearly stopped rising along a direction. */
  private double length(double[] direction, double firstRate) {
    double longest = Double.POSITIVE_INFINITY;
    for (int k = 0; k < prices.length; k++) {
      longest = direction[k] < 0 ? Math.min(longest, -prices[k] / direction[k]) : longest;
    }
    double rising = 0;
    double falling = Double.POSITIVE_INFINITY;
    double length = 1;
    for (int step = 0; step < LINE_STEPS; step++) {
      double rate = rate(direction, point(Vectors.plus(prices, length, direction)));
      if (Math.abs(rate) <= firstRate / 5 || (rate > 0 && length >= longest)) {
        return length;
      } else if (rate > 0) {
        rising = length;
      } else {
        falling = length;
      }
      length =
          Math.min(
              Math.min(longest, (rising + falling) / 2), rising > 0 ? 4 * rising : falling / 4);
    }
    return rising;
  }

  /** The weighted sum of the limits at {@code x}. */
  private double rate(double[] weights, double[] x) {
    double sum = 0;
    for (int k = 0; k < weights.length; k++) {
      sum += weights[k] * limits.get(k).at(x);
    }
    return sum;
  }

  private double[] point(double[] multipliers) {
    double[] x = target.clone();
    double weight = weight(multipliers);
    for (int k = 0; k < multipliers.length; k++) {
      Vectors.addTo(x, -multipliers[k] / weight, slopesAtTarget[k]);
    }
    return box.clip(x);
  }

  private double weight(double[] multipliers) {
    double weight = 1;
    for (int k = 0; k < multipliers.length; k++) {
      weight += multipliers[k] * limits.get(k).curvature;
    }
    return weight;
  }
}

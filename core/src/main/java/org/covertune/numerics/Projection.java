package org.covertune.numerics;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Projects onto a box and convex walls together.
 *
 * <p>A wall's curvature is the same in every direction, so for fixed multipliers the Lagrangian's
 * minimizer is a projection onto the polytope, which is a quadratic program. The multipliers are
 * found one at a time by root finding. With many variables that program is too slow, so rows get
 * multipliers too and only the box is left.
 */
final class Projection {
  private static final int LARGEST_PROGRAM = 40;
  private static final int SWEEPS = 200;
  private static final int ROOT_STEPS = 60;

  private final Bounds box;
  private final List<Quadratic> rows = new ArrayList<>();
  private final List<Quadratic> priced = new ArrayList<>();

  Projection(Bounds box, List<Quadratic> walls) {
    this.box = box;
    for (Quadratic wall : walls) {
      (wall.curvature == 0 && box.dimension() <= LARGEST_PROGRAM ? rows : priced).add(wall);
    }
  }

  /** Null if the set is empty. In a very thin set the point may be just outside: callers check. */
  double @Nullable [] nearest(double[] target) {
    double[] prices = new double[priced.size()];
    double farthest = Vectors.distance(target, box.center()) + box.diameter() / 2;
    double[] x = minimizer(target, prices);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      double moved = 0;
      for (int k = 0; k < prices.length; k++) {
        if (prices[k] > 0 || priced.get(k).at(x) > 0) {
          if (!settle(target, prices, k)) {
            return null;
          }
          double[] next = minimizer(target, prices);
          moved += Vectors.distance(x, next);
          x = next;
        }
      }
      double dual = Vectors.squaredDistance(x, target) / 2;
      for (int k = 0; k < prices.length; k++) {
        dual += prices[k] * priced.get(k).at(x);
      }
      if (dual > farthest * farthest) {
        return null;
      }
      if (prices.length == 1 || moved <= 1e-13 * box.diameter()) {
        break;
      }
    }
    return x;
  }

  /** Sets the least price at which wall {@code k} holds; false if it holds at none. */
  private boolean settle(double[] target, double[] prices, int k) {
    Quadratic wall = priced.get(k);
    double previous = prices[k];
    DoubleUnaryOperator excess =
        price -> {
          prices[k] = price;
          return wall.at(minimizer(target, prices));
        };
    double low = 0;
    double atLow = excess.applyAsDouble(0);
    if (atLow <= 0) {
      return true;
    }
    double[] slope = wall.gradientAt(minimizer(target, prices));
    double high = Math.max(previous, atLow / Vectors.dot(slope, slope));
    double atHigh = excess.applyAsDouble(high);
    for (int step = 0; !(atHigh <= 0); step++) {
      if (step == ROOT_STEPS || !Double.isFinite(high)) {
        return false;
      }
      low = high;
      atLow = atHigh;
      high *= 3;
      atHigh = excess.applyAsDouble(high);
    }
    // False position; halving the value at the end that stays put keeps it from stalling.
    int side = 0;
    for (int step = 0; step < ROOT_STEPS && atHigh < 0 && high - low > 1e-14 * high; step++) {
      double middle = (low * atHigh - high * atLow) / (atHigh - atLow);
      double value = excess.applyAsDouble(middle);
      if (value > 0) {
        low = middle;
        atLow = value;
        atHigh /= side > 0 ? 2 : 1;
        side = 1;
      } else {
        high = middle;
        atHigh = value;
        atLow /= side < 0 ? 2 : 1;
        side = -1;
      }
    }
    prices[k] = high;
    return true;
  }

  private double[] minimizer(double[] target, double[] prices) {
    double[] slope = new double[target.length];
    double weight = 1;
    for (int k = 0; k < prices.length; k++) {
      if (prices[k] > 0) {
        Vectors.addTo(slope, prices[k], priced.get(k).gradientAt(target));
        weight += prices[k] * priced.get(k).curvature;
      }
    }
    return ontoPolytope(Vectors.plus(target, -1 / weight, slope));
  }

  private double[] ontoPolytope(double[] target) {
    double[] clipped = box.clip(target);
    if (rows.stream().allMatch(row -> row.at(clipped) <= 0)) {
      return clipped;
    }
    int dimension = target.length;
    double scale = box.diameter();
    double[][] identity = new double[dimension][dimension];
    double[][] normals = new double[2 * dimension + rows.size()][dimension];
    double[] limits = new double[normals.length];
    for (int i = 0; i < dimension; i++) {
      identity[i][i] = 1;
      normals[2 * i][i] = 1;
      limits[2 * i] = (box.upper(i) - clipped[i]) / scale;
      normals[2 * i + 1][i] = -1;
      limits[2 * i + 1] = (clipped[i] - box.lower(i)) / scale;
    }
    for (int r = 0; r < rows.size(); r++) {
      double length = Vectors.norm(rows.get(r).gradient);
      normals[2 * dimension + r] = Vectors.scaled(1 / length, rows.get(r).gradient);
      limits[2 * dimension + r] = -rows.get(r).at(clipped) / (length * scale);
    }
    double[] step =
        Programs.minimizeQuadratic(
            identity,
            Vectors.scaled(1 / scale, Vectors.plus(target, -1, clipped)),
            normals,
            limits);
    return step == null ? clipped : box.clip(Vectors.plus(clipped, scale, step));
  }
}

package org.covertune.strategy.interpolation;

import java.util.ArrayList;
import java.util.List;
import org.covertune.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * The point nearest to a given one at which each {@code value + normal . point} is at most 0, by
 * the dual active-set method of Goldfarb and Idnani. A step solves dozens of these, so it works on
 * primitive arrays.
 */
final class NearestPoint {
  /** Less than this share of a length is rounding. */
  private static final double ROUNDING = 1e-13;

  /** A normal depends on others if no more than this share of it is outside their span. */
  private static final double DEPENDENT = 1e-9;

  /** A limit seldom becomes active twice. More turns than so many for each are a cycle. */
  private static final int TURNS = 4;

  final double[] point;

  /** The multiples of the normals that lead back to the given point. */
  final double[] multipliers;

  private final double[][] normals;
  private final double[] values;
  private final List<Integer> active = new ArrayList<>();
  private final Basis basis = new Basis();

  private NearestPoint(double[] from, double[][] normals, double[] values) {
    this.normals = normals;
    this.values = values;
    point = from.clone();
    multipliers = new double[values.length];
  }

  /** Null if it finds no point that keeps all limits. */
  static @Nullable NearestPoint to(double[] from, double[][] normals, double[] values) {
    NearestPoint nearest = new NearestPoint(from, normals, values);
    for (int turn = 0; turn <= TURNS * values.length; turn++) {
      int worst = nearest.mostBroken();
      if (worst < 0) {
        return nearest;
      } else if (!nearest.activate(worst)) {
        break;
      }
    }
    return null;
  }

  private int mostBroken() {
    int worst = -1;
    double farthest = ROUNDING * Vectors.norm(point);
    for (int k = 0; k < values.length; k++) {
      double excess = excess(k);
      if (excess > 0 && excess > farthest * Vectors.norm(normals[k]) && !active.contains(k)) {
        farthest = excess / Vectors.norm(normals[k]);
        worst = k;
      }
    }
    return worst;
  }

  /** Moves along the active limits until this one is met, and drops each whose multiplier ends. */
  private boolean activate(int limit) {
    while (true) {
      double[] direction = basis.remainder(normals[limit]);
      double[] shares = basis.shares(normals[limit]);
      boolean canMove = Vectors.norm(direction) > DEPENDENT * Vectors.norm(normals[limit]);
      double length =
          canMove ? excess(limit) / Vectors.dot(direction, direction) : Double.POSITIVE_INFINITY;
      int dropped = -1;
      for (int j = 0; j < shares.length; j++) {
        if (shares[j] > 0 && multipliers[active.get(j)] / shares[j] < length) {
          length = multipliers[active.get(j)] / shares[j];
          dropped = j;
        }
      }
      if (!Double.isFinite(length)) {
        return false;
      }
      Vectors.addTo(point, -length, direction);
      multipliers[limit] += length;
      for (int j = 0; j < shares.length; j++) {
        multipliers[active.get(j)] -= length * shares[j];
      }
      if (dropped < 0) {
        active.add(limit);
        basis.add(normals[limit]);
        return true;
      }
      multipliers[active.remove(dropped)] = 0;
      basis.remove(dropped);
    }
  }

  private double excess(int limit) {
    return values[limit] + Vectors.dot(normals[limit], point);
  }
}

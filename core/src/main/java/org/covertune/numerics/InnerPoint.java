package org.covertune.numerics;

import java.util.List;

/** Finds a point well inside a box and its walls, or the closest miss if there is none. */
final class InnerPoint {
  private static final int PROJECTIONS = 3;

  private InnerPoint() {}

  static double[] of(Bounds box, List<Quadratic> walls) {
    double[] x = box.center();
    if (depth(walls, x) > 0.01) {
      return x;
    }
    List<Quadratic> rows = walls.stream().filter(wall -> wall.curvature == 0).toList();
    if (!rows.isEmpty()) {
      double[] unit =
          Programs.deepestPoint(
              rows.stream().map(row -> box.timesWidths(row.gradient)).toArray(double[][]::new),
              rows.stream().mapToDouble(row -> -row.value).toArray());
      x = box.clip(Vectors.plus(x, 1, box.timesWidths(unit)));
    }
    // Where widths differ by many powers of 10 the program can miss, and a projection does not.
    for (int i = 0; i < PROJECTIONS && depth(rows, x) < -Region.TOLERANCE; i++) {
      x = nearlyWithin(box, rows, x);
    }
    if (rows.size() < walls.size() && depth(rows, x) >= -Region.TOLERANCE) {
      x = withinBalls(box, walls, x);
    }
    // Leave the faces of the box, at the price of at most half the depth.
    double depth = depth(walls, x);
    double loss = Math.max(depth, depth - depth(walls, box.center()));
    return depth > 0 ? Vectors.toward(x, box.center(), depth / loss / 2) : x;
  }

  /** Projects onto the walls moved inward, by less and less until something is left. */
  private static double[] withinBalls(Bounds box, List<Quadratic> walls, double[] start) {
    for (double inset = 0.25; inset > Region.TOLERANCE; inset /= 8) {
      double amount = inset;
      double[] x =
          new Projection(box, walls.stream().map(wall -> wall.raisedBy(amount)).toList())
              .nearest(start);
      if (x != null && depth(walls, x) > inset / 2) {
        return x;
      }
    }
    return nearlyWithin(box, walls, start);
  }

  private static double[] nearlyWithin(Bounds box, List<Quadratic> walls, double[] start) {
    double[] x =
        new Projection(
                box, walls.stream().map(wall -> wall.raisedBy(-Region.TOLERANCE / 2)).toList())
            .nearest(start);
    return x == null ? start : x;
  }

  private static double depth(List<Quadratic> walls, double[] x) {
    return walls.stream().mapToDouble(wall -> -wall.at(x)).min().orElse(1);
  }
}

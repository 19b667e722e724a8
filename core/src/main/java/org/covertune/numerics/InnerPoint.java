package org.covertune.numerics;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;

/** Finds a point well inside a box and its walls, or the closest miss if there is none. */
final class InnerPoint {
  private static final int PROJECTIONS = 3;

  static {
    // Without this ojAlgo may print a notice on standard output, which holds results.
    System.getProperties().putIfAbsent("shut.up.ojAlgo", "true");
  }

  private InnerPoint() {}

  static double[] of(Bounds box, List<Quadratic> walls) {
    double[] x = box.center();
    if (depth(walls, x) > 0.01) {
      return x;
    }
    List<Quadratic> rows = walls.stream().filter(wall -> wall.curvature == 0).toList();
    if (!rows.isEmpty()) {
      x = deepest(box, rows);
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

  /** The point that is deepest within the rows, by a linear program in the unit cube. */
  private static double[] deepest(Bounds box, List<Quadratic> rows) {
    int dimension = box.dimension();
    ExpressionsBasedModel model = new ExpressionsBasedModel();
    for (int i = 0; i < dimension; i++) {
      model.addVariable().lower(-0.5).upper(0.5);
    }
    model.addVariable().upper(1).weight(1);
    for (Quadratic row : rows) {
      double[] normal = box.timesWidths(row.gradient);
      Expression limit = model.addExpression().upper(-row.value).set(dimension, 1);
      for (int i = 0; i < dimension; i++) {
        limit.set(i, normal[i]);
      }
    }
    double[] unit = Arrays.copyOf(model.maximise().toRawCopy1D(), dimension);
    return box.clip(Vectors.plus(box.center(), 1, box.timesWidths(unit)));
  }

  /** Projects onto the walls moved inward, by less and less until something is left. */
  private static double[] withinBalls(Bounds box, List<Quadratic> walls, double[] start) {
    for (double inset = 0.25; inset > Region.TOLERANCE; inset /= 8) {
      double[] x = projected(box, walls, inset, start);
      if (x != null && depth(walls, x) > inset / 2) {
        return x;
      }
    }
    return nearlyWithin(box, walls, start);
  }

  private static double[] nearlyWithin(Bounds box, List<Quadratic> walls, double[] start) {
    double[] x = projected(box, walls, -Region.TOLERANCE / 2, start);
    return x == null ? start : x;
  }

  private static double @Nullable [] projected(
      Bounds box, List<Quadratic> walls, double inset, double[] start) {
    List<Quadratic> moved = walls.stream().map(wall -> wall.raisedBy(inset)).toList();
    return Projection.nearest(box, moved, start, Double.POSITIVE_INFINITY);
  }

  private static double depth(List<Quadratic> walls, double[] x) {
    return walls.stream().mapToDouble(wall -> -wall.at(x)).min().orElse(1);
  }
}

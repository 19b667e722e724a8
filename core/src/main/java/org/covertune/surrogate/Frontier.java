package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The lowest point of a polytope in {@code (z, w, u)}, by its level {@code u}, among those on or
 * below the paraboloid {@code w = |z|^2 / 2}.
 *
 * <p>The set above the paraboloid is convex, so that point lies on an edge with an end below it.
 * Each such end is in a heap under a level that none of its edges can beat. A cut lowers that level
 * at once where it must; a level that could rise is made exact when it reaches the top.
 */
final class Frontier {
  /** Raises the paraboloid past rounding, which only admits more points. */
  private static final double LIFT = 1e-14;

  private final Polytope polytope;
  private final VertexHeap heap = new VertexHeap();
  private final int wAxis;
  private final int uAxis;

  /** How far each vertex is above the paraboloid. */
  private double[] heights = new double[0];

  /** The lowest admitted point on the edges of the vertex last examined. */
  private int vertex;

  private int toward;
  private double fraction;

  Frontier(double[] low, double[] high) {
    polytope = new Polytope(low, high);
    wAxis = low.length - 2;
    uAxis = low.length - 1;
    absorbChanges();
  }

  int vertexCount() {
    return polytope.size();
  }

  /** The lowest admitted point, or null if there is none. */
  double @Nullable [] lowest() {
    for (int top = heap.lowest(); top >= 0; top = heap.lowest()) {
      double level = examine(top);
      if (level <= heap.level(top)) {
        return examinedPoint();
      }
      heap.put(top, level);
    }
    return null;
  }

  /** Up to {@code count} admitted points that are among the lowest. */
  List<double[]> lowPoints(int count) {
    IntList top = heap.nearTop(count);
    List<double[]> points = new ArrayList<>();
    for (int i = 0; i < top.size(); i++) {
      examine(top.get(i));
      points.add(examinedPoint());
    }
    return points;
  }

  /** Cuts off the point that {@link #lowest} just gave; false if the plane does not. */
  boolean cut(double[] normal, double offset, double tolerance) {
    if (!polytope.cut(normal, offset, tolerance, vertex, toward)) {
      return false;
    }
    absorbChanges();
    return true;
  }

  private void absorbChanges() {
    if (heights.length < polytope.capacity()) {
      heights = Arrays.copyOf(heights, polytope.capacity());
      heap.ensureCapacity(heights.length);
    }
    IntList removed = polytope.removed();
    for (int i = 0; i < removed.size(); i++) {
      heap.remove(removed.get(i));
    }
    IntList created = polytope.created();
    for (int i = 0; i < created.size(); i++) {
      int fresh = created.get(i);
      double squared = 0;
      for (int axis = 0; axis < wAxis; axis++) {
        squared += polytope.coordinate(fresh, axis) * polytope.coordinate(fresh, axis);
      }
      heights[fresh] = polytope.coordinate(fresh, wAxis) - squared / 2 - LIFT;
    }
    for (int i = 0; i < created.size(); i++) {
      int fresh = created.get(i);
      if (heights[fresh] <= 0) {
        heap.put(fresh, examine(fresh));
      } else if (removed.size() > 0) {
        revisit(polytope.keptEnd(i), fresh);
      }
    }
  }

  /** An edge with both ends below the paraboloid may pass above it, and be cut off just there. */
  private void revisit(int kept, int fresh) {
    if (heights[kept] <= 0 && polytope.coordinate(fresh, uAxis) < heap.level(kept)) {
      double own = polytope.coordinate(kept, uAxis);
      double level = own + crossing(kept, fresh) * (polytope.coordinate(fresh, uAxis) - own);
      if (level < heap.level(kept)) {
        heap.put(kept, level);
      }
    }
  }

  private double examine(int end) {
    double own = polytope.coordinate(end, uAxis);
    double least = own;
    vertex = end;
    toward = end;
    fraction = 0;
    for (int slot = 0; slot < polytope.dimension(); slot++) {
      int other = polytope.neighbour(end, slot);
      if (heights[other] > 0 && polytope.coordinate(other, uAxis) < least) {
        double crossing = crossing(end, other);
        double level = own + crossing * (polytope.coordinate(other, uAxis) - own);
        if (level < least) {
          least = level;
          toward = other;
          fraction = crossing;
        }
      }
    }
    return least;
  }

  /** How far along the edge from below the paraboloid to above it the two meet. */
  private double crossing(int below, int above) {
    // From the end above, the height is height + slope * t - bend * t^2.
    double slope = polytope.coordinate(below, wAxis) - polytope.coordinate(above, wAxis);
    double bend = 0;
    for (int axis = 0; axis < wAxis; axis++) {
      double start = polytope.coordinate(above, axis);
      double step = polytope.coordinate(below, axis) - start;
      slope -= start * step;
      bend += step * step / 2;
    }
    double root = Math.sqrt(slope * slope + 4 * bend * heights[above]);
    double t = slope <= 0 ? 2 * heights[above] / (root - slope) : (root + slope) / (2 * bend);
    return t < 1 ? 1 - t : 0;
  }

  private double[] examinedPoint() {
    double[] point = new double[polytope.dimension()];
    for (int axis = 0; axis < point.length; axis++) {
      double start = polytope.coordinate(vertex, axis);
      point[axis] = start + fraction * (polytope.coordinate(toward, axis) - start);
    }
    return point;
  }
}

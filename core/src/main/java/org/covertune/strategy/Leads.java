package org.covertune.strategy;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.PriorityQueue;
import org.covertune.numerics.Vectors;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/** Explored points from which a local search might find something new, the most promising first. */
final class Leads {
  /** Only the latest minima are compared with, which bounds a step's work. */
  private static final int REMEMBERED_MINIMA = 64;

  private record Lead(Measurement point, double promise) {}

  private final Model model;
  private final PriorityQueue<Lead> leads =
      new PriorityQueue<>(
          Comparator.comparingDouble(Lead::promise)
              .thenComparingDouble(lead -> lead.point().violation())
              .thenComparingInt(lead -> lead.point().trial));
  private final Deque<Measurement> minima = new ArrayDeque<>();

  Leads(Model model) {
    this.model = model;
  }

  void add(Measurement point) {
    leads.add(new Lead(point, promise(point)));
  }

  /** Notes where a local search ended. */
  void addMinimum(Measurement minimum) {
    if (minima.size() == REMEMBERED_MINIMA) {
      minima.removeFirst();
    }
    minima.addLast(minimum);
  }

  /** The best lead that is not on the slope of a known minimum; null if there is none. */
  @Nullable Measurement take() {
    while (!leads.isEmpty()) {
      Measurement point = leads.remove().point();
      if (minima.stream().noneMatch(minimum -> slopesDownTo(point, minimum))) {
        return point;
      }
    }
    return null;
  }

  /** The objective, plus twice what meeting each constraint would cost to first order. */
  private double promise(Measurement point) {
    double promise = point.values[0];
    for (int k = 1; k < point.values.length; k++) {
      if (point.values[k] > model.constraintTolerance(k)) {
        double slope = point.hasGradients() ? Vectors.norm(point.gradient(k)) : 0;
        if (slope == 0) {
          return Double.POSITIVE_INFINITY;
        }
        promise += 2 * point.values[k] / slope * Vectors.norm(point.gradient(0));
      }
    }
    return promise;
  }

  /**
   * Whether a convex curve could join the two: the tangent then falls by between one and about
   * three times the true drop, where a parabola's falls by exactly two.
   */
  private boolean slopesDownTo(Measurement point, Measurement minimum) {
    if (!point.hasGradients() || !model.isFeasible(minimum)) {
      return false;
    }
    double drop = point.values[0] - minimum.values[0];
    double tangentDrop = Vectors.dot(point.gradient(0), Vectors.plus(point.x, -1, minimum.x));
    return drop >= 0 && tangentDrop >= drop && tangentDrop <= 3 * drop;
  }
}

package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.List;
import org.covertune.problem.geometry.Bounds;
import org.covertune.problem.geometry.Vectors;

/**
 * Readings that no longer give cuts, but can still contradict a stated least curvature: no cut may
 * pass above another reading's value.
 *
 * <p>Less its curved part, a cut is a plane, so that check is two dot products a pair.
 */
final class Archive {
  /** A reading around the box's centre, less {@code curvature / 2 * |x|^2}. */
  private final class Lifted {
    final double[] x;
    final double[] slope;

    /** Its value and its plane at the centre, each moved by half of what rounding may explain. */
    final double value;

    final double intercept;

    Lifted(Reading reading) {
      x = Vectors.plus(reading.x, -1, center);
      slope = Vectors.plus(reading.gradient, -curvature, x);
      double exact = reading.value - curvature * Vectors.dot(x, x) / 2;
      double tolerance = reading.valueTolerance(reading, Math.abs(curvature)) / 2;
      value = exact + tolerance;
      intercept = exact - tolerance - Vectors.dot(slope, x);
    }
  }

  private final double[] center;
  private final double curvature;

  /** Functions of a point: each cut there. */
  private final Planes<Reading> cuts;

  /** Functions of a slope: how far a plane with it and an intercept of 0 is above each value. */
  private final Planes<Reading> values;

  Archive(Bounds box, double leastCurvature) {
    center = box.center();
    curvature = leastCurvature;
    cuts = new Planes<>(center.length);
    values = new Planes<>(center.length);
  }

  void add(Reading reading) {
    Lifted lifted = new Lifted(reading);
    values.add(reading, lifted.x, -lifted.value);
    if (reading.hasGradient) {
      cuts.add(reading, lifted.slope, lifted.intercept);
    }
  }

  /** The readings whose cut seems to pass above this one's value, or its cut above theirs. */
  List<Reading> suspects(Reading reading) {
    List<Reading> suspects = new ArrayList<>();
    Lifted own = new Lifted(reading);
    cuts.above(own.x, own.value, suspects);
    if (reading.hasGradient) {
      values.above(own.slope, -own.intercept, suspects);
    }
    return suspects;
  }
}

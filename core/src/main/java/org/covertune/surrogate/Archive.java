package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.List;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;

/**
 * Takes one function's old readings out of use, so that a step's work stops growing. While a proof
 * is at stake they can still contradict the stated curvature: no cut may pass above another
 * reading's value. Less its curved part a cut is a plane, so that check is two dot products a pair.
 */
final class Archive {
  /** The readings of this many evaluations stay in use, or of up to twice as many. */
  private static final int KEPT_EVALUATIONS = 128;

  /** With finite differences those may be too few for the relaxed solver. */
  private static final int LEAST_KEPT_CUTS = 8;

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
  private final CurvatureWatch watch;

  /** Functions of a point: each cut there. */
  private final Planes<Reading> cuts;

  /** Functions of a slope: how far a plane with it and an intercept of 0 is above each value. */
  private final Planes<Reading> values;

  Archive(Bounds box, Curvature stated, CurvatureWatch watch) {
    this.watch = watch;
    center = box.center();
    curvature = stated.lower();
    cuts = new Planes<>(center.length);
    values = new Planes<>(center.length);
  }

  /** Checks a new reading against the retired ones. */
  void check(Reading reading) {
    if (!mayProve()) {
      return;
    }
    List<Reading> suspects = new ArrayList<>();
    Lifted own = new Lifted(reading);
    cuts.above(own.x, own.value, suspects);
    if (reading.hasGradient) {
      values.above(own.slope, -own.intercept, suspects);
    }
    suspects.forEach(suspect -> watch.check(suspect, reading));
  }

  /** Takes the older half of the readings in use, if the latest has made them too many. */
  void retireAfter(Reading latest, ReadingTree readings, BareValues bareValues) {
    int kept = Math.max(LEAST_KEPT_CUTS, KEPT_EVALUATIONS / (1 + latest.source.steps.length));
    if (latest.hasGradient && readings.size() >= 2 * kept) {
      readings.retire(kept).forEach(this::add);
      bareValues.retire(KEPT_EVALUATIONS).forEach(this::add);
    }
  }

  private void add(Reading reading) {
    if (mayProve()) {
      Lifted lifted = new Lifted(reading);
      values.add(reading, lifted.x, -lifted.value);
      if (reading.hasGradient) {
        cuts.add(reading, lifted.slope, lifted.intercept);
      }
    }
  }

  private boolean mayProve() {
    return Double.isFinite(curvature) && watch.conflict() == null;
  }
}

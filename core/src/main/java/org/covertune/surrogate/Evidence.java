package org.covertune.surrogate;

import org.covertune.numerics.Bounds;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.jspecify.annotations.Nullable;

/** Everything known about one function: its readings, the curvature in force, and so its cuts. */
public final class Evidence implements Cuts {
  /** A contradicted end moves this share past what the data need, so that it moves seldom. */
  private static final double RAISE = 0.25;

  /** An estimated end is set to the larger multiple of the need when it is below the smaller. */
  private static final double LEAST_SAFETY = 1.5;

  private static final double SAFETY = 2;

  private final int function;
  private final Bounds box;
  private final Curvature stated;
  private final boolean keepStated;
  private final CurvatureWatch watch;
  private final BareValues bareValues;
  private final ReadingTree readings;

  /** Null unless old readings retire. */
  private final @Nullable Archive archive;

  /** Of all readings with a gradient, retired ones too. */
  private int size;

  private Curvature inForce;
  private double noise;

  /** The most that any reading needs; see {@link Reading#lostCurvatureInFull}. */
  private double lostCurvature;

  private int revision;
  private boolean hasSlope;

  /** Set once no curvature explains the readings. They then give no cuts, and so no bound. */
  private boolean unbounded;

  Evidence(int function, Bounds box, Curvature stated, boolean keepStated, boolean retires) {
    this.function = function;
    this.box = box;
    this.stated = stated;
    this.keepStated = keepStated;
    watch = new CurvatureWatch(stated, box.diameter());
    inForce = watch.explaining();
    readings = new ReadingTree(inForce.lower() / 2 + inForce.upper() / 2);
    bareValues = new BareValues(watch);
    archive = retires ? new Archive(box, stated, watch) : null;
  }

  public Curvature stated() {
    return stated;
  }

  /** The finite range that cuts use: as stated, raised or estimated. */
  public Curvature inForce() {
    return inForce;
  }

  /** The pair that last went beyond the stated curvature, if any has. */
  public @Nullable Conflict conflict() {
    return watch.conflict();
  }

  /** Whether the readings have shown anything but a constant. */
  boolean varies() {
    return hasSlope || inForce.lipschitzConstant() > 0;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public int revision() {
    return revision;
  }

  void add(Measurement measurement) {
    Reading reading = new Reading(measurement, function, box, inForce.lipschitzConstant());
    if (reading.hasGradient) {
      watch.check(reading, readings);
      readings.add(reading);
      size++;
      lostCurvature =
          Math.max(lostCurvature, reading.lostCurvatureInFull(inForce.lipschitzConstant()));
      hasSlope |= Vectors.norm(reading.gradient) > 0;
      bareValues.check(reading, tight());
    } else {
      Curvature range = watch.explaining();
      if (extreme(reading.x, 1, range, 0, reading.value) != null
          || extreme(reading.x, -1, range, 0, -reading.value) != null) {
        readings.all().forEach(full -> watch.checkValue(full, reading));
      }
      bareValues.add(reading, tight());
    }
    if (archive != null) {
      archive.check(reading);
      archive.retireAfter(reading, readings, bareValues);
    }
    adoptCurvature();
  }

  /** Forgets a value that a finite-difference gradient now stands for. */
  void forgetValue(int trial) {
    bareValues.forget(trial);
  }

  @Override
  public @Nullable Quadratic highest(double[] x, double floor) {
    Reading reading = extreme(x, 1, inForce, noise, floor);
    return reading == null ? null : cut(reading, 1);
  }

  @Override
  public BlendedMinorant minorant() {
    return blended(1);
  }

  /** The function is not below this at {@code x}. */
  public double minorant(double[] x) {
    return envelope(x, 1);
  }

  /** The function is not above this at {@code x}. */
  public double majorant(double[] x) {
    return -envelope(x, -1);
  }

  /** A lower bound on {@code sign} times the function. */
  private double envelope(double[] x, int sign) {
    Reading reading = extreme(x, sign, inForce, noise, Double.NEGATIVE_INFINITY);
    if (reading == null) {
      return Double.NEGATIVE_INFINITY;
    }
    double plain = sign * cut(reading, sign).at(x);
    Quadratic blend = inForce.holdsEverywhere() ? blended(sign).tangent(x) : null;
    return blend != null && blend.value > plain ? blend.value : plain;
  }

  /** The upper cut that is lowest at {@code x}, if it is below 0 there. */
  @Nullable Quadratic negativeUpperCut(double[] x) {
    Reading reading = extreme(x, -1, inForce, noise, 0);
    return reading == null ? null : cut(reading, -1);
  }

  private @Nullable BlendedMinorant tight() {
    return inForce.holdsEverywhere() ? blended(1) : null;
  }

  private BlendedMinorant blended(int sign) {
    return new BlendedMinorant(
        unbounded ? new ReadingTree(0) : readings, sign, inForce, lostCurvature, noise);
  }

  /** An evaluation's upper bound on the function, raised past the function's own rounding. */
  public Quadratic upperCut(Measurement measurement) {
    Reading reading = new Reading(measurement, function, box, inForce.lipschitzConstant());
    double span = inForce.lipschitzConstant() * box.diameter() * box.diameter();
    return cut(reading, -1).raisedBy(4 * Reading.ROUNDING * (reading.size + span));
  }

  /** The nearest evaluation that has this function's gradient. */
  public @Nullable Measurement nearest(double[] x) {
    Reading reading = readings.nearest(x);
    return reading == null ? null : reading.source;
  }

  /** A reading's lower bound if {@code sign} is 1, and its upper bound if it is -1. */
  private Quadratic cut(Reading reading, int sign) {
    double lipschitz = inForce.lipschitzConstant();
    return new Quadratic(
        reading.x,
        reading.value - sign * (reading.lostValue(lipschitz) + noise),
        reading.gradient,
        (sign > 0 ? inForce.lower() : inForce.upper()) - sign * reading.lostCurvature(lipschitz));
  }

  /** The reading whose lower bound on {@code sign} times the function is highest above a floor. */
  private @Nullable Reading extreme(
      double[] x, int sign, Curvature range, double slack, double floor) {
    if (unbounded) {
      return null;
    }
    double curvature = sign > 0 ? range.lower() : -range.upper();
    double lipschitz = range.lipschitzConstant();
    class Highest implements ReadingTree.Visitor {
      @Nullable Reading found;
      double level = floor + slack;
      double squared;

      @Override
      public boolean skips(ReadingTree.Cell cell) {
        double plane = plane(cell.pivot);
        return cell.highestCut(sign, plane, Math.sqrt(squared), curvature) < level;
      }

      @Override
      public void accept(Reading reading) {
        double value = plane(reading) + curvature * squared / 2;
        if (value > level) {
          value -= reading.lostValue(lipschitz) + reading.lostCurvature(lipschitz) * squared / 2;
          if (value > level) {
            level = value;
            found = reading;
          }
        }
      }

      /** A reading's tangent plane at x; also sets the squared distance. */
      private double plane(Reading reading) {
        double rise = 0;
        double distances = 0;
        for (int i = 0; i < x.length; i++) {
          double step = x[i] - reading.x[i];
          rise += reading.gradient[i] * step;
          distances += step * step;
        }
        squared = distances;
        return sign * (reading.value + rise);
      }
    }
    Highest search = new Highest();
    readings.visit(x, search);
    return search.found;
  }

  private void adoptCurvature() {
    Curvature need = watch.explaining();
    Curvature next =
        new Curvature(
            -upperEnd(-inForce.lower(), -need.lower(), stated.hasLower()),
            upperEnd(inForce.upper(), need.upper(), stated.hasUpper()),
            need.holdsEverywhere());
    boolean noisier = watch.noise() > noise && !keepStated;
    // The upper end enters a lower bound only through the error of finite differences.
    if (noisier
        || watch.hasOverflowed() != unbounded
        || next.holdsEverywhere() != inForce.holdsEverywhere()
        || next.lower() != inForce.lower()
        || (next.upper() != inForce.upper()
            && readings.all().stream().anyMatch(reading -> reading.source.steps.length > 0))) {
      revision++;
    }
    inForce = next;
    unbounded = watch.hasOverflowed();
    noise = noisier ? SAFETY * watch.noise() : noise;
  }

  private double upperEnd(double current, double need, boolean isStated) {
    if (!isStated) {
      return current < LEAST_SAFETY * need ? SAFETY * need : current;
    }
    return keepStated || need <= current
        ? current
        : need + RAISE * Math.max(Math.abs(need), need - current);
  }
}

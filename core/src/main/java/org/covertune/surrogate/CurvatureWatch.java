package org.covertune.surrogate;

import java.util.function.DoubleUnaryOperator;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.jspecify.annotations.Nullable;

/**
 * Checks pairs of readings against a function's curvature, and learns the ends that are not stated.
 *
 * <p>Take two readings a distance {@code r} apart. Along the segment between them the mean
 * curvature is {@code beta}, the change of slope over {@code r}. The trapezoid rule misses the
 * change of value by {@code alpha r^2 / 2}. A function with curvature in {@code c +- h} can join
 * them exactly when {@code h >= alpha + sqrt(alpha^2 + (beta - c)^2)}, and its gradient can then
 * differ from that of {@code c |x|^2 / 2} by at most {@code h r}. With one end stated, that end
 * must only be beyond {@code beta -+ alpha}. All of this holds on any convex domain.
 *
 * <p>If the range holds everywhere, the whole change of the gradient counts where {@code beta - c}
 * stands, and not only its part along the segment.
 */
final class CurvatureWatch {
  /** Points closer than this share of the diameter are the same point. */
  private static final double SAME_POINT = 1e-13;

  /** Up to this many readings, every pair is checked in full. */
  private static final int ALL_PAIRS = 1_000;

  /**
   * After that, a reading is checked in full against this many nearby ones. Against the rest, only
   * what the bound rests on is sure to be checked: that neither's lower cut is above the other.
   */
  private static final int NEARBY_PAIRS = 200;

  private final Curvature stated;
  private final double diameter;

  /** The stated range, widened just enough to explain every pair. */
  private Curvature needed;

  /** If an end is not stated, the least Lipschitz constant that explains every pair. */
  private double magnitude;

  /** The most that two values at one point have differed. */
  private double noise;

  private @Nullable Conflict conflict;
  private boolean overflowed;

  CurvatureWatch(Curvature stated, double diameter) {
    this.stated = stated;
    this.diameter = diameter;
    needed = stated;
    magnitude =
        Math.max(
            stated.hasLower() ? Math.abs(stated.lower()) : 0,
            stated.hasUpper() ? Math.abs(stated.upper()) : 0);
  }

  /** A finite range that explains every pair so far. Any conflict ends its holding everywhere. */
  Curvature explaining() {
    return new Curvature(
        stated.hasLower() ? needed.lower() : -magnitude,
        stated.hasUpper() ? needed.upper() : magnitude,
        stated.holdsEverywhere() && conflict == null);
  }

  double noise() {
    return noise;
  }

  /**
   * Whether some pair needs a curvature too large to compute with, so that no range explains it.
   */
  boolean hasOverflowed() {
    return overflowed;
  }

  @Nullable Conflict conflict() {
    return conflict;
  }

  /** Checks a reading against all in a tree. */
  void check(Reading reading, ReadingTree earlier) {
    boolean inFull = earlier.size() <= ALL_PAIRS || (stated.holdsEverywhere() && conflict == null);
    earlier.visit(reading.x, new Scan(reading, inFull ? Integer.MAX_VALUE : NEARBY_PAIRS));
  }

  /** Checks a reading against one that has no gradient. */
  void checkValue(Reading full, Reading bare) {
    double distance = Vectors.distance(full.x, bare.x);
    double rise = bare.value - new Quadratic(full.x, full.value, full.gradient, 0).at(bare.x);
    double tolerance = valueTolerance(full, bare) + gradientTolerance(full) * distance;
    if (distance <= SAME_POINT * diameter) {
      checkRepeat(full, bare, Math.abs(rise) - tolerance, 0);
      return;
    }
    double atMost = 2 * (rise + tolerance) / (distance * distance);
    double atLeast = 2 * (rise - tolerance) / (distance * distance);
    widen(full, bare, atMost, atLeast, center -> Math.max(atLeast - center, center - atMost));
  }

  /** Checks two readings, of which either may lack a gradient but not both. */
  void check(Reading earlier, Reading later) {
    if (earlier.hasGradient && later.hasGradient) {
      checkPair(earlier, later);
    } else {
      checkValue(earlier.hasGradient ? earlier : later, earlier.hasGradient ? later : earlier);
    }
  }

  /**
   * Checks a value against the least that several readings allow together, if the range holds
   * everywhere. The conflict names the one that matters most.
   */
  void checkBlend(Reading heaviest, Reading bare, double least) {
    if (conflict == null && least - bare.value > valueTolerance(heaviest, bare)) {
      conflict = conflict(heaviest, bare, new Curvature(stated.lower(), stated.upper()));
    }
  }

  private void checkPair(Reading a, Reading b) {
    double[] step = Vectors.plus(b.x, -1, a.x);
    double[] turn = Vectors.plus(b.gradient, -1, a.gradient);
    double distance = Vectors.norm(step);
    double squared = distance * distance;
    double slack = gradientTolerance(a) + gradientTolerance(b);
    double bending = Vectors.dot(turn, step);
    double miss =
        Math.abs(b.value - a.value - Vectors.dot(a.gradient, step) - bending / 2)
            - valueTolerance(a, b)
            - slack * distance / 2;
    if (distance <= SAME_POINT * diameter) {
      checkRepeat(a, b, miss, Vectors.norm(turn) - slack);
      return;
    }
    double alpha = 2 * Math.max(0, miss) / squared;
    double beta = bending / squared;
    double blur = slack / distance;
    widen(
        a,
        b,
        beta + blur - alpha,
        beta - blur + alpha,
        center -> {
          double off = Math.max(0, Math.abs(beta - center) - blur);
          double across = Vectors.norm(Vectors.plus(turn, -center, step)) / distance - blur;
          double turned = stated.holdsEverywhere() ? Math.max(off, across) : off;
          return Math.max(alpha + Math.sqrt(alpha * alpha + turned * turned), across);
        });
  }

  private void checkRepeat(Reading a, Reading b, double valueExcess, double gradientExcess) {
    if (valueExcess > 0 || gradientExcess > 0) {
      noise = Math.max(noise, valueExcess);
      conflict = conflict(a, b, Curvature.unknown());
    }
  }

  /**
   * Widens the range until it reaches down to {@code atMost}, up to {@code atLeast}, and, if both
   * ends are stated, as far from its centre as {@code halfWidth} says.
   */
  private void widen(
      Reading a, Reading b, double atMost, double atLeast, DoubleUnaryOperator halfWidth) {
    boolean bothStated = stated.hasLower() && stated.hasUpper();
    double lower = needed.lower();
    double upper = needed.upper();
    double size = magnitude;
    if (!bothStated || stated.lower() != -stated.upper()) {
      lower = Math.min(lower, atMost);
      upper = Math.max(upper, atLeast);
    }
    if (bothStated) {
      double center = (lower + upper) / 2;
      double half = halfWidth.applyAsDouble(center);
      if (!(half <= (upper - lower) / 2)) {
        lower = Math.min(lower, center - half);
        upper = Math.max(upper, center + half);
      }
    } else {
      size = Math.max(size, halfWidth.applyAsDouble(0));
    }
    if (overflows(needed.lower(), lower)
        || overflows(needed.upper(), upper)
        || overflows(magnitude, size)) {
      overflowed = true;
      if (stated.hasLower() || stated.hasUpper()) {
        conflict = conflict(a, b, Curvature.unknown());
      }
      return;
    }
    magnitude = size;
    if (lower < needed.lower() || upper > needed.upper()) {
      needed = new Curvature(lower, upper, stated.holdsEverywhere());
      conflict = conflict(a, b, needed);
    }
  }

  private static boolean overflows(double before, double after) {
    return after != before && !Double.isFinite(after * after);
  }

  private static Conflict conflict(Reading a, Reading b, Curvature needed) {
    return new Conflict(
        Math.min(a.source.trial, b.source.trial), Math.max(a.source.trial, b.source.trial), needed);
  }

  private double valueTolerance(Reading a, Reading b) {
    return a.valueTolerance(b, lipschitz());
  }

  private double gradientTolerance(Reading reading) {
    return reading.gradientError(lipschitz());
  }

  private double lipschitz() {
    return explaining().lipschitzConstant();
  }

  /** Passes pairs and whole cells by a cheap sufficient test, and checks the rest in full. */
  private final class Scan implements ReadingTree.Visitor {
    private final Reading reading;
    private double center;
    private double half;
    private int fullChecksLeft;

    // The last comparison: squared distance, trapezoid miss, and squared change of gradient.
    private double squared;
    private double miss;
    private double turned;

    Scan(Reading reading, int fullChecks) {
      this.reading = reading;
      fullChecksLeft = fullChecks;
      refresh();
    }

    @Override
    public boolean skips(ReadingTree.Cell cell) {
      compare(cell.pivot);
      double distance = Math.sqrt(squared);
      double nearest = distance - cell.radius;
      if (nearest <= 0) {
        return false;
      }
      double worstMiss =
          miss
              + cell.valueSpread
              + (cell.turn(reading, cell.bend) * cell.radius
                      + cell.gradientSpread * (distance + cell.radius))
                  / 2;
      double worstTurn =
          Math.sqrt(turned) + cell.gradientSpread + Math.abs(center - cell.bend) * cell.radius;
      return passes(nearest * nearest, worstMiss, worstTurn * worstTurn)
          || (fullChecksLeft <= 0 && lowerCutsHold(cell, distance));
    }

    @Override
    public void accept(Reading other) {
      fullChecksLeft--;
      compare(other);
      if (!passes(squared, miss, turned)) {
        checkPair(other, reading);
        refresh();
      }
    }

    /**
     * Whether the reading's lower cut is below all the cell's values, and theirs below its value.
     */
    private boolean lowerCutsHold(ReadingTree.Cell cell, double distance) {
      double lower = center - half;
      Reading pivot = cell.pivot;
      Quadratic own = new Quadratic(reading.x, reading.value, reading.gradient, lower);
      double clearance =
          pivot.value
              - own.at(pivot.x)
              - cell.valueSpread
              - cell.radius
                  * (cell.turn(reading, lower) + Math.max(0, lower - cell.bend) * cell.radius / 2);
      double plane = new Quadratic(pivot.x, pivot.value, pivot.gradient, 0).at(reading.x);
      double tolerance = valueTolerance(reading, pivot);
      return clearance >= -tolerance
          && cell.highestCut(1, plane, distance, lower) <= reading.value + tolerance;
    }

    private boolean passes(double squaredDistance, double valueMiss, double squaredTurn) {
      double room = half * squaredDistance - 4 * valueMiss;
      return room >= 0 && squaredTurn <= half * room;
    }

    private void compare(Reading other) {
      double distances = 0;
      double trapezoid = 0;
      double turns = 0;
      for (int i = 0; i < reading.x.length; i++) {
        double step = reading.x[i] - other.x[i];
        double turn = reading.gradient[i] - other.gradient[i] - center * step;
        distances += step * step;
        trapezoid += (reading.gradient[i] + other.gradient[i]) * step;
        turns += turn * turn;
      }
      squared = distances;
      miss = Math.abs(reading.value - other.value - trapezoid / 2);
      turned = turns;
    }

    private void refresh() {
      Curvature range = explaining();
      center = (range.lower() + range.upper()) / 2;
      // With the lenience, a function that attains its constant stays on the cheap path.
      half = (range.upper() - range.lower()) / 2 + Reading.LENIENCE * range.lipschitzConstant();
    }
  }
}

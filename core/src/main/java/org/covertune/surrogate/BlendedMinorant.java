package org.covertune.surrogate;

import java.util.List;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.jspecify.annotations.Nullable;

/**
 * The lowest function of a given curvature that passes through some readings.
 *
 * <p>If the range holds everywhere and is {@code M} wide, a function lies above each reading's cut
 * by at least {@code |its gradient - the cut's|^2 / (2M)}. One gradient cannot be near those of
 * several cuts, so the function lies above their kinks, and a {@link Blend} says by how much. If
 * the range holds on the domain alone, this is just the highest cut. docs/method.md derives it.
 *
 * <p>It remembers its last search, so it must not outlive a change to the readings.
 */
final class BlendedMinorant implements Minorant {
  /** A search gives this many times the readings that one blend can rest on. */
  private static final int GATHERED = 3;

  private static final int MOST_GATHERED = 32;

  /** A search serves other points within this share of its reach. */
  private static final double CLOSE = 0.3;

  /** The curvature of its cuts. */
  final double curvature;

  /** One over the width of a range that holds everywhere; else 0. */
  private final double surcharge;

  private final Curvature range;
  private final double lipschitz;
  private final ReadingTree readings;
  private final int sign;
  private final double lostCurvature;
  private final double noise;

  // The readings of the last search, where it was made, and how far the last of them is from there.
  private List<Reading> gathered = List.of();
  private double[] gatheredAt = new double[0];
  private double reach;

  /**
   * @param sign -1 to bound the function's negative
   * @param lostCurvature what every cut gives up for its gradient's error
   * @param noise what every cut gives up in value besides
   */
  BlendedMinorant(
      ReadingTree readings, int sign, Curvature range, double lostCurvature, double noise) {
    this.readings = readings;
    this.sign = sign;
    this.range = range;
    this.lostCurvature = lostCurvature;
    this.noise = noise;
    lipschitz = range.lipschitzConstant();
    curvature = (sign > 0 ? range.lower() : -range.upper()) - lostCurvature;
    surcharge =
        range.holdsEverywhere() && range.lower() < range.upper()
            ? 1 / (range.upper() - range.lower() + lostCurvature)
            : 0;
  }

  /** One reading's cut, lowered for the error of its gradient. */
  Quadratic cut(Reading reading) {
    return cut(reading, sign);
  }

  private Quadratic cut(Reading reading, int side) {
    return new Quadratic(
        reading.x,
        side * reading.value - reading.lostValue(lipschitz, lostCurvature) - noise,
        side > 0 ? reading.gradient : Vectors.scaled(-1, reading.gradient),
        (side > 0 ? range.lower() : -range.upper()) - lostCurvature);
  }

  @Override
  public double surcharge() {
    return surcharge;
  }

  @Override
  public double lipschitz() {
    return lipschitz;
  }

  /** Only a range that holds everywhere has its upper end checked against every reading. */
  @Override
  public boolean isSlackIn(Subbox box) {
    if (range.holdsEverywhere()) {
      for (Reading reading : gather(box.center)) {
        if (sign * reading.value < 0) {
          Quadratic negated = cut(reading, -sign);
          if (negated.at(box.center) > 0 && box.least(negated) > 0) {
            return true;
          }
        }
      }
    }
    return false;
  }

  @Override
  public @Nullable Quadratic tangent(double[] x) {
    Blend blend = near(x);
    return blend == null ? null : complete(blend, x);
  }

  @Override
  public @Nullable Quadratic over(Subbox box, double hopeless, double enough) {
    Blend blend = near(box.center);
    return blend == null ? null : over(blend, box, hopeless, enough);
  }

  /**
   * The same from a blend near the box's centre, which is left with the weights of a cut that is
   * enough.
   */
  Quadratic over(Blend blend, Subbox box, double hopeless, double enough) {
    Quadratic atCenter = blend.highestAtCenter();
    if (box.least(atCenter, surcharge) >= enough) {
      return atCenter;
    }
    atCenter = complete(blend, box.center, atCenter);
    return atCenter.value > hopeless ? blend.highestOver(box, atCenter, enough) : atCenter;
  }

  /** A blend of the cuts that are high at {@code x}; null without readings. */
  @Nullable Blend near(double[] x) {
    return gather(x).isEmpty() ? null : new Blend(this, x, gathered);
  }

  /** The readings whose cuts are highest at {@code x}, or at a point close to it. */
  private List<Reading> gather(double[] x) {
    if (gathered.isEmpty() || Vectors.distance(x, gatheredAt) > CLOSE * reach) {
      gathered = highest(x, new double[x.length], 0, Double.NEGATIVE_INFINITY);
      gatheredAt = x;
      reach = gathered.isEmpty() ? 0 : Vectors.distance(x, gathered.get(gathered.size() - 1).x);
    }
    return gathered;
  }

  /** Adds readings until none can raise the blend at {@code x}. */
  Quadratic complete(Blend blend, double[] x) {
    return complete(blend, x, blend.highestAtCenter());
  }

  private Quadratic complete(Blend blend, double[] x, Quadratic last) {
    boolean hasGrown = false;
    if (readings.size() > gathered.size()) {
      for (Reading reading : highest(x, last.gradient, surcharge, last.value)) {
        hasGrown |= blend.add(reading);
      }
    }
    return hasGrown ? complete(blend, x) : last;
  }

  /** What one reading says of the function at {@code x}, if it has the given gradient there. */
  double bound(Reading reading, double[] x, double[] gradient) {
    return new HighestBounds(x, gradient, sign, curvature, surcharge).of(reading);
  }

  private List<Reading> highest(double[] x, double[] gradient, double charge, double floor) {
    int count = Math.min(GATHERED * (x.length + 1), MOST_GATHERED);
    return new HighestBounds(x, gradient, sign, curvature, charge).search(readings, count, floor);
  }
}

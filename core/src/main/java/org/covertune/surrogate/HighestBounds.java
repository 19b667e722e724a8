package org.covertune.surrogate;

import java.util.Arrays;
import java.util.List;

/**
 * Finds the readings that bound a function highest at a point, if it has a given gradient there. A
 * reading's bound is its cut, plus half the surcharge times the squared difference of the
 * gradients.
 */
final class HighestBounds implements ReadingTree.Visitor {
  private final double[] x;
  private final double[] gradient;
  private final int sign;
  private final double curvature;
  private final double surcharge;

  // The highest so far, in falling order, and the level that another must beat.
  private Reading[] found = new Reading[0];
  private double[] bounds = new double[0];
  private int size;
  private double level;

  /** The gradient and the cuts' curvature are those of {@code sign} times the function. */
  HighestBounds(double[] x, double[] gradient, int sign, double curvature, double surcharge) {
    this.x = x;
    this.gradient = gradient;
    this.sign = sign;
    this.curvature = curvature;
    this.surcharge = surcharge;
  }

  /** Up to {@code count} readings whose bound is above a floor, the highest first. */
  List<Reading> search(ReadingTree readings, int count, double floor) {
    found = new Reading[count];
    bounds = new double[count];
    size = 0;
    level = floor;
    readings.visit(x, this);
    return Arrays.asList(found).subList(0, size);
  }

  double of(Reading reading) {
    double rise = 0;
    double missed = 0;
    for (int i = 0; i < x.length; i++) {
      double step = x[i] - reading.x[i];
      double slope = sign * reading.gradient[i];
      double miss = gradient[i] - slope - curvature * step;
      rise += step * (slope + curvature * step / 2);
      missed += miss * miss;
    }
    return sign * reading.value + rise + surcharge * missed / 2;
  }

  /** Each reading is the pivot's paraboloid plus an error, which the cell's spreads bound. */
  @Override
  public boolean skips(ReadingTree.Cell cell) {
    Reading pivot = cell.pivot;
    double bend = sign * cell.bend;
    double paraboloid = sign * pivot.value;
    double squared = 0;
    double along = 0;
    double missed = 0;
    for (int i = 0; i < x.length; i++) {
      double step = x[i] - pivot.x[i];
      double miss = gradient[i] - sign * pivot.gradient[i] - bend * step;
      paraboloid += step * (sign * pivot.gradient[i] + bend * step / 2);
      squared += step * step;
      along += miss * step;
      missed += miss * miss;
    }
    double excess = bend - curvature;
    double share = excess * surcharge;
    double fall = excess * (1 - share);
    double miss = Math.sqrt(missed);
    double farthest = Math.sqrt(squared) + cell.radius;
    double kindest = fall < 0 ? farthest : Math.max(0, farthest - 2 * cell.radius);
    return paraboloid
            + cell.valueSpread
            + Math.abs(1 - share) * cell.gradientSpread * farthest
            + share * along
            + Math.abs(share) * miss * cell.radius
            - fall * kindest * kindest / 2
            + surcharge * (miss + cell.gradientSpread) * (miss + cell.gradientSpread) / 2
        < level;
  }

  @Override
  public void accept(Reading reading) {
    double bound = of(reading);
    if (bound > level) {
      int at = size == found.length ? size - 1 : size++;
      for (; at > 0 && bounds[at - 1] < bound; at--) {
        found[at] = found[at - 1];
        bounds[at] = bounds[at - 1];
      }
      found[at] = reading;
      bounds[at] = bound;
      level = size == found.length ? bounds[size - 1] : level;
    }
  }
}

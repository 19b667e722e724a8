package org.covertune.strategy.regression;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.covertune.coordinates.Axis;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.GaussianProcess;

/**
 * Distances between points, along each axis in a length of its own. Immutable.
 *
 * <p>A variable that applies at only one of two points puts them half a width apart, whatever its
 * value. For that to be a distance, its values lie on an arc around the points that lack it, as in
 * Swersky et al., "Raiders of the Lost Architecture", 2014.
 */
final class Metric {
  private final boolean[] isCategorical;
  private final boolean[] isInteger;
  private final int[] reals;
  private final double[] widths;
  private final double[] middle;

  /** NaN for a variable that always applies. */
  private final double[] idle;

  private final double[] inverses;

  /** With the width of the box for each length. */
  Metric(CoordinateMap coordinates) {
    Bounds box = coordinates.region().box();
    middle = box.center();
    idle = coordinates.axes().stream().mapToDouble(Axis::idle).toArray();
    isCategorical = new boolean[box.dimension()];
    isInteger = new boolean[box.dimension()];
    widths = IntStream.range(0, box.dimension()).mapToDouble(box::width).toArray();
    inverses = Arrays.stream(widths).map(width -> 1 / width).toArray();
    for (int i = 0; i < widths.length; i++) {
      isCategorical[i] = coordinates.axes().get(i).variable().isCategorical();
      isInteger[i] = coordinates.axes().get(i).variable().isDiscrete();
    }
    reals = IntStream.range(0, widths.length).filter(i -> !isInteger[i]).toArray();
  }

  private Metric(Metric other, double[] shares) {
    isCategorical = other.isCategorical;
    isInteger = other.isInteger;
    reals = other.reals;
    widths = other.widths;
    middle = other.middle;
    idle = other.idle;
    inverses = new double[widths.length];
    Arrays.setAll(inverses, i -> 1 / (shares[i] * widths[i]));
  }

  /** With each length such a share of its width. */
  Metric withLengths(double[] shares) {
    return new Metric(this, shares);
  }

  int dimension() {
    return widths.length;
  }

  boolean applies(int axis, double[] point) {
    return point[axis] != idle[axis];
  }

  /** How many axes apply at a point. */
  int applying(double[] point) {
    int count = 0;
    for (int i = 0; i < widths.length; i++) {
      count += applies(i, point) ? 1 : 0;
    }
    return count;
  }

  /** How many of them have an order, as choices do not. */
  int ordered(double[] point) {
    return (int)
        IntStream.range(0, widths.length)
            .filter(i -> !isCategorical[i] && applies(i, point))
            .count();
  }

  /** The axes of the variables that are not discrete. */
  int[] reals() {
    return reals.clone();
  }

  /** Whether some variables are real, and some are not. */
  boolean isMixed() {
    return reals.length > 0 && reals.length < widths.length;
  }

  boolean sharesChoices(double[] a, double[] b) {
    return agree(isCategorical, a, b);
  }

  /** Choices and steps count as integers. */
  boolean sharesIntegers(double[] a, double[] b) {
    return agree(isInteger, a, b);
  }

  private static boolean agree(boolean[] counts, double[] a, double[] b) {
    return IntStream.range(0, counts.length).noneMatch(i -> counts[i] && a[i] != b[i]);
  }

  /** Two choices are half a width apart, whichever they are. */
  double gap(int axis, double[] a, double[] b) {
    double gap = Math.abs(a[axis] - b[axis]);
    if (gap == 0 || (Double.isNaN(idle[axis]) && !isCategorical[axis])) {
      return inverses[axis] * gap;
    } else if (isCategorical[axis] || a[axis] == idle[axis] || b[axis] == idle[axis]) {
      return inverses[axis] * (widths[axis] / 2);
    }
    double s = (a[axis] - middle[axis]) / widths[axis];
    double t = (b[axis] - middle[axis]) / widths[axis];
    return inverses[axis] * gap / Math.sqrt((1 + s * s) * (1 + t * t));
  }

  /**
   * The slopes of a process's log likelihood by the logarithms of the lengths, and a last entry of
   * 0.
   *
   * @param inverse the lower triangle of the inverse of its points' covariance
   */
  double[] slopes(
      GaussianProcess process,
      List<double[]> points,
      double[] weights,
      double variance,
      double[][] inverse) {
    double[] slopes = new double[widths.length + 1];
    for (int i = 0; i < weights.length; i++) {
      double[] point = points.get(i);
      for (int j = 0; j < i; j++) {
        double pull = (weights[i] * weights[j] / variance - inverse[i][j]) * process.slope(i, j);
        double[] other = points.get(j);
        for (int axis = 0; axis < widths.length; axis++) {
          double gap = gap(axis, point, other);
          slopes[axis] += pull * gap * gap;
        }
      }
    }
    return slopes;
  }

  double squared(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < widths.length; i++) {
      double gap = gap(i, a, b);
      sum += gap * gap;
    }
    return sum;
  }

  /** The nearest to a point first. */
  List<Site> byDistance(List<Site> sites, double[] point) {
    return sites.stream()
        .map(site -> Map.entry(site, squared(site.point(), point)))
        .sorted(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .toList();
  }

  /** A bowl that is 0 in the middle of the box, and 1 in its corners. Choices have no middle. */
  double bowl(double[] point) {
    double sum = 0;
    for (int i = 0; i < widths.length; i++) {
      double offset = isCategorical[i] ? 0 : 2 * (point[i] - middle[i]) / widths[i];
      sum += offset * offset;
    }
    return sum / applying(point);
  }

  /**
   * Moves a point this share of the way to another, in place. Its choices stay, and so does what
   * applies.
   */
  void moveToward(double[] point, double[] other, double share) {
    for (int i = 0; i < widths.length; i++) {
      point[i] +=
          isCategorical[i] || !applies(i, point) || !applies(i, other)
              ? 0
              : share * (other[i] - point[i]);
    }
  }
}

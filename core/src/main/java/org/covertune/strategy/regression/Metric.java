package org.covertune.strategy.regression;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.problem.geometry.Bounds;

/** Distances between points, along each axis in a length of its own. Immutable. */
final class Metric {
  private final boolean[] isCategorical;
  private final double[] widths;
  private final double[] middle;
  private final double[] inverses;

  /** With the width of the box for each length. */
  Metric(CoordinateMap coordinates) {
    Bounds box = coordinates.region().box();
    middle = box.center();
    isCategorical = new boolean[box.dimension()];
    widths = IntStream.range(0, box.dimension()).mapToDouble(box::width).toArray();
    inverses = Arrays.stream(widths).map(width -> 1 / width).toArray();
    for (int i = 0; i < widths.length; i++) {
      isCategorical[i] = coordinates.axes().get(i).variable().isCategorical();
    }
  }

  private Metric(Metric other, double[] shares) {
    isCategorical = other.isCategorical;
    widths = other.widths;
    middle = other.middle;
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

  /** Two choices are half a width apart, whichever they are. */
  double gap(int axis, double[] a, double[] b) {
    double gap = Math.abs(a[axis] - b[axis]);
    return inverses[axis] * (isCategorical[axis] && gap > 0 ? widths[axis] / 2 : gap);
  }

  double squared(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < widths.length; i++) {
      double gap = gap(i, a, b);
      sum += gap * gap;
    }
    return sum;
  }

  /** A bowl that is 0 in the middle of the box, and 1 in its corners. Choices have no middle. */
  double bowl(double[] point) {
    double sum = 0;
    for (int i = 0; i < widths.length; i++) {
      double offset = isCategorical[i] ? 0 : 2 * (point[i] - middle[i]) / widths[i];
      sum += offset * offset;
    }
    return sum / widths.length;
  }

  /** Moves a point this share of the way to another, in place. Its choices stay. */
  void moveToward(double[] point, double[] other, double share) {
    for (int i = 0; i < widths.length; i++) {
      point[i] += isCategorical[i] ? 0 : share * (other[i] - point[i]);
    }
  }
}

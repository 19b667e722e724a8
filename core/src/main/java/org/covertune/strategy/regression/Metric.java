package org.covertune.strategy.regression;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.numerics.Bounds;

/** Distances between points, along each axis in a length of its own. Immutable. */
final class Metric {
  private final boolean[] isCategorical;
  private final boolean[] isInteger;
  private final int[] reals;
  private final double[] widths;
  private final double[] middle;
  private final double[] inverses;

  /** With the width of the box for each length. */
  Metric(CoordinateMap coordinates) {
    Bounds box = coordinates.region().box();
    middle = box.center();
    isCategorical = new boolean[box.dimension()];
    isInteger = new boolean[box.dimension()];
    widths = IntStream.range(0, box.dimension()).mapToDouble(box::width).toArray();
    inverses = Arrays.stream(widths).map(width -> 1 / width).toArray();
    for (int i = 0; i < widths.length; i++) {
      isCategorical[i] = coordinates.axes().get(i).variable().isCategorical();
      isInteger[i] = coordinates.axes().get(i).variable().isInteger();
    }
    reals = IntStream.range(0, widths.length).filter(i -> !isInteger[i]).toArray();
  }

  private Metric(Metric other, double[] shares) {
    isCategorical = other.isCategorical;
    isInteger = other.isInteger;
    reals = other.reals;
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

  /** How many axes have an order, as choices do not. */
  int ordered() {
    return (int) IntStream.range(0, widths.length).filter(i -> !isCategorical[i]).count();
  }

  /** The axes of the variables that are neither integers nor choices. */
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

  /** Choices are integers too. */
  boolean sharesIntegers(double[] a, double[] b) {
    return agree(isInteger, a, b);
  }

  private static boolean agree(boolean[] counts, double[] a, double[] b) {
    return IntStream.range(0, counts.length).noneMatch(i -> counts[i] && a[i] != b[i]);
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

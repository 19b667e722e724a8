package org.covertune.env;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Vectors with a lower and an upper bound, possibly infinite, on each component. They are real
 * unless made by {@link #integers}.
 */
public final class Box implements Space {
  private static final long serialVersionUID = 1;

  private final double[] low;
  private final double[] high;

  private final boolean isInteger;

  private Box(double[] low, double[] high) {
    this(low, high, false);
  }

  private Box(double[] low, double[] high, boolean isInteger) {
    if (low.length != high.length) {
      throw new IllegalArgumentException(
          "A Box needs as many upper bounds as lower bounds, but has "
              + high.length
              + " and "
              + low.length);
    }
    for (int i = 0; i < low.length; i++) {
      if (!(low[i] <= high[i])) {
        throw new IllegalArgumentException(
            "A Box needs low <= high, but component " + i + " has " + low[i] + " and " + high[i]);
      }
    }
    this.low = low;
    this.high = high;
    this.isInteger = isInteger;
  }

  /** Returns a box with these bounds. */
  public static Box of(double[] low, double[] high) {
    return new Box(low.clone(), high.clone());
  }

  /** Returns a box of one component. */
  public static Box of(double low, double high) {
    return of(low, high, 1);
  }

  /** Returns a box of {@code size} components that share their bounds. */
  public static Box of(double low, double high, int size) {
    if (size < 1) {
      throw new IllegalArgumentException("A Box needs a size of at least 1, but has " + size);
    }
    double[] lows = new double[size];
    double[] highs = new double[size];
    Arrays.fill(lows, low);
    Arrays.fill(highs, high);
    return new Box(lows, highs);
  }

  /** Returns a box of {@code size} components with no bounds. */
  public static Box unbounded(int size) {
    return of(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, size);
  }

  /**
   * Returns the whole numbers within this box, whose bounds must be whole too. An action is rounded
   * to the nearest, and from halfway to the even one. {@code Box.of(0, 1, n).integers()} is
   * Gymnasium's {@code MultiBinary(n)}.
   */
  public Box integers() {
    for (int i = 0; i < low.length; i++) {
      if (low[i] != Math.rint(low[i]) || high[i] != Math.rint(high[i])) {
        throw new IllegalArgumentException(
            "A Box of integers needs whole bounds, but component %s has %s and %s"
                .formatted(i, low[i], high[i]));
      }
    }
    return new Box(low, high, true);
  }

  /** Whether it holds only whole numbers. */
  public boolean isInteger() {
    return isInteger;
  }

  static Box concatenate(List<Space> parts) {
    List<Box> boxes = parts.stream().map(Space::flatBounds).toList();
    return new Box(
        boxes.stream().flatMapToDouble(box -> Arrays.stream(box.low)).toArray(),
        boxes.stream().flatMapToDouble(box -> Arrays.stream(box.high)).toArray());
  }

  /** The number of components. */
  public int size() {
    return low.length;
  }

  /** The lower bound of a component. */
  public double low(int index) {
    return low[index];
  }

  /** The upper bound of a component. */
  public double high(int index) {
    return high[index];
  }

  @Override
  public Box flatBounds() {
    return this;
  }

  @Override
  public double[] flatten(Object value) {
    if (value instanceof double[] array && array.length == size()) {
      return array.clone();
    }
    if (value instanceof Number number && size() == 1) {
      return new double[] {number.doubleValue()};
    }
    throw new IllegalArgumentException(
        "A value of "
            + this
            + " is a double[] of length "
            + size()
            + ", not "
            + (value instanceof double[] array ? Arrays.toString(array) : value));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Box box
        && isInteger == box.isInteger
        && Arrays.equals(low, box.low)
        && Arrays.equals(high, box.high);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(low) + Arrays.hashCode(high);
  }

  @Override
  public String toString() {
    return "Box("
        + describe(low)
        + ", "
        + describe(high)
        + ", size "
        + size()
        + (isInteger ? ", integers)" : ")");
  }

  /** Bounds are mostly float32, whose shortest digits read better. */
  private static String describe(double[] bounds) {
    List<String> texts =
        Arrays.stream(bounds)
            .mapToObj(x -> (float) x == x ? Float.toString((float) x) : Double.toString(x))
            .toList();
    return texts.stream().distinct().count() == 1 ? texts.get(0) : texts.toString();
  }
}

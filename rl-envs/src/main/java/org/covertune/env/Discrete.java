package org.covertune.env;

/**
 * The {@code n} integers from {@code start}. An observation flattens to a one-hot vector; an action
 * is an array of one number, the integer itself.
 */
public record Discrete(int n, int start) implements Space {
  /** Checks that there is something to choose. */
  public Discrete {
    if (n < 1) {
      throw new IllegalArgumentException("A Discrete space needs at least 1 value, but has " + n);
    }
  }

  /** Returns the integers from 0 to {@code n - 1}. */
  public static Discrete of(int n) {
    return new Discrete(n, 0);
  }

  /** Whether the number is one of this space's integers. */
  public boolean contains(double value) {
    return value == Math.rint(value) && value >= start && value - start < n;
  }

  @Override
  public Box flatBounds() {
    return Box.of(0, 1, n);
  }

  @Override
  public double[] flatten(Object value) {
    if (!(value instanceof Number number && contains(number.doubleValue()))) {
      throw new IllegalArgumentException(value + " is not a value of " + this);
    }
    double[] oneHot = new double[n];
    oneHot[number.intValue() - start] = 1;
    return oneHot;
  }

  @Override
  public String toString() {
    return "Discrete(" + n + (start == 0 ? "" : ", start " + start) + ")";
  }
}

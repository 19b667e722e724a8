package org.covertune.numerics;

import java.math.BigDecimal;

/**
 * Evenly spaced values. They are counted off in decimals, so that three steps of 0.1 make 0.3.
 * Immutable.
 */
public final class Grid {
  /** As a share of a step, the rounding that a value of the grid may have suffered. */
  private static final double ROUNDING = 1e-6;

  private final double first;
  private final double step;
  private final double upper;
  private final BigDecimal decimalFirst;
  private final BigDecimal decimalStep;
  private final boolean isWhole;
  private final long size;

  /** From the first value, as far as the upper bound allows. */
  public Grid(double first, double step, double upper) {
    this.first = first + 0.0;
    this.step = step;
    this.upper = upper;
    decimalFirst = BigDecimal.valueOf(first);
    decimalStep = BigDecimal.valueOf(step);
    isWhole = first == Math.rint(first) && step == Math.rint(step);
    BigDecimal room = BigDecimal.valueOf(upper).subtract(decimalFirst);
    BigDecimal leeway = BigDecimal.valueOf(isWhole ? 0 : ROUNDING * step);
    size = 1 + room.add(leeway).divideToIntegralValue(decimalStep).longValue();
  }

  /** How many values it has. */
  public long size() {
    return size;
  }

  public double step() {
    return step;
  }

  /** The value after so many steps. */
  public double value(long index) {
    return Math.min(
        upper,
        isWhole
            ? first + index * step
            : decimalFirst.add(decimalStep.multiply(BigDecimal.valueOf(index))).doubleValue());
  }

  public double last() {
    return value(size - 1);
  }

  /** That of the nearest value. */
  public long index(double number) {
    return Math.max(0, Math.min(size - 1, Math.round((number - first) / step)));
  }

  public double nearest(double number) {
    return value(index(number));
  }

  /** The value from which a number differs only by rounding; the number if there is none. */
  public double restore(double number) {
    double nearest = nearest(number);
    return Math.abs(nearest - number) <= ROUNDING * step ? nearest : number;
  }
}

package org.covertune.verify;

/**
 * A range that holds a real number. Every operation rounds outward. An end that is NaN says nothing
 * of the number, and fails every comparison.
 */
record Interval(double low, double high) {
  static final Interval ZERO = of(0);
  static final Interval HALF = of(0.5);
  static final Interval ONE = of(1);

  static Interval of(double exact) {
    return new Interval(exact, exact);
  }

  static Interval within(double size) {
    return new Interval(-size, size);
  }

  /** Java's logarithm is within one unit in the last place. */
  static Interval log(double x) {
    double log = StrictMath.log(x);
    return outward(log - Math.ulp(log), log + Math.ulp(log));
  }

  Interval plus(Interval other) {
    if (isZero() || other.isZero()) {
      return isZero() ? other : this;
    }
    double least = low + other.low;
    double most = high + other.high;
    // A sum that comes out as 0 is exact.
    return least == 0 && most == 0 ? ZERO : outward(least, most);
  }

  Interval negated() {
    return new Interval(-high, -low);
  }

  Interval minus(Interval other) {
    return plus(other.negated());
  }

  Interval times(Interval other) {
    return isZero() || other.isZero()
        ? ZERO
        : around(low * other.low, low * other.high, high * other.low, high * other.high);
  }

  Interval over(Interval other) {
    return other.low > 0 || other.high < 0
        ? around(low / other.low, low / other.high, high / other.low, high / other.high)
        : of(Double.NaN);
  }

  Interval squared() {
    Interval size = new Interval(Math.max(0, Math.max(low, -high)), size());
    return size.times(size);
  }

  /** The number's absolute value is at most this. */
  double size() {
    return Math.max(-low, high);
  }

  double middle() {
    return low / 2 + high / 2;
  }

  private boolean isZero() {
    return low == 0 && high == 0;
  }

  private static Interval around(double a, double b, double c, double d) {
    return outward(
        Math.min(Math.min(a, b), Math.min(c, d)), Math.max(Math.max(a, b), Math.max(c, d)));
  }

  private static Interval outward(double low, double high) {
    return new Interval(Math.nextDown(low), Math.nextUp(high));
  }
}

package org.covertune.verify;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class IntervalTest {
  private final SplittableRandom random = new SplittableRandom(0);

  /** Products of the small ones underflow. */
  private double number() {
    int exponent = random.nextInt(4) == 0 ? random.nextInt(-560, 400) : random.nextInt(-3, 3);
    return random.nextInt(10) == 0 ? 0 : Math.scalb(random.nextDouble(-1, 1), exponent);
  }

  private Interval around(double x) {
    double other = random.nextBoolean() ? x : number();
    return new Interval(Math.min(x, other), Math.max(x, other));
  }

  private static void assertHolds(Interval range, BigDecimal exact) {
    assertThat(exact).isBetween(new BigDecimal(range.low()), new BigDecimal(range.high()));
  }

  @Test
  void everyOperationHoldsTheExactResult() {
    for (int i = 0; i < 3_000; i++) {
      double x = number();
      double y = random.nextInt(10) == 0 ? -x : number();
      Interval a = around(x);
      Interval b = around(y);
      BigDecimal p = new BigDecimal(x);
      BigDecimal q = new BigDecimal(y);
      assertHolds(a.plus(b), p.add(q));
      assertHolds(a.minus(b), p.subtract(q));
      assertHolds(a.times(b), p.multiply(q));
      assertHolds(a.squared(), p.multiply(p));
      if (b.low() > 0 || b.high() < 0) {
        assertHolds(a.over(b), p.divide(q, new MathContext(60)));
      } else {
        assertThat(a.over(b).low()).isNaN();
      }
    }
  }

  @Test
  void aLogarithmHoldsItsTrueValue() {
    assertHolds(Interval.log(2), new BigDecimal("0.693147180559945309417232121458"));
    assertHolds(Interval.log(10), new BigDecimal("2.302585092994045684017991454684"));
  }

  @Test
  void anOverflowIsNoBound() {
    Interval huge = Interval.of(1e300).squared();
    assertThat(huge.minus(huge).low() > 0).isFalse();
  }
}

package org.covertune.env;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

class PortableMathTest {
  @Test
  void staysNearStrictMathAtEveryScale() {
    assertThat(worstError(PortableMath::sin, StrictMath::sin)).isLessThan(5e-16);
    assertThat(worstError(PortableMath::cos, StrictMath::cos)).isLessThan(5e-16);
    assertThat(worstError(PortableMath::tanh, StrictMath::tanh)).isLessThan(5e-16);
  }

  @Test
  void handlesTheEnds() {
    assertThat(PortableMath.tanh(Double.NaN)).isNaN();
    assertThat(PortableMath.sin(Double.POSITIVE_INFINITY)).isNaN();
    assertThat(PortableMath.tanh(Double.NEGATIVE_INFINITY)).isEqualTo(-1);
    assertThat(PortableMath.tanh(Math.nextDown(20.0))).isEqualTo(1);
    assertThat(PortableMath.tanh(Math.nextUp(-20.0))).isEqualTo(-1);
    assertThat(PortableMath.tanh(0)).isZero();
    assertThat(PortableMath.cos(0)).isEqualTo(1);
  }

  @Test
  void tanhNeverLeavesItsRange() {
    double[] values = new SplittableRandom(1).doubles(200_000, 15, 21).toArray();
    double largest = 0;
    for (double x : values) {
      largest = Math.max(largest, PortableMath.tanh(x));
    }
    assertThat(largest).isEqualTo(1);
  }

  private static double worstError(DoubleUnaryOperator ours, DoubleUnaryOperator strict) {
    SplittableRandom random = new SplittableRandom(1);
    double worst = 0;
    for (int i = 0; i < 500_000; i++) {
      double x = Math.scalb(random.nextDouble(-1, 1), random.nextInt(-12, 18));
      worst = Math.max(worst, Math.abs(ours.applyAsDouble(x) - strict.applyAsDouble(x)));
    }
    return worst;
  }
}

package org.covertune.verify;

import java.util.Arrays;

/** The function {@code value + slope . (u - point) + curvature / 2 * |u - point|^2}. */
@SuppressWarnings("ArrayRecordComponent") // Never written.
record Cut(Interval[] point, Interval value, Interval[] slope, Interval curvature) {
  static Interval[] exactly(double[] numbers) {
    return Arrays.stream(numbers).mapToObj(Interval::of).toArray(Interval[]::new);
  }

  /** The same function, written around another point. */
  Cut around(Interval[] anchor) {
    Interval there = value;
    Interval[] turned = new Interval[anchor.length];
    for (int j = 0; j < anchor.length; j++) {
      Interval step = anchor[j].minus(point[j]);
      Interval turn = curvature.times(step);
      there = there.plus(step.times(slope[j].plus(turn.times(Interval.HALF))));
      turned[j] = slope[j].plus(turn);
    }
    return new Cut(anchor, there, turned, curvature);
  }

  Cut times(Interval factor) {
    Interval[] scaled = new Interval[slope.length];
    Arrays.setAll(scaled, j -> slope[j].times(factor));
    return new Cut(point, value.times(factor), scaled, curvature.times(factor));
  }

  /** Both must be written around one point. */
  Cut plus(Cut other) {
    Interval[] sum = new Interval[slope.length];
    Arrays.setAll(sum, j -> slope[j].plus(other.slope[j]));
    return new Cut(point, value.plus(other.value), sum, curvature.plus(other.curvature));
  }

  /** The function {@code this(u + shift) - upper / 2 * |shift|^2}. */
  Cut shifted(Interval[] shift, double upper) {
    Interval[] moved = new Interval[point.length];
    Arrays.setAll(moved, j -> point[j].minus(shift[j]));
    Interval squared =
        Arrays.stream(shift).map(Interval::squared).reduce(Interval.ZERO, Interval::plus);
    Interval price = squared.times(Interval.of(upper)).times(Interval.HALF);
    return new Cut(moved, value.minus(price), slope, curvature);
  }
}

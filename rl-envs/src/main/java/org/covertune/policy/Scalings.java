package org.covertune.policy;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy.Scaling;

/** Maps observations to about [-1, 1], and [-1, 1] to actions. */
final class Scalings {
  /** Environments write "no bound" as 1e10 or as the largest float as often as infinity. */
  private static final double LARGEST_BOUND = 1e6;

  /** A spread below this share of the size is rounding noise on a constant. */
  private static final double LEAST_SPREAD = 1e-8;

  private Scalings() {}

  static boolean isBounded(Box box) {
    return IntStream.range(0, box.size()).allMatch(i -> isBounded(box, i));
  }

  private static boolean isBounded(Box box, int i) {
    return Math.abs(box.low(i)) < LARGEST_BOUND && Math.abs(box.high(i)) < LARGEST_BOUND;
  }

  /** Maps each bounded component onto [-1, 1], and leaves the others. */
  static Scaling fromBounds(Box box) {
    Scaling inverse = toBounds(box);
    double[] scale = inverse.scale();
    double[] shift = inverse.shift();
    for (int i = 0; i < scale.length; i++) {
      scale[i] = scale[i] > 0 ? 1 / scale[i] : 1;
      shift[i] = 0 - shift[i] * scale[i];
    }
    return new Scaling(scale, shift);
  }

  /** Maps [-1, 1] onto each bounded component, and leaves the others. */
  static Scaling toBounds(Box box) {
    double[] scale = new double[box.size()];
    double[] shift = new double[box.size()];
    for (int i = 0; i < scale.length; i++) {
      scale[i] = isBounded(box, i) ? (box.high(i) - box.low(i)) / 2 : 1;
      shift[i] = isBounded(box, i) ? (box.high(i) + box.low(i)) / 2 : 0;
    }
    return new Scaling(scale, shift);
  }

  /** Replaces the scaling of each unbounded component, so that two deviations map to 1. */
  static Scaling measured(Scaling scaling, Box box, double[] means, double[] deviations) {
    double[] scale = scaling.scale();
    double[] shift = scaling.shift();
    for (int i = 0; i < box.size(); i++) {
      if (!isBounded(box, i)) {
        // A few episodes give a noisy mean, and an error or a velocity is best centred on 0.
        double center = Math.abs(means[i]) <= 2 * deviations[i] ? 0 : means[i];
        double offset = means[i] - center;
        double spread = Math.sqrt(deviations[i] * deviations[i] + offset * offset);
        double size = Math.max(1, Math.abs(center));
        scale[i] = spread > LEAST_SPREAD * size ? 1 / (2 * spread) : 1 / size;
        shift[i] = 0 - center * scale[i];
      }
    }
    return new Scaling(scale, shift);
  }

  static boolean isIdentity(Scaling scaling) {
    return Arrays.stream(scaling.scale()).allMatch(scale -> scale == 1)
        && Arrays.stream(scaling.shift()).allMatch(shift -> shift == 0);
  }
}

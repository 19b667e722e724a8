package org.covertune.train.search;

import java.util.Arrays;
import java.util.List;
import org.covertune.env.DensePolicy.Scaling;

/**
 * Coordinates in which each input of a policy has had a mean of 0 and a deviation of 1. A search
 * that works in them cannot tell an observation's unit, offset or declared bounds.
 *
 * @param unit 0 for an input that has been constant, which is then 0 in these coordinates
 */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes the arrays.
public record Whitening(double[] center, double[] unit) {
  /** A deviation below this share of the mean is rounding on a constant. */
  private static final double ROUNDING = 1e-13;

  /** Takes the inputs' means and deviations in each episode, and the episodes' lengths. */
  public static Whitening pooled(List<Whitening> episodes, double[] lengths) {
    double total = Arrays.stream(lengths).sum();
    double[] center = episodes.get(0).center.clone();
    double[] unit = new double[center.length];
    for (int i = 0; i < center.length; i++) {
      double shift = 0;
      for (int e = 0; e < lengths.length; e++) {
        shift += lengths[e] / total * (episodes.get(e).center[i] - center[i]);
      }
      center[i] += shift;
      double variance = 0;
      for (int e = 0; e < lengths.length; e++) {
        double offset = episodes.get(e).center[i] - center[i];
        double deviation = episodes.get(e).unit[i];
        variance += lengths[e] / total * (deviation * deviation + offset * offset);
      }
      double deviation = Math.sqrt(variance);
      unit[i] = deviation > ROUNDING * Math.abs(center[i]) ? deviation : 0;
    }
    return new Whitening(center, unit);
  }

  /** The same with a center where the policy's own scaling has 0, for a layer without biases. */
  public Whitening about(Scaling own) {
    double[] scale = own.scale();
    double[] shift = own.shift();
    double[] zero = new double[center.length];
    double[] size = new double[center.length];
    Arrays.setAll(zero, i -> scale[i] == 0 ? center[i] : -shift[i] / scale[i]);
    Arrays.setAll(size, i -> scale[i] == 0 ? unit[i] : Math.hypot(unit[i], center[i] - zero[i]));
    return new Whitening(zero, size);
  }

  public double factor(int input) {
    return unit[input] > 0 ? 1 / unit[input] : 0;
  }
}

package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Statistics;

/**
 * How one number of a step is scaled for a network, and the range in which a model may imagine it.
 *
 * @param low scaled, as is {@code high}
 */
record Column(double center, double unit, float low, float high) {
  /** Leaves values as they are. */
  static final Column PLAIN = new Column(0, 1, 0, 1);

  /** Values that differ by less than this share of their size are one constant. */
  private static final double ROUNDING = 1e-9;

  /**
   * To a mean of 0 and a deviation of 1. The range is widened by a share of itself on each side.
   */
  static Column standard(double[] all, double slack) {
    double[] values = known(all);
    double mean = Statistics.mean(values);
    double deviation = rootMeanSquare(values, mean);
    boolean varies = deviation > ROUNDING * Math.abs(mean) && deviation > 1 / Magnitude.LARGEST;
    DoubleSummaryStatistics seen = Arrays.stream(values).summaryStatistics();
    double extra = slack * (seen.getMax() - seen.getMin());
    return of(
        seen.getMin() - extra,
        seen.getMax() + extra,
        mean,
        varies ? deviation : Math.max(1, Math.abs(mean)));
  }

  /**
   * Keeps 0 at 0, so that scaled values can be summed. Each end of the range moves out by a share
   * of its distance from the median, so that a few huge costs leave no room to imagine a gain.
   */
  static Column summable(double[] all, double slack) {
    double[] values = known(all);
    double size = rootMeanSquare(values, 0);
    double median = Statistics.median(values);
    DoubleSummaryStatistics seen = Arrays.stream(values).summaryStatistics();
    return of(
        seen.getMin() + slack * (seen.getMin() - median),
        seen.getMax() + slack * (seen.getMax() - median),
        0,
        size > 1 / Magnitude.LARGEST ? size : 1);
  }

  /** NaN stands for a step that has no value. */
  private static double[] known(double[] values) {
    double[] known = Arrays.stream(values).filter(Magnitude::isUsable).toArray();
    return known.length == 0 ? new double[1] : known;
  }

  private static Column of(double low, double high, double center, double unit) {
    return new Column(
        center, unit, (float) ((low - center) / unit), (float) ((high - center) / unit));
  }

  private static double rootMeanSquare(double[] values, double center) {
    double sum = 0;
    for (double value : values) {
      sum += (value - center) * (value - center);
    }
    return Math.sqrt(sum / Math.max(1, values.length));
  }

  double raw(float scaled) {
    return center + unit * scaled;
  }

  /** NaN for a value that is not usable. */
  float scaled(double value) {
    return Magnitude.isUsable(value) ? (float) ((value - center) / unit) : Float.NaN;
  }

  float[] scaled(double[] values) {
    float[] scaled = new float[values.length];
    for (int i = 0; i < values.length; i++) {
      scaled[i] = scaled(values[i]);
    }
    return scaled;
  }
}

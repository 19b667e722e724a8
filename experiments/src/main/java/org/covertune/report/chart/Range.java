package org.covertune.report.chart;

import java.util.Arrays;
import org.covertune.report.page.Chart;

/** The part of an axis on which a chart opens. */
record Range(double low, double high) {
  /** All the values, but for a few at either end that would flatten the rest. */
  static Range of(double[] values) {
    if (values.length == 0) {
      return new Range(0, 0);
    }
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    int few = sorted.length / 6;
    double low = sorted[few];
    double high = sorted[sorted.length - 1 - few];
    double reach = high > low ? 4 * (high - low) : Double.POSITIVE_INFINITY;
    double[] near =
        Arrays.stream(sorted)
            .filter(value -> value >= low - reach && value <= high + reach)
            .toArray();
    return near.length == 0 ? new Range(low, high) : new Range(near[0], near[near.length - 1]);
  }

  boolean contains(double value) {
    return low <= value && value <= high;
  }

  Range including(double value) {
    return Double.isFinite(value) ? new Range(Math.min(low, value), Math.max(high, value)) : this;
  }

  /** Longer at each end by the given share of its length. */
  Range widened(double below, double above) {
    return new Range(low - below * (high - low), high + above * (high - low));
  }

  Chart focus(Chart chart) {
    return chart.focusY(low, high);
  }
}

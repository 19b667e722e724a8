package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.covertune.numerics.PointKey;
import org.covertune.surrogate.Measurement;

/**
 * Tells from repeated points which functions have noise. A constraint is often exact beside a noisy
 * objective, and then needs no margin.
 */
final class Repeats {
  private static final int FEWEST = 2;

  /** Coarse noise, such as a count's, may repeat a value by chance, with at most this one. */
  private static final double MOST_CHANCE = 0.01;

  /** The first values at each point. */
  private final Map<PointKey, double[]> values = new HashMap<>();

  private final List<double[]> repeated = new ArrayList<>();
  private final BitSet noisy = new BitSet();

  void add(Measurement measurement) {
    double[] earlier = values.putIfAbsent(new PointKey(measurement.x), measurement.values);
    if (earlier != null) {
      repeated.add(measurement.values);
      for (int k = 0; k < earlier.length; k++) {
        noisy.set(k, noisy.get(k) || earlier[k] != measurement.values[k]);
      }
    }
  }

  int count() {
    return repeated.size();
  }

  boolean showNoise() {
    return !noisy.isEmpty();
  }

  /** Whether a function is known neither to have noise nor to be exact. */
  boolean isOpen(int function) {
    return !noisy.get(function) && !isExact(function);
  }

  /** A value is taken to recur by chance as often as it does at other points. */
  boolean isExact(int function) {
    if (noisy.get(function) || repeated.size() < FEWEST) {
      return false;
    }
    double chance = 1;
    for (int i = 0; i < repeated.size() && chance > MOST_CHANCE; i++) {
      double value = repeated.get(i)[function];
      long ties = values.values().stream().filter(each -> each[function] == value).count() - 1;
      chance *= (double) ties / values.size();
    }
    return chance <= MOST_CHANCE;
  }
}

package org.covertune.train.search.critic;

import java.util.Arrays;
import org.covertune.numerics.Magnitude;
import org.covertune.train.episode.Aggregate;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Steps;

/**
 * Splits what a limit measures of an episode into a cost for each step, which a critic can learn.
 */
final class StepCosts {
  private StepCosts() {}

  /** Lowering their sum lowers the episode's excess over the limit. */
  static double[] of(Limit limit, Steps steps, double measure) {
    Aggregate aggregate = limit.cost().aggregate();
    double[] costs = new double[steps.length()];
    if (aggregate == null) {
      // A user's function does not say which steps were to blame.
      Arrays.fill(costs, limit.excess(measure) / costs.length);
      return costs;
    }
    double[] signal = steps.signalOrNaN(limit.cost().signal());
    double sign = limit.isUpper() ? 1 : -1;
    boolean bindsEveryStep = aggregate == (limit.isUpper() ? Aggregate.MAX : Aggregate.MIN);
    double soFar = Double.NaN;
    for (int t = 0; t < costs.length; t++) {
      if (!Magnitude.isUsable(signal[t])) {
        continue;
      }
      if (aggregate == Aggregate.SUM) {
        costs[t] = sign * signal[t];
      } else if (aggregate == Aggregate.MEAN) {
        costs[t] = limit.excess(signal[t]);
      } else if (bindsEveryStep) {
        costs[t] = Math.max(0, limit.excess(signal[t]));
      } else {
        double next = Double.isNaN(soFar) ? signal[t] : aggregate.fold(soFar, signal[t]);
        costs[t] = Double.isNaN(soFar) ? 0 : sign * (next - soFar);
        soFar = next;
      }
    }
    return costs;
  }
}

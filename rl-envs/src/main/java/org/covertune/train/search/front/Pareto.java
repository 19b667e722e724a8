package org.covertune.train.search.front;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.covertune.train.episode.TradeOff;

/**
 * Picks the policies of a front. A point's worth is the area that it alone dominates, as in Beume,
 * Naujoks and Emmerich, "SMS-EMOA", European Journal of Operational Research 181(3), 2007. Returns
 * count there by the inverse of their loss against the best, as users choose among the good ones.
 */
public final class Pareto {
  /** A front keeps this many policies if it has them, even if some are beaten. */
  public static final int LEAST = 5;

  public static final int MOST = 15;

  /** A loss below this share of the returns' range is of little interest. */
  private static final double SMALL_LOSS = 0.05;

  /** A gain below this share is none. */
  private static final double NO_GAIN = 0.003;

  private Pareto() {}

  /** Leaves out the beaten ones, the most often beaten first, while enough remain. */
  public static <T> List<T> unbeaten(
      List<T> all, ToDoubleFunction<T> cost, ToDoubleFunction<T> gain) {
    return unbeaten(all, cost, gain, each -> 0);
  }

  /** The same, where none is beaten by one of a lower class. */
  public static <T> List<T> unbeaten(
      List<T> all,
      ToDoubleFunction<T> cost,
      ToDoubleFunction<T> gain,
      ToDoubleFunction<T> classOf) {
    double[] classes = all.stream().mapToDouble(classOf).toArray();
    double[] costs = all.stream().mapToDouble(cost).toArray();
    double[] gains = all.stream().mapToDouble(gain).toArray();
    long[] beaten = new long[all.size()];
    for (int i = 0; i < beaten.length; i++) {
      for (int j = 0; j < beaten.length; j++) {
        boolean isAsGood = costs[j] <= costs[i] && gains[j] >= gains[i] && classes[j] >= classes[i];
        boolean isBetter = costs[j] < costs[i] || gains[j] > gains[i] || j < i;
        beaten[i] += (isAsGood && isBetter) || Double.isNaN(gains[i]) ? 1 : 0;
      }
    }
    List<Integer> order =
        IntStream.range(0, beaten.length)
            .boxed()
            .sorted(Comparator.comparingLong(i -> beaten[i]))
            .toList();
    return IntStream.range(0, order.size())
        .filter(rank -> rank < LEAST || beaten[order.get(rank)] == 0)
        .mapToObj(rank -> all.get(order.get(rank)))
        .toList();
  }

  /** The front among these, by rising cost. It is of those that keep the limits, if any does. */
  public static List<TradeOff> of(List<TradeOff> all) {
    boolean anyKeeps = all.stream().anyMatch(each -> each.policy().meetsConstraints());
    List<TradeOff> front =
        new ArrayList<>(
            unbeaten(
                all.stream().filter(each -> each.policy().meetsConstraints() == anyKeeps).toList(),
                TradeOff::cost,
                Pareto::gain));
    front.sort(Comparator.comparingDouble(TradeOff::cost));
    while (front.size() > MOST) {
      double[] heights = heights(front);
      int least =
          IntStream.range(1, front.size() - 1)
              .boxed()
              .min(
                  Comparator.comparingDouble(
                      i ->
                          (front.get(i + 1).cost() - front.get(i).cost())
                              * (heights[i] - heights[i - 1])))
              .orElseThrow();
      front.remove(least);
    }
    return front;
  }

  /** Whether the dearest policy gains next to nothing over the one before it. */
  public static boolean hasLevelledOff(List<TradeOff> front) {
    int last = front.size() - 1;
    return last > 1
        && gain(front.get(last)) - gain(front.get(last - 1))
            < NO_GAIN * (gain(front.get(last)) - gain(front.get(0)));
  }

  /** Each return on the scale that a front is spread by, which is 0 for the worst. */
  static double[] heights(List<TradeOff> front) {
    double best = front.stream().mapToDouble(Pareto::gain).max().orElse(0);
    double range = best - front.stream().mapToDouble(Pareto::gain).min().orElse(0);
    return front.stream()
        .mapToDouble(each -> range > 0 ? (best - gain(each)) / range : 1)
        .map(loss -> (1 + SMALL_LOSS) / (loss + SMALL_LOSS) - 1)
        .toArray();
  }

  private static double gain(TradeOff point) {
    return point.policy().meanReturn();
  }
}

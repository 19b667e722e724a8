package org.covertune.train.search.selector;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.numerics.Statistics;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.search.Margin;
import org.covertune.train.search.Setting;
import org.covertune.train.search.evolution.Spread;

/**
 * What real episodes say of each search. Its <em>level</em> is the mean of the better three
 * quarters of its latest episodes, as every search tries poor policies on purpose. Its
 * <em>forecast</em> adds the progress that it is making, as in Li et al., "Efficient Automatic CASH
 * via Rising Bandits", AAAI 2020.
 */
final class Standings {
  /** A search is judged on the latest half of its episodes, within these limits. */
  private static final int LEAST_JUDGED = 10;

  private static final int MOST_JUDGED = 300;

  /** Differences of this share of the range are within the doubt, however alike the episodes. */
  private static final double LEAST_ERROR = 0.01;

  private record Estimate(double value, double error) {}

  private final List<Limit> limits;
  private final List<Margin> margins;

  /** The finished ones among all judged episodes. */
  private final List<Outcome> finished;

  private final double worst;

  /** From the lower quartile of their returns to the best. A few may be worse without bound. */
  final double range;

  private final double[] units;

  Standings(List<Contender> contenders, List<Limit> limits) {
    this.limits = limits;
    margins = limits.stream().map(Margin::new).toList();
    finished =
        contenders.stream()
            .flatMap(each -> judged(each).stream())
            .filter(each -> !each.isFailed())
            .toList();
    double[] returns = finished.stream().mapToDouble(Outcome::episodeReturn).sorted().toArray();
    worst = returns.length == 0 ? 0 : returns[0];
    range =
        Spread.unit(
            returns.length == 0 ? 0 : returns[returns.length - 1] - returns[returns.length / 4]);
    units =
        IntStream.range(0, limits.size())
            .mapToDouble(k -> Spread.unit(Spread.of(limits.get(k).excesses(finished, k))))
            .toArray();
  }

  private static List<Outcome> judged(Contender contender) {
    int all = contender.outcomes.size();
    int count = (int) Spread.clamp(all / 2.0, LEAST_JUDGED, MOST_JUDGED);
    return contender.outcomes.subList(Math.max(0, all - count), all);
  }

  /**
   * Those that have run a policy, by falling forecast for so many more episodes. Ties keep their
   * order.
   */
  List<Contender> ranked(List<Contender> contenders, int ahead) {
    return contenders.stream()
        .filter(each -> !each.outcomes.isEmpty())
        .sorted(Comparator.comparingDouble(each -> -forecast(each, ahead).value))
        .toList();
  }

  /**
   * The odds that one is the better after so many more episodes. The estimates rest on few, so they
   * have the tails of Student's t with two degrees of freedom.
   */
  double odds(Contender one, Contender other, int ahead) {
    Estimate own = forecast(one, ahead);
    Estimate others = forecast(other, ahead);
    double lead =
        (own.value - others.value)
            / Math.hypot(Math.hypot(own.error, others.error), LEAST_ERROR * range);
    double balance = lead / Math.hypot(lead, Math.sqrt(2));
    return (1 + balance) / (1 - balance);
  }

  private Estimate forecast(Contender contender, int ahead) {
    List<Outcome> judged = judged(contender);
    int half = judged.size() / 2;
    // While episodes are left, it is easier to make a good policy thrifty than a timid one good.
    double most = ahead > 0 ? 0.5 : Double.POSITIVE_INFINITY;
    Estimate now = level(judged.subList(half, judged.size()), contender, most);
    if (half == 0) {
      return now;
    }
    // Progress slows, so it is expected to last for half of the episodes at most.
    double repeats = Math.min(Setting.SELECTOR_FORESIGHT.value(), ahead / 2.0 / half);
    // No search climbs far beyond the best episode that any has had.
    double progress =
        Spread.clamp(now.value - level(judged.subList(0, half), contender, most).value, 0, range);
    return new Estimate(
        now.value + repeats * progress, Math.hypot(now.error, repeats * progress / 2));
  }

  /**
   * An episode loses the range for each spread by which it is beyond a limit, up to the most.
   * Evolution goes on from its best samples alone, so only their quarter counts.
   */
  private Estimate level(List<Outcome> outcomes, Contender contender, double most) {
    double[] merits =
        outcomes.stream()
            .mapToDouble(each -> value(each) - range * Math.min(most, violation(List.of(each))))
            .sorted()
            .toArray();
    double[] usual =
        Arrays.copyOfRange(
            merits,
            (contender.name.equals(Searches.EVOLUTION) ? 3 : 1) * merits.length / 4,
            merits.length);
    return new Estimate(
        Statistics.mean(usual), Statistics.deviation(usual) / Math.sqrt(usual.length / 2.0));
  }

  /**
   * How far some episodes together are beyond the limits, in the spreads of all. Under a share,
   * their tail is extrapolated.
   */
  double violation(List<Outcome> outcomes) {
    List<Outcome> own = outcomes.stream().filter(each -> !each.isFailed()).toList();
    double violation = 0;
    for (int k = 0; k < limits.size() && !own.isEmpty(); k++) {
      violation += Math.max(0, margins.get(k).level(limits.get(k).excesses(own, k))) / units[k];
    }
    return violation;
  }

  /** An episode's return. A failed one counts as far below the worst. */
  double value(Outcome outcome) {
    return outcome.isFailed() ? worst - range : outcome.episodeReturn();
  }
}

package org.covertune.train.search.selector;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Erf;
import org.covertune.numerics.Statistics;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Outcome;
import org.covertune.train.search.evolution.Spread;

/** What the real episodes so far say of the critic against the other searches. */
final class Standings {
  /**
   * A search is judged on so many of its latest episodes, or on its last round if that is longer.
   */
  private static final int LATEST = 6;

  /**
   * Differences of this share of the returns' range are within the doubt, however alike the
   * episodes. The critic computes the most, so it must lead by twice that for even chances.
   */
  private static final double LEAST_ERROR = 0.01;

  private final List<Limit> limits;
  private final List<Outcome> finished = new ArrayList<>();
  private final DoubleSummaryStatistics returns = new DoubleSummaryStatistics();
  private List<Outcome> ofCritic = List.of();
  private List<Outcome> ofOther = List.of();

  /** How many episodes the critic's policies have had. */
  int criticEpisodes;

  /** The episodes of the other search's last round, and the critic's since. */
  int turn;

  int sinceTurn;

  Standings(List<Limit> limits) {
    this.limits = limits;
  }

  void add(Origin origin, List<Outcome> round) {
    List<Outcome> totals = round.stream().map(each -> each.withSteps(null)).toList();
    for (Outcome outcome : totals) {
      if (!outcome.isFailed()) {
        finished.add(outcome);
        returns.accept(outcome.episodeReturn());
      }
    }
    if (origin.role() == Origin.Role.RANDOM || origin.role() == Origin.Role.FINALIST) {
      return;
    } else if (origin.isOfCritic()) {
      ofCritic = latest(ofCritic, totals);
      criticEpisodes += totals.size();
      sinceTurn += totals.size();
    } else {
      ofOther = latest(ofOther, totals);
      turn = totals.size();
      sinceTurn = 0;
    }
  }

  private static List<Outcome> latest(List<Outcome> earlier, List<Outcome> round) {
    return Stream.concat(
            earlier.stream().skip(Math.max(0, earlier.size() + round.size() - LATEST)),
            round.stream())
        .toList();
  }

  /**
   * The chance that the critic has the better policy. Each search tries poor ones on purpose, so it
   * is judged by the best third of its episodes.
   */
  double criticChance() {
    if (ofCritic.isEmpty() || ofOther.isEmpty()) {
      return ofCritic.isEmpty() ? 0 : 1;
    }
    double[] critic = merits(ofCritic);
    double[] other = merits(ofOther);
    double least = LEAST_ERROR * range();
    double error = Math.hypot(Math.hypot(error(critic), error(other)), least);
    return Erf.erfc(
            Spread.clamp((bestThird(other) + 2 * least - bestThird(critic)) / error, 8)
                / Math.sqrt(2))
        / 2;
  }

  /** In ascending order, each return less the range of all for each deviation beyond a limit. */
  private double[] merits(List<Outcome> outcomes) {
    double[] units = units();
    return outcomes.stream()
        .mapToDouble(each -> value(each) - range() * violation(List.of(each), units))
        .sorted()
        .toArray();
  }

  private static double bestThird(double[] sorted) {
    return Statistics.mean(Arrays.copyOfRange(sorted, 2 * sorted.length / 3, sorted.length));
  }

  private static double error(double[] sorted) {
    double[] better = Arrays.copyOfRange(sorted, sorted.length / 3, sorted.length);
    return Statistics.deviation(better) / Math.sqrt(better.length / 2.0);
  }

  /** How far some episodes together are beyond the limits, in the deviations of all. */
  double violation(List<Outcome> outcomes) {
    return violation(outcomes, units());
  }

  private double violation(List<Outcome> outcomes, double[] units) {
    List<Outcome> own = outcomes.stream().filter(each -> !each.isFailed()).toList();
    double violation = 0;
    for (int k = 0; k < limits.size() && !own.isEmpty(); k++) {
      violation += Math.max(0, limits.get(k).overall(limits.get(k).excesses(own, k))) / units[k];
    }
    return violation;
  }

  private double[] units() {
    return IntStream.range(0, limits.size())
        .mapToDouble(k -> Spread.unit(Statistics.deviation(limits.get(k).excesses(finished, k))))
        .toArray();
  }

  /** An episode's return. A failed one counts as far below the worst. */
  double value(Outcome outcome) {
    return !outcome.isFailed()
        ? outcome.episodeReturn()
        : finished.isEmpty() ? 0 : returns.getMin() - range();
  }

  double range() {
    return Spread.unit(returns.getMax() - returns.getMin());
  }
}

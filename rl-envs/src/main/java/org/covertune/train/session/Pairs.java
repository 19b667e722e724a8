package org.covertune.train.session;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.covertune.numerics.Statistics;
import org.covertune.train.episode.Confidence;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;

/**
 * The episodes of a baseline and a challenger, and whether the challenger has beaten it.
 *
 * <p>A policy that the user gave has the benefit of the doubt: only what is shown with 95%
 * confidence counts against it. Against doing nothing, the means decide.
 */
public final class Pairs {
  private final List<Limit> limits;
  private final boolean isGiven;

  /** Whether the search believes that the challenger keeps the limits. */
  private final boolean isVouchedFor;

  private final Collection<Outcome> baseline;
  private final Collection<Outcome> challenger;

  /** The two policies' episodes on the shared seeds on which both finished, in one order. */
  private final List<Outcome> ofBaseline = new ArrayList<>();

  private final List<Outcome> ofChallenger = new ArrayList<>();

  /** On how many more of the shared seeds the baseline failed than the challenger. */
  private int failures;

  /** Takes all of each one's episodes by their seeds, and the seeds on which to compare them. */
  Pairs(
      List<Limit> limits,
      boolean isGiven,
      boolean isVouchedFor,
      Map<Long, Outcome> baseline,
      Map<Long, Outcome> challenger,
      Collection<Long> seeds) {
    this.limits = limits;
    this.isGiven = isGiven;
    this.isVouchedFor = isVouchedFor;
    this.baseline = baseline.values();
    this.challenger = challenger.values();
    for (long seed : seeds) {
      Outcome old = baseline.get(seed);
      Outcome rival = challenger.get(seed);
      if (old == null || rival == null) {
        continue;
      }
      failures += Boolean.compare(old.isFailed(), rival.isFailed());
      if (!old.isFailed() && !rival.isFailed()) {
        ofBaseline.add(old);
        ofChallenger.add(rival);
      }
    }
  }

  /** The shared seeds on which both finished. */
  public int count() {
    return ofBaseline.size();
  }

  public double baselineReturn() {
    return Statistics.mean(numbers(ofBaseline, Outcome::episodeReturn));
  }

  public double challengerReturn() {
    return Statistics.mean(numbers(ofChallenger, Outcome::episodeReturn));
  }

  /**
   * Fewer failed episodes come first, then keeping the limits or coming closer, then the return.
   */
  boolean challengerWins() {
    if (failures != 0) {
      return failures > 0;
    } else if (baselineBreaksALimit() != challengerBreaksALimit()) {
      return baselineBreaksALimit();
    }
    boolean isCloser = anyLimit(k -> baselineBreaks(k) && isShown(gains(cost(k, -1))));
    boolean isFarther = anyLimit(k -> challengerBreaks(k) && isShown(gains(cost(k, 1))));
    if (isCloser != isFarther) {
      return isCloser;
    }
    double[] gains = gains(Outcome::episodeReturn);
    // A tie with doing nothing is no reason to give up what a policy earns on other seeds.
    return isGiven ? isShown(gains) : !(Statistics.mean(gains) < 0);
  }

  public boolean baselineBreaksALimit() {
    return anyLimit(this::baselineBreaks);
  }

  public boolean challengerBreaksALimit() {
    return anyLimit(this::challengerBreaks);
  }

  private boolean baselineBreaks(int k) {
    double[] excesses = numbers(baseline, cost(k, 1));
    return isGiven ? limits.get(k).isViolatedBy(excesses) : limits.get(k).overall(excesses) > 0;
  }

  /**
   * One policy's episodes may hold a rare cost that the other's lack by luck, so the two differ
   * only in the direction that the shared seeds show. To replace a given policy at a higher cost, a
   * challenger must be cleared by both its search and its episodes.
   */
  private boolean challengerBreaks(int k) {
    double[] excesses = numbers(challenger, cost(k, 1));
    boolean isBeyond = limits.get(k).overall(excesses) > 0;
    // Its search has weighed a challenger's luck, which only enough episodes can overrule.
    boolean isViolated =
        excesses.length >= Confidence.LEAST_FOR_A_MEAN && limits.get(k).isViolatedBy(excesses);
    boolean seemsTo =
        isGiven ? isBeyond || !isVouchedFor : isViolated || (isBeyond && !isVouchedFor);
    double costlier = Statistics.mean(gains(cost(k, 1)));
    return (seemsTo ? costlier > 0 : costlier < 0) ? seemsTo : baselineBreaks(k);
  }

  private boolean isShown(double[] gains) {
    return (isGiven ? Confidence.of(gains).bound(false) : Statistics.mean(gains)) > 0;
  }

  private boolean anyLimit(IntPredicate test) {
    return IntStream.range(0, limits.size()).anyMatch(test);
  }

  private ToDoubleFunction<Outcome> cost(int k, int sign) {
    return outcome -> sign * limits.get(k).excess(outcome.measure(k));
  }

  /** By how much the challenger's number is the larger, on each shared seed. */
  private double[] gains(ToDoubleFunction<Outcome> number) {
    return IntStream.range(0, count())
        .mapToDouble(
            i ->
                number.applyAsDouble(ofChallenger.get(i)) - number.applyAsDouble(ofBaseline.get(i)))
        .toArray();
  }

  static double[] numbers(Collection<Outcome> outcomes, ToDoubleFunction<Outcome> number) {
    return outcomes.stream().filter(each -> !each.isFailed()).mapToDouble(number).toArray();
  }
}

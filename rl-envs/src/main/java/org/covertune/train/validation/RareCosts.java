package org.covertune.train.validation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.covertune.numerics.PointKey;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Request;
import org.covertune.train.store.Event;
import org.covertune.train.store.RunRecord;
import org.jspecify.annotations.Nullable;

/**
 * Finds the worst cost that training has shown to be possible for a policy, and that its validation
 * may have missed.
 *
 * <p>Every episode of the policy itself counts. Most episodes of other policies say nothing of it,
 * as a search tries bad ones on purpose. One of theirs counts only if its cost is large and rare,
 * and the run gives no reason to blame that policy. Costs here are excesses over the limit.
 */
public final class RareCosts {
  /** A group of episodes usually costs what this share of them do not pass. */
  private static final double USUAL = 0.9;

  /** A rare cost is this many times as far from the validation's mean as the usual one. */
  private static final double APART = 10;

  /**
   * A policy is like the validated one if it earns as much as a validation episode, or is in the
   * run's best quarter and at most this part of the way down to its poor returns.
   */
  private static final double NEAR = 0.1;

  /** So many episodes show that a cost is rare for a policy, or for a group of them. */
  private static final int ENOUGH = 20;

  /**
   * A training episode that did not fail.
   *
   * @param policy null if the episode had action noise, or its request is not stored
   */
  private record Seen(@Nullable PointKey policy, long seed, double episodeReturn, double cost) {}

  private final List<Seen> episodes = new ArrayList<>();
  private final Map<PointKey, List<Seen>> byPolicy = new HashMap<>();
  private final Map<Long, Double> leastBySeed = new HashMap<>();

  /** Takes the limit with its index among the episodes' measures. */
  RareCosts(List<RunRecord.Entry> training, Limit limit, int index) {
    for (RunRecord.Entry entry : training) {
      Event.Told told = entry.told();
      if (told == null || index >= told.outcome().measures().length) {
        continue;
      }
      Request request = entry.request;
      Seen episode =
          new Seen(
              request == null || request.noise(0) != null
                  ? null
                  : new PointKey(request.parameters()),
              request == null ? -entry.number : request.seed(),
              told.outcome().episodeReturn(),
              limit.excess(told.outcome().measure(index)));
      episodes.add(episode);
      leastBySeed.merge(episode.seed, episode.cost, Math::min);
      if (episode.policy != null) {
        byPolicy.computeIfAbsent(episode.policy, x -> new ArrayList<>()).add(episode);
      }
    }
  }

  /** The worst cost that counts for a policy with these validation episodes, if any does. */
  OptionalDouble worst(double[] policy, double[] returns, double[] costs) {
    DoubleSummaryStatistics seen = Arrays.stream(costs).summaryStatistics();
    double range = seen.getMax() - seen.getMin();
    double large = seen.getMax() + range;
    double poorest = Arrays.stream(returns).min().orElse(Double.POSITIVE_INFINITY);
    double near = poorest - NEAR * (poorest - quantile(episodes, Seen::episodeReturn, 1 - USUAL));
    double fair = Math.min(poorest, Math.max(near, quantile(episodes, Seen::episodeReturn, 0.75)));

    Map<PointKey, Double> medians = new HashMap<>();
    byPolicy.forEach((key, own) -> medians.put(key, upperMedianReturn(own)));
    Predicate<Seen> isAlike = each -> medians.getOrDefault(each.policy, each.episodeReturn) >= fair;
    PointKey own = new PointKey(policy);
    Predicate<Seen> isOther = each -> !own.equals(each.policy);
    List<Seen> poor = independent(isOther.and(isAlike.negate()), large);
    double usual = quantile(independent(isOther.and(isAlike), large), Seen::cost, USUAL);
    double usualIfPoor = quantile(poor, Seen::cost, USUAL);
    // If poor policies cost just what this one does, but for a few spikes, all are alike in cost.
    boolean areAllAlike =
        poor.size() >= ENOUGH
            && usualIfPoor <= large
            && episodes.stream()
                .noneMatch(each -> each.cost > large && each.cost < seen.getMax() + APART * range);

    Predicate<Seen> counts =
        each -> {
          double halfway = (seen.getMax() + each.cost) / 2;
          boolean isRare = each.cost - seen.getAverage() >= APART * (usual - seen.getAverage());
          boolean didWorseOnItsSeed =
              each.episodeReturn < poorest
                  && leastBySeed.getOrDefault(each.seed, halfway) < halfway;
          // What poor policies pay as a habit, a little-tried one may have paid for being poor.
          boolean isChance =
              usualIfPoor < halfway
                  || byPolicy.getOrDefault(each.policy, List.of()).size() >= ENOUGH;
          return each.cost > large
              && isRare
              && !didWorseOnItsSeed
              && (isAlike.test(each) ? isChance : areAllAlike);
        };
    return episodes.stream().filter(isOther.negate().or(counts)).mapToDouble(Seen::cost).max();
  }

  /** A group's episodes. A seed on which every policy paid a large cost is one event, not many. */
  private List<Seen> independent(Predicate<Seen> group, double large) {
    Set<Long> struck = new HashSet<>();
    return episodes.stream()
        .filter(group)
        .sorted(Comparator.comparingDouble(each -> -each.cost))
        .filter(
            each -> leastBySeed.getOrDefault(each.seed, large) <= large || struck.add(each.seed))
        .toList();
  }

  /** Of two episodes it is the better, so that a spike does not make its policy a poor one. */
  private static double upperMedianReturn(List<Seen> own) {
    return own.stream().mapToDouble(Seen::episodeReturn).sorted().toArray()[own.size() / 2];
  }

  /** Never the largest of several; minus infinity for none. */
  private static double quantile(List<Seen> group, ToDoubleFunction<Seen> number, double share) {
    double[] sorted = group.stream().mapToDouble(number).sorted().toArray();
    return sorted.length == 0
        ? Double.NEGATIVE_INFINITY
        : sorted[(int) (share * (sorted.length - 1))];
  }
}

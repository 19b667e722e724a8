package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.PointKey;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.episode.Request;
import org.covertune.train.search.Experience.Trace;

/** The episodes that a model search has asked for, and how its promises have turned out. */
public final class TrackRecord {
  /** So many of the latest proposals show how far the model can be believed. */
  private static final int RECENT = 4;

  /** The optimism that is assumed before any proposal has run. */
  private static final double FIRST_OPTIMISM = 0.3;

  /**
   * A model is failing above this optimism if returns have stopped rising, and above the next
   * anyway.
   */
  private static final double SUSPECT = 0.6;

  private static final double HOPELESS = 0.8;

  /** It is also failing above this one if it has found no more than chance did. */
  private static final double TOLERATED = 0.2;

  /** Promises are broken above this optimism: most of the promised gain was false. */
  private static final double BROKEN = 0.5;

  /** A gain over random episodes is clear from this share of their range on. */
  private static final double CLEAR_GAIN = 0.5;

  /**
   * Evolution would do nothing with fewer episodes, and a model gets half as many before it is
   * judged.
   */
  private static final int LEAST_TO_EVOLVE = 40;

  /**
   * Where episodes end early, a model is not judged on fewer steps. While policies fall at once it
   * has seen little, and overpromises until the round in which one stays up.
   */
  private static final int LEAST_STEPS = 4_000;

  private final List<Trace> asked;

  public TrackRecord(List<Trace> traces) {
    asked =
        traces.stream()
            .filter(each -> each.request() != null && each.request().origin().isOfModel())
            .toList();
  }

  public int episodes() {
    return asked.size();
  }

  /** The policies that were proposed in a role, in order. */
  List<double[]> proposals(Role role) {
    return asked.stream()
        .filter(each -> request(each).origin().role() == role)
        .map(each -> new PointKey(request(each).parameters()))
        .distinct()
        .map(PointKey::point)
        .toList();
  }

  /**
   * How far the latest proposals fell short, from 0 to 1 for a promised gain that was all false.
   */
  double optimism() {
    return optimism(Set.of(Role.BOLD, Role.CAREFUL), RECENT);
  }

  private double optimism(Set<Role> roles, int latest) {
    double worst =
        asked.stream()
            .mapToDouble(each -> each.outcome().episodeReturn())
            .filter(Magnitude::isUsable)
            .min()
            .orElse(0);
    return latestProposals(roles, latest).stream()
        .mapToDouble(
            episodes -> {
              double predicted = request(episodes.get(0)).origin().predictedReturn();
              double real =
                  episodes.stream()
                      .map(Trace::outcome)
                      .mapToDouble(each -> each.isFailed() ? worst : each.episodeReturn())
                      .average()
                      .orElseThrow();
              return predicted > real ? (predicted - real) / (predicted - worst) : 0;
            })
        .average()
        .orElse(FIRST_OPTIMISM);
  }

  /**
   * Whether the rest of the budget is better spent without a model. It has a tenth of it at least.
   */
  public boolean isFailing(int remaining) {
    long steps = asked.stream().mapToLong(each -> each.outcome().length()).sum();
    if (remaining < LEAST_TO_EVOLVE
        || episodes() < Math.max(LEAST_TO_EVOLVE / 2, remaining / 10)
        || (endsEarly() && steps < LEAST_STEPS)) {
      return false;
    }
    if (isLost()) {
      return true;
    }
    double[] returns =
        trials().stream().mapToDouble(each -> each.outcome().episodeReturn()).toArray();
    int lately = returns.length * 2 / 3;
    boolean rises =
        Arrays.stream(returns, lately, returns.length).max().orElse(0)
            > Arrays.stream(returns, 0, lately).max().orElse(0);
    return optimism() > (rises ? HOPELESS : SUSPECT);
  }

  /** Whether the latest proposals gave about what was predicted. */
  public boolean keepsPromises() {
    return optimism() <= TOLERATED;
  }

  /**
   * Whether proposals have run and fallen short, in episodes that all have one length. Where some
   * end early, a model overpromises until the round in which a policy stays up.
   */
  boolean hasBrokenPromises() {
    return !endsEarly() && !proposals(Role.CAREFUL).isEmpty() && optimism() > BROKEN;
  }

  /** Whether the latest round was one of scouts. */
  boolean isScouting() {
    return !asked.isEmpty() && request(asked.get(asked.size() - 1)).origin().role() == Role.SCOUT;
  }

  /** The finished episodes without noise. */
  List<Trace> trials() {
    return quiet().filter(each -> !each.outcome().isFailed()).toList();
  }

  /** Whether bold searches find only the model's errors, in episodes that all have one length. */
  boolean isLost() {
    return !endsEarly()
        && !proposals(Role.BOLD).isEmpty()
        && isNoBetterThanChance()
        && optimism(Set.of(Role.BOLD), RECENT) > TOLERATED
        // The first model is the poorest, and its promise must not outweigh one that was kept.
        && (proposals(Role.BOLD).size() >= RECENT || optimism(Set.of(Role.BOLD), 1) > TOLERATED);
  }

  /** Whether several proposals have run, and none did clearly better than the random episodes. */
  private boolean isNoBetterThanChance() {
    DoubleSummaryStatistics random = returns(true);
    return proposals(Role.BOLD).size() + proposals(Role.CAREFUL).size() >= RECENT
        && returns(false).getMax()
            < random.getMax() + CLEAR_GAIN * (random.getMax() - random.getMin());
  }

  private DoubleSummaryStatistics returns(boolean areRandom) {
    return asked.stream()
        .filter(
            each ->
                !each.outcome().isFailed()
                    && (request(each).origin().role() == Role.RANDOM) == areRandom)
        .mapToDouble(each -> each.outcome().episodeReturn())
        .summaryStatistics();
  }

  private boolean endsEarly() {
    return asked.stream().map(each -> each.outcome().length()).distinct().count() > 1;
  }

  private Stream<Trace> quiet() {
    return asked.stream().filter(each -> request(each).noise(0) == null);
  }

  private static Request request(Trace asked) {
    return Objects.requireNonNull(asked.request());
  }

  /** The episodes without noise of the latest proposals; none until there are enough proposals. */
  List<Trace> ofLatestProposals() {
    List<List<Trace>> latest =
        latestProposals(Set.of(Role.CURIOUS, Role.BOLD, Role.CAREFUL), RECENT);
    return latest.size() < RECENT ? List.of() : latest.stream().flatMap(List::stream).toList();
  }

  /** The episodes without noise of each of at most so many proposals, the latest last. */
  private List<List<Trace>> latestProposals(Set<Role> roles, int most) {
    Map<Origin, List<Trace>> byProposal =
        quiet()
            .filter(each -> roles.contains(request(each).origin().role()))
            .collect(
                Collectors.groupingBy(
                    each -> request(each).origin(), LinkedHashMap::new, Collectors.toList()));
    return byProposal.values().stream().skip(Math.max(0, byProposal.size() - most)).toList();
  }
}

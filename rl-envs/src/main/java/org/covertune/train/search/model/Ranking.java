package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Erf;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.PointKey;
import org.covertune.numerics.Statistics;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Confidence;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.TradeOff;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.search.Margin;
import org.covertune.train.search.evolution.Spread;
import org.covertune.train.search.model.Simulator.Result;

/**
 * Ranks the policies that have really run. One or two episodes say as much about their starts as
 * about the policy, so the model serves as a control variate: it estimates how easy those starts
 * were, and counts only as far as it has predicted real episodes.
 */
final class Ranking {
  /** So many of the latest policies are ranked, and as many of the others with the best returns. */
  private static final int FIELD = 10;

  /**
   * Beside a front so many of the latest are, or one model's error could cost it a policy for good.
   */
  private static final int FRONT_FIELD = 35;

  /** Where the run may choose, a larger kind of policy keeps this share of its merit. */
  private static final double NOT_SIMPLEST = 0.997;

  private static final int MOST_OWN_EPISODES = 100;
  private static final double WORK = 2e6;

  private static final int LEAST_STARTS = 16;

  /**
   * A policy that has run. Index 0 of its numbers is the return, and the limits' excesses and any
   * cost follow.
   */
  final class Candidate {
    final Policy policy;
    private final double[] parameters;
    private final List<Integer> episodes = new ArrayList<>();
    private List<Result> fromOwnStarts = List.of();
    private List<Result> fromAllStarts = List.of();
    private final double[] estimates = new double[1 + costs];
    private final double[] errors = new double[1 + costs];

    private Candidate(double[] parameters) {
      this.parameters = parameters;
      policy = trained.withParameters(parameters);
    }

    double estimatedReturn() {
      return estimates[0];
    }

    /** What its real episodes add to each limit's imagined excess. */
    double[] offsets() {
      return IntStream.range(0, limits.size())
          .mapToDouble(
              k ->
                  estimates[1 + k] - simulator.margins.get(k).level(imagined(fromAllStarts, 1 + k)))
          .toArray();
    }

    /** What its real episodes add to its imagined cost. */
    double costOffset() {
      return estimates[costs] - Statistics.mean(imagined(fromAllStarts, costs));
    }

    /** It counts as keeping the limits if it does with this chance. */
    TradeOff tradeOff(double leastChance) {
      return new TradeOff(
          new Recommendation(parameters, estimates[0], chance() >= leastChance), estimates[costs]);
    }

    Recommendation recommendation() {
      return new Recommendation(
          parameters,
          estimates[0],
          Arrays.stream(estimates, 1, 1 + limits.size()).allMatch(excess -> excess <= 0));
    }

    private double[] real(int k) {
      return episodes.stream()
          .map(e -> members.get(e).trace().outcome())
          .mapToDouble(
              outcome ->
                  k == 0
                      ? outcome.episodeReturn()
                      : simulator.goal.excess(k - 1, outcome.measure(k - 1)))
          .toArray();
    }

    private void estimate(int k, double trust) {
      double[] real = real(k);
      double[] all = imagined(fromAllStarts, k);
      double mean = Statistics.mean(all);
      double spread = Statistics.deviation(all);
      double luck = spread / Math.sqrt(real.length);
      double better = k == 0 ? 1 : -1;
      // Of what it did otherwise than imagined, a part may be one step that happened to go well or
      // ill.
      double surprise =
          better * (Statistics.mean(real) - Statistics.mean(imagined(fromOwnStarts, k)));
      double believed = surprise - Spread.clamp(surprise, -0.5 * luck, 1.5 * luck);
      double expected = better * (mean - Statistics.mean(real));
      // No surprise lifts it above both what it did and what the model expects.
      double gain = Math.min(expected + believed, Math.max(0, expected));
      // A model is believed sooner where it takes credit away than where it gives some.
      double weight = gain > 0 ? trust : Math.min(1, 1.5 * trust);
      estimates[k] =
          Statistics.mean(real) + (Magnitude.isUsable(gain) ? better * weight * gain : 0);
      if (k > 0 && k <= limits.size()) {
        guard(k, trust, real, all);
      }
    }

    /** Turns the estimate of a mean into that of what its limit holds, and gives it an error. */
    private void guard(int k, double trust, double[] real, double[] all) {
      Margin margin = simulator.margins.get(k - 1);
      if (limits.get(k - 1).hasShare()) {
        double imagined = estimates[k] + margin.level(all) - Statistics.mean(all);
        double seen = limits.get(k - 1).overall(real);
        estimates[k] = imagined > seen ? imagined : seen;
      }
      double spread = margin.spread(all);
      errors[k] =
          Math.max(Double.isNaN(spread) ? 0 : spread, margin.spread(real))
              * Math.hypot(
                  margin.error(Math.min(all.length, members.size())),
                  (1 - trust) / Math.sqrt(real.length));
    }

    private double simplicity() {
      return policy.name().equals(trained.choices().get(0).name()) ? 1 : NOT_SIMPLEST;
    }

    /** The chance that it keeps every limit, where 95% counts as certain. */
    private double chance() {
      double chance = 1;
      for (int k = 1; k <= limits.size(); k++) {
        double kept =
            errors[k] > 0
                ? Erf.erfc(Spread.clamp(estimates[k] / errors[k], 8) / Math.sqrt(2)) / 2
                : estimates[k] <= 0 ? 1 : 0;
        chance *= kept < 1e-6 ? 0 : Math.min(1, kept / Confidence.LEVEL);
      }
      return chance;
    }
  }

  final List<Limit> limits;
  private final Simulator simulator;
  private final int costs;
  private final Policy trained;
  private final List<Dataset.Member> members;
  private final double[] seen;

  final List<Candidate> field;

  private final boolean isAccurate;

  Ranking(Simulator simulator, Experience experience, Optional<Recommendation> earlier, long seed) {
    this.simulator = simulator;
    trained = experience.policy();
    limits = simulator.goal.limits();
    costs = simulator.goal.costs().size();
    members = simulator.model.table.data.members;
    seen = simulator.model.table.data.sortedReturns();
    field = field(experience.traces(), experience.front(), earlier);
    imagine(new Random(seed));
    for (int k = 0; k <= costs; k++) {
      double trust = explained(field, k).trust();
      for (Candidate candidate : field) {
        candidate.estimate(k, trust);
      }
    }
    isAccurate = explained(field, 0).isAccurate(seen[0]);
  }

  /** Whether the model explains nearly all of the differences between the field's returns. */
  boolean isAccurate() {
    return isAccurate;
  }

  /** The policy to return: breaking a limit counts as worse than any return that was seen. */
  Optional<Candidate> champion() {
    return best(field);
  }

  private Optional<Candidate> best(List<Candidate> candidates) {
    double worst =
        field.stream().mapToDouble(Candidate::estimatedReturn).reduce(seen[0], Math::min);
    double broken = worst - 0.1 * Spread.unit(seen[seen.length - 1] - seen[0]);
    double[] units =
        IntStream.rangeClosed(0, limits.size())
            .mapToDouble(
                k ->
                    Spread.unit(
                        Statistics.deviation(
                            field.stream().mapToDouble(each -> each.estimates[k]).toArray())))
            .toArray();
    return candidates.stream()
        .max(
            Comparator.<Candidate>comparingDouble(
                    each -> each.chance() * (each.estimates[0] - broken) * each.simplicity())
                .thenComparingDouble(
                    each ->
                        -IntStream.range(1, units.length)
                            .mapToDouble(k -> Math.max(0, each.estimates[k]) / units[k])
                            .sum()));
  }

  /**
   * The policy to improve. That is the champion, unless it keeps the limits by doing far less than
   * the leader: it is then easier to make a good policy thrifty than a timid one good.
   */
  Optional<Candidate> promising() {
    double good =
        leader()
            .map(best -> best.estimates[0] - 0.1 * Math.abs(best.estimates[0] - seen[0]))
            .orElse(0.0);
    return best(field.stream().filter(each -> each.estimates[0] >= good).toList());
  }

  /** The policy that ran last. */
  Optional<Candidate> latest() {
    return field.stream().findFirst();
  }

  /** The best return, whatever the limits. */
  Optional<Candidate> leader() {
    return field.stream().max(Comparator.comparingDouble(Candidate::estimatedReturn));
  }

  /**
   * The latest first. A policy with a failed episode is left out, and so is another search's,
   * unless it is given.
   */
  private List<Candidate> field(
      List<Trace> traces, List<TradeOff> front, Optional<Recommendation> given) {
    Map<PointKey, Candidate> byPolicy = new LinkedHashMap<>();
    for (int e = members.size() - 1; e >= 0; e--) {
      Request request = members.get(e).trace().request();
      if (request != null
          && request.noise(0) == null
          && (!Set.of(Origin.CRITIC, Origin.EVOLUTION).contains(request.origin().search())
              || given
                  .filter(best -> Arrays.equals(best.parameters(), request.parameters()))
                  .isPresent())) {
        Candidate candidate =
            byPolicy.computeIfAbsent(
                new PointKey(request.parameters()), x -> new Candidate(x.point()));
        if (candidate.episodes.size() < MOST_OWN_EPISODES) {
          candidate.episodes.add(e);
        }
      }
    }
    for (Trace trace : traces) {
      Request request = trace.request();
      if (trace.outcome().isFailed() && request != null && request.noise(0) == null) {
        byPolicy.remove(new PointKey(request.parameters()));
      }
    }
    Comparator<Candidate> byMerit =
        Comparator.<Candidate, Boolean>comparing(
                each ->
                    IntStream.rangeClosed(1, limits.size())
                        .anyMatch(k -> limits.get(k - 1).overall(each.real(k)) > 0))
            .thenComparingDouble(each -> -Statistics.mean(each.real(0)));
    Stream<Candidate> earlier =
        front.isEmpty()
            ? byPolicy.values().stream().skip(FIELD).sorted(byMerit).limit(FIELD)
            : front.stream()
                .map(point -> byPolicy.get(new PointKey(point.policy().parameters())))
                .filter(Objects::nonNull);
    return Stream.concat(
            byPolicy.values().stream().limit(front.isEmpty() ? FIELD : FRONT_FIELD), earlier)
        .distinct()
        .toList();
  }

  private void imagine(Random random) {
    List<Simulator.Start> starts = simulator.starts(Simulator.Filling.CLOSE, random);
    int count =
        (int)
            Math.min(
                starts.size(),
                Math.max(
                    LEAST_STARTS,
                    WORK / (Math.max(1, field.size()) * simulator.model.table.data.horizon)));
    List<List<Result>> varied =
        simulator.run(
            field.stream().map(each -> each.policy).toList(), starts.subList(0, count), 0);
    List<Simulator.Rollout> rollouts = new ArrayList<>();
    for (Candidate candidate : field) {
      PolicyLanes.Weights weights = PolicyLanes.Weights.of(candidate.policy, simulator.model.table);
      candidate.episodes.forEach(
          e -> rollouts.add(new Simulator.Rollout(weights, simulator.realStarts.get(e), 0)));
    }
    Iterator<Result> plain = simulator.run(rollouts, 0, 0).iterator();
    for (int i = 0; i < field.size(); i++) {
      field.get(i).fromOwnStarts =
          Stream.generate(plain::next).limit(field.get(i).episodes.size()).toList();
      field.get(i).fromAllStarts = varied.get(i);
    }
  }

  private ExplainedVariance explained(List<Candidate> candidates, int k) {
    return new ExplainedVariance(
        candidates.stream().flatMapToDouble(each -> Arrays.stream(each.real(k))).toArray(),
        candidates.stream()
            .flatMapToDouble(each -> Arrays.stream(imagined(each.fromOwnStarts, k)))
            .toArray());
  }

  private double[] imagined(List<Result> results, int k) {
    return k == 0
        ? results.stream().mapToDouble(Result::episodeReturn).toArray()
        : simulator.excesses(results, k - 1);
  }
}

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
import org.covertune.train.search.model.Imagination.Result;

/**
 * Ranks the policies that have really run. One or two episodes say as much about their starts as
 * about the policy, so the model serves as a control variate: it estimates how easy those starts
 * were, and counts only as far as it has predicted real episodes.
 */
final class Judge {
  /** So many of the latest policies are ranked, and as many of the others with the best returns. */
  private static final int FIELD = 10;

  /**
   * Beside a front so many of the latest are, or one model's error could cost it a policy for good.
   */
  private static final int FRONT_FIELD = 35;

  /** Where the run may choose, a larger kind of policy keeps this share of its merit. */
  private static final double NOT_SIMPLEST = 0.997;

  /**
   * A policy with so many episodes has shown how it bears the unforeseen. It is imagined from all
   * starts just as from its own, where real episodes check the model.
   */
  private static final int WELL_TRIED = 30;

  private static final int MOST_OWN_EPISODES = 100;
  private static final double WORK = 2e6;

  /**
   * A well-tried policy gets this many times the starts, as so many episodes make margins narrow.
   * Others would only meet more imagined failures that never happen.
   */
  private static final int MORE_STARTS = 4;

  private static final int LEAST_STARTS = 16;

  /**
   * A policy that has run. Index 0 of its numbers is the return, and the limits' excesses and any
   * cost follow.
   */
  final class Entrant {
    final Policy policy;
    private final double[] parameters;
    private final List<Integer> episodes = new ArrayList<>();
    private List<Result> fromOwnStarts = List.of();
    private List<Result> fromAllStarts = List.of();
    private final double[] estimates = new double[1 + costs];
    private final double[] errors = new double[1 + costs];

    private Entrant(double[] parameters) {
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
                  estimates[1 + k]
                      - imagination.margins.get(k).level(imagined(fromAllStarts, 1 + k)))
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
                      : imagination.goal.excess(k - 1, outcome.measure(k - 1)))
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
      Margin margin = imagination.margins.get(k - 1);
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

    private boolean isWellTried() {
      return episodes.size() >= WELL_TRIED;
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
  private final Imagination imagination;
  private final int costs;
  private final Policy trained;
  private final List<Dataset.Member> members;
  private final double[] seen;

  final List<Entrant> field;

  private final boolean isAccurate;

  Judge(Imagination imagination, Experience experience, List<Trace> traces, long seed) {
    this.imagination = imagination;
    trained = experience.policy();
    limits = imagination.goal.limits();
    costs = imagination.goal.costs().size();
    members = imagination.model.table.data.members;
    seen = imagination.model.table.data.sortedReturns();
    field = field(traces, experience.front());
    imagine(new Random(seed));
    for (int k = 0; k <= costs; k++) {
      double trust = hindsight(field, k).trust();
      for (Entrant entrant : field) {
        entrant.estimate(k, trust);
      }
    }
    isAccurate = explainsTheBest();
  }

  /**
   * Whether the model explains nearly all of the differences between the best policies' episodes.
   */
  boolean isAccurate() {
    return isAccurate;
  }

  /** Of the returns of the whole field, to which the model was fitted. */
  Hindsight hindsight() {
    return hindsight(field, 0);
  }

  private boolean explainsTheBest() {
    List<Entrant> better =
        field.stream()
            .sorted(Comparator.comparingDouble(each -> -each.estimatedReturn()))
            .limit(Math.max(FIELD / 2, field.size() / 2))
            .toList();
    return seen[0] < seen[seen.length - 1]
        && IntStream.rangeClosed(0, limits.size())
            .allMatch(k -> hindsight(better, k).explainsMost());
  }

  /** The policy to return: breaking a limit counts as worse than any return that was seen. */
  Optional<Entrant> champion() {
    return best(field);
  }

  private Optional<Entrant> best(List<Entrant> candidates) {
    double worst = field.stream().mapToDouble(Entrant::estimatedReturn).reduce(seen[0], Math::min);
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
            Comparator.<Entrant>comparingDouble(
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
  Optional<Entrant> promising() {
    double good =
        leader()
            .map(best -> best.estimates[0] - 0.1 * Math.abs(best.estimates[0] - seen[0]))
            .orElse(0.0);
    return best(field.stream().filter(each -> each.estimates[0] >= good).toList());
  }

  /** The policy that ran last. */
  Optional<Entrant> latest() {
    return field.stream().findFirst();
  }

  /** The best return, whatever the limits. */
  Optional<Entrant> leader() {
    return field.stream().max(Comparator.comparingDouble(Entrant::estimatedReturn));
  }

  /** The latest first. A policy with a failed episode is left out. */
  private List<Entrant> field(List<Trace> traces, List<TradeOff> front) {
    Map<PointKey, Entrant> byPolicy = new LinkedHashMap<>();
    for (int e = members.size() - 1; e >= 0; e--) {
      Request request = members.get(e).trace().request();
      if (request != null
          && request.noise(0) == null
          && !request.origin().search().equals(Origin.CRITIC)) {
        Entrant entrant =
            byPolicy.computeIfAbsent(
                new PointKey(request.parameters()), x -> new Entrant(x.point()));
        if (entrant.episodes.size() < MOST_OWN_EPISODES) {
          entrant.episodes.add(e);
        }
      }
    }
    for (Trace trace : traces) {
      Request request = trace.request();
      if (trace.outcome().isFailed() && request != null && request.noise(0) == null) {
        byPolicy.remove(new PointKey(request.parameters()));
      }
    }
    Comparator<Entrant> byMerit =
        Comparator.<Entrant, Boolean>comparing(
                each ->
                    IntStream.rangeClosed(1, limits.size())
                        .anyMatch(k -> limits.get(k - 1).overall(each.real(k)) > 0))
            .thenComparingDouble(each -> -Statistics.mean(each.real(0)));
    Stream<Entrant> earlier =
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
    List<Imagination.Start> starts = imagination.starts(Imagination.Filling.CLOSE, random);
    int count =
        (int)
            Math.min(
                starts.size(),
                Math.max(
                    LEAST_STARTS,
                    WORK / (Math.max(1, field.size()) * imagination.model.table.data.horizon)));
    List<Entrant> untried = field.stream().filter(each -> !each.isWellTried()).toList();
    List<List<Result>> varied =
        imagination.run(
            untried.stream().map(each -> each.policy).toList(), starts.subList(0, count), 0);
    for (int i = 0; i < untried.size(); i++) {
      untried.get(i).fromAllStarts = varied.get(i);
    }
    List<Integer> sample =
        starts.stream().limit((long) MORE_STARTS * count).map(Imagination.Start::episode).toList();
    List<Imagination.Scene> scenes = new ArrayList<>();
    for (Entrant entrant : field) {
      PolicyLanes.Weights weights = PolicyLanes.Weights.of(entrant.policy, imagination.model.table);
      Stream.concat(
              entrant.episodes.stream(), entrant.isWellTried() ? sample.stream() : Stream.empty())
          .forEach(
              e -> scenes.add(new Imagination.Scene(weights, imagination.realStarts.get(e), 0)));
    }
    Iterator<Result> plain = imagination.run(scenes, 0, 0).iterator();
    for (Entrant entrant : field) {
      entrant.fromOwnStarts = Stream.generate(plain::next).limit(entrant.episodes.size()).toList();
      if (entrant.isWellTried()) {
        entrant.fromAllStarts = Stream.generate(plain::next).limit(sample.size()).toList();
      }
    }
  }

  private Hindsight hindsight(List<Entrant> entrants, int k) {
    return new Hindsight(
        entrants.stream().flatMapToDouble(each -> Arrays.stream(each.real(k))).toArray(),
        entrants.stream()
            .flatMapToDouble(each -> Arrays.stream(imagined(each.fromOwnStarts, k)))
            .toArray());
  }

  private double[] imagined(List<Result> results, int k) {
    return k == 0
        ? results.stream().mapToDouble(Result::episodeReturn).toArray()
        : imagination.excesses(results, k - 1);
  }
}

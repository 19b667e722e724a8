package org.covertune.train.search.selector;
import java.util.Set;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.covertune.numerics.PointKey;
import org.covertune.numerics.Statistics;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.evolution.Spread;

/**
 * The last round of a budget, in which the best policies of the leading searches run on the same
 * seeds.
 */
final class Final {
  /** Its seeds are this many times the root of the budget, up to the most. */
  private static final double SEEDS_PER_ROOT = 0.4;

  private static final int MOST_SEEDS = 20;

  /** A larger policy must win by this share of the returns' range. */
  private static final double HANDICAP = 0.05;

  /** A search's smaller imitation of its own policy needs so many seeds. */
  private static final int LEAST_TO_SHRINK = 2;

  /** Below these odds, and without limits, the second search has lost without a final. */
  private static final double HOPELESS = 0.05;

  /**
   * A policy, its number of parameters, its episodes and how far those count as beyond the limits.
   */
  private record Entry(Recommendation policy, int size, List<Outcome> outcomes, double violation) {}

  private final List<Request> round;
  private final List<Outcome> outcomes;
  private final Standings standings;
  private final Policy policy;

  /** Takes a round that has run, and the run's policy. */
  Final(List<Request> round, List<Outcome> outcomes, Standings standings, Policy policy) {
    this.round = round;
    this.outcomes = outcomes;
    this.standings = standings;
    this.policy = policy;
  }

  /**
   * The best policies of the two searches with the best levels, or of one that has clearly won. A
   * smaller imitation of the leader's takes part if enough episodes are left to judge it.
   */
  static List<Request> entries(
      SearchTask task, List<Contender> contenders, Standings standings, int remaining) {
    List<Contender> ranked = standings.ranked(contenders, 0);
    boolean isOpen =
        ranked.size() > 1
            && (!task.limits().isEmpty()
                || standings.odds(ranked.get(1), ranked.get(0), 0) >= HOPELESS);
    List<Contender> rivals = ranked.stream().limit(isOpen ? 2 : 1).toList();
    Policy policy = Objects.requireNonNull(task.experience()).policy();
    List<Request> entries = new ArrayList<>();
    for (Contender rival : rivals) {
      Optional<double[]> best = rival.search().best().map(Recommendation::parameters);
      best.ifPresent(own -> entries.add(entry(own, rival.name)));
      if (rival.equals(rivals.get(0)) && remaining >= (rivals.size() + 1) * LEAST_TO_SHRINK) {
        best.map(policy::withParameters)
            .flatMap(rival.search()::smaller)
            .ifPresent(small -> entries.add(entry(policy.parametersOf(small), rival.name)));
      }
    }
    return entries;
  }

  static Request entry(double[] parameters, String search) {
    return new Request(parameters, 0)
        .withOrigin(new Origin(Role.FINALIST, Double.NaN, "").of(search));
  }

  /** Its episodes, if it has two policies. */
  static int episodes(long budget) {
    return 2 * (int) Spread.clamp(SEEDS_PER_ROOT * Math.sqrt((double) budget), 1, MOST_SEEDS);
  }

  static boolean is(List<Request> round) {
    return !round.isEmpty() && round.get(0).origin().role() == Role.FINALIST;
  }

  /** Takes each policy as an {@link #entry}. */
  static List<Request> round(List<Request> policies, int episodes, Random random) {
    List<Request> round = new ArrayList<>();
    while (round.size() < episodes) {
      long seed = Request.randomSeed(random);
      policies.stream()
          .limit(episodes - round.size())
          .forEach(each -> round.add(each.withSeed(seed)));
    }
    return round;
  }

  /** Takes the best policy of the search that made a request. */
  Optional<Recommendation> winner(Function<Request, Optional<Recommendation>> ofSearch) {
    Map<PointKey, List<Integer>> byPolicy =
        IntStream.range(0, round.size())
            .boxed()
            .collect(
                Collectors.groupingBy(
                    i -> new PointKey(round.get(i).parameters()),
                    LinkedHashMap::new,
                    Collectors.toList()));
    List<Entry> entries = new ArrayList<>();
    for (List<Integer> own : byPolicy.values()) {
      Request first = round.get(own.get(0));
      ofSearch
          .apply(first)
          .map(word -> judged(first, word, own.stream().map(outcomes::get).toList()))
          .ifPresent(entries::add);
    }
    return entries.stream()
        .sorted(Comparator.comparingInt(Entry::size))
        .reduce((smaller, larger) -> beats(larger, smaller) ? larger : smaller)
        .map(Entry::policy);
  }

  /**
   * A model or a local search has judged its policy's limits on far more starts than a final has, so its word stands.
   * That of a critic is about the policies of which this one is the mean, and that of evolution
   * about the few episodes that selected it. Those have to be borne out.
   */
  private Entry judged(Request request, Recommendation word, List<Outcome> own) {
    boolean stands = word.meetsConstraints() && Set.of(Searches.MODEL, Origin.CAUTIOUS).contains(request.origin().search());
    return new Entry(
        new Recommendation(request.parameters(), word.meanReturn(), word.meetsConstraints()),
        policy.withParameters(request.parameters()).tuned().size(),
        own,
        stands ? 0 : standings.violation(own));
  }

  private boolean beats(Entry larger, Entry smaller) {
    if (smaller.policy.meetsConstraints() != larger.policy.meetsConstraints()) {
      return larger.policy.meetsConstraints();
    } else if (larger.violation != smaller.violation) {
      return larger.violation < smaller.violation;
    }
    double[] gains =
        IntStream.range(0, Math.min(larger.outcomes.size(), smaller.outcomes.size()))
            .mapToDouble(
                i ->
                    standings.value(larger.outcomes.get(i))
                        - standings.value(smaller.outcomes.get(i)))
            .toArray();
    return Statistics.mean(gains) > (larger.size > smaller.size ? HANDICAP * standings.range : 0);
  }
}

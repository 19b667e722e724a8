package org.covertune.train.search.front;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.covertune.numerics.PointKey;
import org.covertune.numerics.Statistics;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.TradeOff;
import org.covertune.train.search.Experience;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.jspecify.annotations.Nullable;

/**
 * Finds a front with a search for one policy, by the epsilon-constraint method. The first rung
 * seeks the best return at any cost. Each later one limits the cost to the middle of the largest of
 * the {@link Gaps}, and goes on from the policy above it. A raised budget gets as many rungs again.
 */
public final class Ladder implements PolicySearch {
  private static final int LATER_RUNGS = 9;

  /** The first rung starts from nothing, so it has as many episodes as this many others. */
  private static final int FIRST_SHARES = 3;

  private final SearchTask task;
  private final Function<SearchTask, PolicySearch> searches;
  private final List<TradeOff> found = new ArrayList<>();

  /** Other well-tried policies, for a front whose rungs ended on the same few. */
  private final List<TradeOff> spares = new ArrayList<>();

  /** Of the present rung's policies. */
  private final Map<PointKey, List<Outcome>> seen = new LinkedHashMap<>();

  private @Nullable PolicySearch search;
  private List<Request> asked = List.of();
  private int rung = -1;
  private int left;

  /** The present rung's limit on the cost. */
  private double bound;

  /**
   * So many rungs in a row have found nothing within their limit, so the next starts afresh, and
   * the one after that takes another gap.
   */
  private int misses;

  private double worstReturn = Double.POSITIVE_INFINITY;
  private double leastCost = Double.POSITIVE_INFINITY;

  /** The task has a cost, and the searches are made for tasks without one. */
  public Ladder(SearchTask task, Function<SearchTask, PolicySearch> searches) {
    this.task = task;
    this.searches = searches;
  }

  @Override
  public List<Request> ask(int remaining) {
    asked = rung(remaining).ask(Math.min(left, remaining));
    left -= asked.size();
    return asked;
  }

  @Override
  public boolean repeat(int remaining, List<Request> stored, Optional<Recommendation> best) {
    boolean goesOn = rung(remaining).repeat(Math.min(left, remaining), stored, best);
    asked = stored;
    left -= asked.size();
    return goesOn;
  }

  @Override
  public boolean readsSteps() {
    return search == null || search.readsSteps();
  }

  private PolicySearch rung(int remaining) {
    if (search == null || left <= 0) {
      search = descend(remaining);
    }
    return search;
  }

  private PolicySearch descend(int remaining) {
    present().ifPresent(found::add);
    spares.addAll(mostRun());
    boolean hasMissed = rung > 0 && present().filter(each -> each.cost() <= bound).isEmpty();
    misses = hasMissed ? misses + 1 : 0;
    seen.clear();
    List<TradeOff> front = Pareto.of(distinct(found));
    rung = front.isEmpty() ? 0 : (rung + 1) % (LATER_RUNGS + 1);
    int own = rung == 0 ? FIRST_SHARES : 1;
    left = (int) Math.max(1, (long) remaining * own / (own + LATER_RUNGS - rung));
    if (rung == 0) {
      return searches.apply(
          task.toward(new Goal(task.limits())).after(bestOf(front).or(task::earlier)));
    }
    Gaps.Gap gap = Gaps.largest(front, leastCost, worstReturn, 1 + misses / 2).get(misses / 2);
    bound = gap.cost();
    List<Limit> limits = new ArrayList<>(task.limits());
    limits.add(new Limit(null, Objects.requireNonNull(task.goal().cost()), true, bound));
    Optional<Recommendation> from =
        Optional.of(gap.from().policy()).filter(unused -> misses % 2 == 0);
    return searches.apply(task.toward(new Goal(limits)).after(from));
  }

  @Override
  public void tell(List<Outcome> outcomes) {
    for (int i = 0; i < outcomes.size(); i++) {
      if (!outcomes.get(i).isFailed()) {
        double cost = outcomes.get(i).measure(task.goal().costIndex());
        leastCost = Math.min(leastCost, cost);
        worstReturn = Math.min(worstReturn, outcomes.get(i).episodeReturn());
        seen.computeIfAbsent(new PointKey(asked.get(i).parameters()), x -> new ArrayList<>())
            .add(outcomes.get(i));
      }
    }
    Objects.requireNonNull(search).tell(outcomes);
  }

  /** The present rung's best policy, once it has run there. */
  private Optional<TradeOff> present() {
    return Optional.ofNullable(search)
        .flatMap(PolicySearch::best)
        .map(Recommendation::parameters)
        .flatMap(
            best ->
                Optional.ofNullable(seen.get(new PointKey(best))).map(own -> tradeOff(best, own)));
  }

  private List<TradeOff> mostRun() {
    return seen.entrySet().stream()
        .sorted(Comparator.comparingInt(each -> -each.getValue().size()))
        .limit(Pareto.LEAST)
        .map(each -> tradeOff(each.getKey().point(), each.getValue()))
        .toList();
  }

  /** It need not keep its rung's limit, which is not the user's. */
  private TradeOff tradeOff(double[] parameters, List<Outcome> outcomes) {
    Goal goal = task.goal();
    IntFunction<double[]> excesses =
        k -> outcomes.stream().mapToDouble(each -> goal.excess(k, each.measure(k))).toArray();
    return new TradeOff(
        new Recommendation(
            parameters,
            Statistics.mean(outcomes.stream().mapToDouble(Outcome::episodeReturn).toArray()),
            IntStream.range(0, goal.limits().size())
                .allMatch(k -> goal.limits().get(k).overall(excesses.apply(k)) <= 0)),
        Statistics.mean(excesses.apply(goal.costIndex())));
  }

  /** A rung counts once it has ended, as its early leaders rest on single episodes. */
  @Override
  public List<TradeOff> front() {
    List<TradeOff> all =
        new ArrayList<>(
            Optional.ofNullable(task.experience()).map(Experience::front).orElse(List.of()));
    all.addAll(found);
    present().filter(unused -> left == 0).ifPresent(all::add);
    if (distinct(all).size() < Pareto.LEAST) {
      all.addAll(0, spares);
    }
    return Pareto.of(distinct(all));
  }

  /** The latest word on each policy. */
  private static List<TradeOff> distinct(List<TradeOff> all) {
    Map<PointKey, TradeOff> byPolicy = new LinkedHashMap<>();
    all.forEach(each -> byPolicy.put(new PointKey(each.policy().parameters()), each));
    return List.copyOf(byPolicy.values());
  }

  @Override
  public Optional<Recommendation> best() {
    return bestOf(front()).or(() -> present().map(TradeOff::policy)).or(task::earlier);
  }

  private static Optional<Recommendation> bestOf(List<TradeOff> points) {
    return points.stream()
        .map(TradeOff::policy)
        .max(Comparator.comparingDouble(Recommendation::meanReturn));
  }
}

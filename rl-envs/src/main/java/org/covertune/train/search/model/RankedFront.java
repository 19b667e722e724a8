package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.episode.TradeOff;
import org.covertune.train.search.front.Gaps;
import org.covertune.train.search.front.Pareto;
import org.covertune.train.search.model.PolicyOptimizer.Job;
import org.covertune.train.search.model.Ranking.Candidate;

/**
 * For a task with a cost: the front among a ranking's policies, and the searches that improve it.
 */
final class RankedFront {
  /** A policy of a front keeps the limits with at least this chance. */
  private static final double LIKELY = 0.9;

  /** From this share of the budget on, a round has so many searches. */
  private static final double FIRST_ALONG = 0.15;

  private static final int SEARCHES = 7;

  /** The searches that leave the final policies compute this many times as much. */
  private static final double LATE_WORK = 2;

  /** By rising cost. */
  final List<TradeOff> points;

  private final IdentityHashMap<TradeOff, Candidate> candidates = new IdentityHashMap<>();

  RankedFront(Ranking ranking) {
    List<TradeOff> all = new ArrayList<>();
    for (Candidate candidate : ranking.field) {
      TradeOff point = candidate.tradeOff(LIKELY);
      all.add(point);
      candidates.put(point, candidate);
    }
    points = Pareto.of(all);
  }

  /**
   * The searches of a round, at most so many. The usual ones find the front's top, and leave their
   * places to those that fill its gaps.
   *
   * @param progress the share of the budget that is spent
   */
  List<Job> jobs(Jobs jobs, Job optimistic, Simulator simulator, double progress, int most) {
    if (progress < FIRST_ALONG || points.isEmpty() || optimistic.role() == Role.EXPLORATORY) {
      return List.of(jobs.pessimistic(), optimistic);
    }
    boolean isLate = progress >= Jobs.LAST_FRESH;
    List<Job> planned = new ArrayList<>();
    if (!isLate || !Pareto.hasLevelledOff(points)) {
      planned.add(jobs.pessimistic());
    }
    if (progress < Jobs.LAST_FRESH / 2) {
      planned.add(optimistic);
    }
    Dataset data = simulator.model.table.data;
    double leastCost =
        data.members.stream()
            .mapToDouble(each -> each.trace().outcome().measure(simulator.goal.costIndex()))
            .min()
            .orElseThrow();
    int count = Math.min(most, SEARCHES) - planned.size();
    for (Gaps.Gap gap : Gaps.largest(points, leastCost, data.sortedReturns()[0], count)) {
      Candidate from = Objects.requireNonNull(candidates.get(gap.from()));
      PolicyOptimizer.Aim aim =
          new PolicyOptimizer.Aim(gap.cost() - from.costOffset(), gap.slope());
      planned.add(jobs.improving(from).aimed(aim, isLate ? LATE_WORK : 1));
    }
    return planned;
  }
}

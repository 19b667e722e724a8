package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.episode.TradeOff;
import org.covertune.train.search.front.Gaps;
import org.covertune.train.search.front.Pareto;
import org.covertune.train.search.model.Judge.Entrant;
import org.covertune.train.search.model.Planner.Brief;

/** For a task with a cost: the front among a judge's policies, and the searches that improve it. */
final class JudgedFront {
  /** A policy of a front keeps the limits with at least this chance. */
  private static final double LIKELY = 0.9;

  /** From this share of the budget on, a round has so many searches. */
  private static final double FIRST_ALONG = 0.15;

  private static final int SEARCHES = 7;

  /** The searches that leave the final policies compute this many times as much. */
  private static final double LATE_WORK = 2;

  /** By rising cost. */
  final List<TradeOff> points;

  private final IdentityHashMap<TradeOff, Entrant> entrants = new IdentityHashMap<>();

  JudgedFront(Judge judge) {
    List<TradeOff> all = new ArrayList<>();
    for (Entrant entrant : judge.field) {
      TradeOff point = entrant.tradeOff(LIKELY);
      all.add(point);
      entrants.put(point, entrant);
    }
    points = Pareto.of(all);
  }

  /**
   * The searches of a round, at most so many. The usual ones find the front's top, and leave their
   * places to those that fill its gaps.
   *
   * @param progress the share of the budget that is spent
   */
  List<Brief> briefs(
      Briefing briefing, Brief adventurous, Imagination imagination, double progress, int most) {
    if (progress < FIRST_ALONG || points.isEmpty() || adventurous.role() == Role.CURIOUS) {
      return List.of(briefing.careful(), adventurous);
    }
    boolean isLate = progress >= Briefing.LAST_FRESH;
    List<Brief> briefs = new ArrayList<>();
    if (!isLate || !Pareto.hasLevelledOff(points)) {
      briefs.add(briefing.careful());
    }
    if (progress < Briefing.LAST_FRESH / 2) {
      briefs.add(adventurous);
    }
    Dataset data = imagination.model.table.data;
    double leastCost =
        data.members.stream()
            .mapToDouble(each -> each.trace().outcome().measure(imagination.goal.costIndex()))
            .min()
            .orElseThrow();
    int count = Math.min(most, SEARCHES) - briefs.size();
    for (Gaps.Gap gap : Gaps.largest(points, leastCost, data.sortedReturns()[0], count)) {
      Entrant from = Objects.requireNonNull(entrants.get(gap.from()));
      Planner.Aim aim = new Planner.Aim(gap.cost() - from.costOffset(), gap.slope());
      briefs.add(briefing.improving(from).aimed(aim, isLate ? LATE_WORK : 1));
    }
    return briefs;
  }
}

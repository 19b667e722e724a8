package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Origin.Role;
import org.junit.jupiter.api.Test;

class BriefingTest {
  /** A timid policy has run, and so many bold ones that break the limit. */
  private static Tank withBoldProposals(int count) {
    Tank tank = new Tank(0, Limit.parse("sum(effort) <= 10"));
    tank.explore(Tank.steady(0)).explore(Tank.steady(1)).propose(Role.CAREFUL, Tank.steady(0.1), 4);
    for (int i = 0; i < count; i++) {
      tank.propose(Role.BOLD, Tank.steady(1 + 0.1 * i), 35 + i);
    }
    return tank;
  }

  private static Optional<Planner.Brief> elsewhere(Tank tank, double progress) {
    Recorded record = tank.record();
    return new Briefing(record, tank.judge(), new TrackRecord(record.traces()), progress, 10)
        .elsewhere();
  }

  /** The next bold search. */
  private static Planner.Brief afterBoldProposals(int count) {
    Tank tank = withBoldProposals(count);
    Recorded record = tank.record();
    Imagination imagination = tank.imagination();
    Judge judge = new Judge(imagination, record, record.traces(), 0);
    assertThat(judge.promising()).isNotEqualTo(judge.champion());
    return new Briefing(record, judge, new TrackRecord(record.traces()), 0.4, 10)
        .adventurous(imagination);
  }

  @Test
  void aBrokenLimitEndsTheFreshStartsOnlyAfterTheSecond() {
    assertThat(afterBoldProposals(2).isFresh()).isTrue();
    assertThat(afterBoldProposals(4).isFresh()).isFalse();
  }

  @Test
  void beyondThePlanAnAccurateModelHoldsATournamentAndThenRefinesItsWinner() {
    assertThat(elsewhere(withBoldProposals(4), 1).orElseThrow().entrants()).isGreaterThan(1);
    assertThat(elsewhere(withBoldProposals(3), 1).orElseThrow().from().parameters())
        .isEqualTo(Tank.steady(1.2).parameters());
    assertThat(elsewhere(withBoldProposals(4), 0.9)).isEmpty();
    Tank mysterious = withBoldProposals(3).withFine(-500).propose(Role.BOLD, Tank.steady(0), 0);
    assertThat(elsewhere(mysterious, 1)).isEmpty();
  }
}

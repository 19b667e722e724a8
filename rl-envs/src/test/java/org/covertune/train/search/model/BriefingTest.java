package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;

import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Origin.Role;
import org.junit.jupiter.api.Test;

class BriefingTest {
  /** The next bold search, after a timid policy and so many bold ones that break the limit. */
  private static Planner.Brief afterBoldProposals(int count) {
    Tank tank = new Tank(0, Limit.parse("sum(effort) <= 10"));
    tank.explore(Tank.steady(0)).explore(Tank.steady(1)).propose(Role.CAREFUL, Tank.steady(0.1), 4);
    for (int i = 0; i < count; i++) {
      tank.propose(Role.BOLD, Tank.steady(1 + 0.1 * i), 35 + i);
    }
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
}

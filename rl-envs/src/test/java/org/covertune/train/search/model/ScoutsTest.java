package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.search.Experience.Trace;
import org.junit.jupiter.api.Test;

class ScoutsTest {
  /** The last of 15 scouts, in rounds of 3. */
  private static Trace last(Limit... limits) {
    Tank tank = new Tank(0, limits).explore(Tank.steady(0));
    tank.propose(Role.CAREFUL, Tank.steady(-0.5), 0);
    Goal goal = new Goal(List.of(limits));
    for (int remaining = 15; remaining > 0; remaining -= 3) {
      Recorded record = tank.record();
      Scouts scouts = new Scouts(record, record.table(goal.limits()), 1, remaining);
      for (Policy each :
          scouts.choose(new TrackRecord(record.traces()).trials(), goal, 3, remaining)) {
        tank.propose(Role.SCOUT, each, Double.NaN);
      }
    }
    List<Trace> traces = tank.record().traces();
    return traces.get(traces.size() - 1);
  }

  @Test
  void theyCloseInOnTheBestReturn() {
    // The most is 45.
    assertThat(last().outcome().episodeReturn()).isGreaterThan(30);
  }

  @Test
  void theyCloseInOnALimit() {
    Trace last = last(Limit.parse("sum(effort) <= 10"));
    assertThat(last.outcome().measure(0)).isLessThan(15);
    assertThat(last.outcome().episodeReturn()).isGreaterThan(8);
  }
}

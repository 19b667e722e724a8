package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.covertune.train.episode.Origin.Role;
import org.junit.jupiter.api.Test;

class JudgeTest {
  @Test
  void oneWildMissDoesNotRefuteAModel() {
    Tank tank = new Tank(0).explore(Tank.steady(-1)).explore(Tank.steady(1));
    for (int i = 0; i < 7; i++) {
      tank.propose(Role.BOLD, Tank.steady(0.1 * i), 0);
    }
    Recorded record = tank.withMystery(1e4).propose(Role.BOLD, Tank.steady(1), 0).record();
    assertThat(new Judge(tank.imagination(), record, record.traces(), 0).explainsNothing())
        .isFalse();
  }

  @Test
  void theRecommendedReturnIsTheBelievedOneAndNotTheLuckiest() {
    Tank tank = new Tank(0.2).explore(Tank.steady(-1)).explore(Tank.steady(1));
    for (int i = 0; i < 16; i++) {
      tank.propose(Role.BOLD, Tank.steady(0.001 * i), 0);
    }
    Recorded record = tank.record();
    Judge judge = new Judge(tank.imagination(), record, record.traces(), 0);
    // All of them earn about 0, and the rain adds a deviation of about 7.
    assertThat(judge.field)
        .allSatisfy(
            each -> assertThat(each.recommendation().meanReturn()).isCloseTo(0, within(5.0)));
  }
}

package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.covertune.policy.Policy;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Origin.Role;
import org.junit.jupiter.api.Test;

class JudgeTest {
  @Test
  void oneWildMissDoesNotRefuteAModel() {
    Tank tank = new Tank(0).explore(Tank.steady(-1)).explore(Tank.steady(1));
    for (int i = 0; i < 7; i++) {
      tank.propose(Role.BOLD, Tank.steady(0.1 * i), 0);
    }
    tank.withMystery(1e4).propose(Role.BOLD, Tank.steady(1), 0);
    assertThat(tank.judge().hindsight().explainsNothing()).isFalse();
  }

  private static Judge afterWildMisses(int count) {
    Tank tank = new Tank(0).explore(Tank.steady(-1)).explore(Tank.steady(1));
    for (int i = 0; i < 60; i++) {
      tank.withFine(i < count ? 100 : 0).propose(Role.BOLD, Tank.steady(0.2 * (i % 4)), 0);
    }
    return tank.judge();
  }

  @Test
  void aModelIsAccurateDespiteOneWildMissInFifty() {
    assertThat(afterWildMisses(1).isAccurate()).isTrue();
    assertThat(afterWildMisses(3).isAccurate()).isFalse();
  }

  /** Its effort is just within the limit, and would pass it with a weaker pump. */
  private static boolean trustsAControllerAfter(int episodes) {
    Policy controller = Tank.steady(0).withParameters(new double[] {-4, 1});
    Tank probe = new Tank(0, Limit.parse("sum(effort) <= 0")).propose(Role.BOLD, controller, 0);
    double effort = probe.record().traces().get(0).outcome().measure(0);
    Tank tank = new Tank(0, Limit.parse("sum(effort) <= " + 1.001 * effort));
    tank.explore(Tank.steady(-1)).explore(Tank.steady(1));
    for (int i = 0; i < episodes; i++) {
      tank.propose(Role.BOLD, controller, 0);
    }
    return tank.judge().field.get(0).tradeOff(0.99).policy().meetsConstraints();
  }

  @Test
  void imaginedTroublesDoNotCountAgainstAPolicyThatHasOftenRunWithoutThem() {
    assertThat(trustsAControllerAfter(30)).isTrue();
    assertThat(trustsAControllerAfter(10)).isFalse();
  }

  @Test
  void theRecommendedReturnIsTheBelievedOneAndNotTheLuckiest() {
    Tank tank = new Tank(0.2).explore(Tank.steady(-1)).explore(Tank.steady(1));
    for (int i = 0; i < 16; i++) {
      tank.propose(Role.BOLD, Tank.steady(0.001 * i), 0);
    }
    // All of them earn about 0, and the rain adds a deviation of about 7.
    assertThat(tank.judge().field)
        .allSatisfy(
            each -> assertThat(each.recommendation().meanReturn()).isCloseTo(0, within(5.0)));
  }
}

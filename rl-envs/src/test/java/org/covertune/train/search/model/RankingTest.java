package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.covertune.train.episode.Origin.Role;
import org.junit.jupiter.api.Test;

class RankingTest {

  private static Ranking afterWildMisses(int count) {
    Tank tank = new Tank(0.001).explore(Tank.steady(-1)).explore(Tank.steady(1));
    for (int i = 0; i < 60; i++) {
      tank.withFine(i < count ? 100 : 0)
          .propose(Role.GREEDY, Tank.steady(0.2 * (i % 4) + 0.01 * (i / 4 % 2)), 0);
    }
    return tank.ranking();
  }

  @Test
  void aModelIsAccurateUnlessItMissesTheUsualEpisode() {
    assertThat(afterWildMisses(3).isAccurate()).isTrue();
    assertThat(afterWildMisses(40).isAccurate()).isFalse();
  }

  @Test
  void theRecommendedReturnIsTheBelievedOneAndNotTheLuckiest() {
    Tank tank = new Tank(0.2).explore(Tank.steady(-1)).explore(Tank.steady(1));
    for (int i = 0; i < 16; i++) {
      tank.propose(Role.GREEDY, Tank.steady(0.001 * i), 0);
    }
    // All of them earn about 0, and the rain adds a deviation of about 7.
    assertThat(tank.ranking().field)
        .allSatisfy(
            each -> assertThat(each.recommendation().meanReturn()).isCloseTo(0, within(5.0)));
  }
}

package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.covertune.train.episode.Origin.Role;
import org.junit.jupiter.api.Test;

class ResidualsTest {
  private static final int EPISODES = 12;

  private static Tank tank(double rain) {
    Tank tank = new Tank(rain);
    for (int e = 0; e < EPISODES; e++) {
      tank.explore(Tank.steady(e % 3 - 1)).propose(Role.GREEDY, Tank.steady(0.3), 0);
    }
    return tank;
  }

  @Test
  void anEpisodeIsImaginedWithItsOwnLuck() {
    Tank tank = tank(0.3);
    Simulator simulator = tank.simulator();
    assertThat(simulator.model.residuals.isNoise(0)).isTrue();
    List<Simulator.Result> imagined =
        simulator.run(List.of(Tank.steady(0.3)), simulator.realStarts, 0).get(0);
    for (int e = 1; e < 2 * EPISODES; e += 2) {
      // The rain gives a return a deviation of 10.
      assertThat(imagined.get(e).episodeReturn())
          .isCloseTo(tank.record().traces().get(e).outcome().episodeReturn(), within(1.0));
    }
  }

  @Test
  void aModelsOwnErrorsAreNoNoise() {
    assertThat(tank(0).simulator().model.residuals.isNoise(0)).isFalse();
  }
}

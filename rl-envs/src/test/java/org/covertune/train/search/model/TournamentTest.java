package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.search.model.Planner.Brief;
import org.covertune.train.search.model.Planner.Proposal;
import org.junit.jupiter.api.Test;

class TournamentTest {
  private static final Tournament TOURNAMENT = onATank();

  private static Tournament onATank() {
    Tank tank = new Tank(0, Limit.parse("sum(effort) <= 12.5"));
    for (int i = -2; i <= 2; i++) {
      tank.explore(Tank.steady(0.5 * i));
    }
    return new Tournament(tank.imagination(), new ParameterBox(Tank.steady(0), 1), 0);
  }

  @Test
  void thoseThatKeepTheLimitsGoOnFirstAndWhateverTheyPromised() {
    Proposal greedy = new Proposal(Tank.steady(1), Role.BOLD, 35, false);
    Proposal boastful = new Proposal(Tank.steady(0.1), Role.BOLD, 99, true);
    Proposal sound = new Proposal(Tank.steady(0.5), Role.BOLD, 21, true);
    assertThat(TOURNAMENT.ranked(List.of(greedy, boastful, sound)))
        .containsExactly(sound, boastful, greedy);
  }

  @Test
  void theWinnerEarnsAboutTheMostThatTheLimitAllows() {
    Proposal winner =
        TOURNAMENT.run(
            new Brief(Role.BOLD, Tank.steady(0), Pace.FRESH, 0, new double[1], null, 3e5, 4));
    assertThat(winner.keepsLimits()).isTrue();
    // Pumping at a half all the time earns 22.5.
    assertThat(winner.predictedReturn()).isBetween(20.5, 24.0);
  }
}

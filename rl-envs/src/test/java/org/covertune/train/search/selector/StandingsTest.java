package org.covertune.train.search.selector;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.junit.jupiter.api.Test;

class StandingsTest {
  private static Contender with(double... returns) {
    Contender contender = new Contender("any");
    Arrays.stream(returns)
        .forEach(each -> contender.outcomes.add(Outcome.of(each, new double[0], 1)));
    return contender;
  }

  @Test
  void aSearchThatIsClimbingLeadsOnlyWhileItHasTimeToCatchUp() {
    Contender stalled = with(10, 10, 10, 10, 10, 10, 10, 10);
    Contender climbing = with(1, 2, 3, 4, 5, 6, 7, 8);
    List<Contender> both = List.of(stalled, climbing);
    Standings standings = new Standings(both, List.of());
    assertThat(standings.ranked(both, 100)).first().isSameAs(climbing);
    assertThat(standings.ranked(both, 2)).first().isSameAs(stalled);
  }

  @Test
  void oneRunawayEpisodeHidesNoDifference() {
    Contender better = with(10, 10, 10, 10, 10, -1e9, 10, 10);
    Contender worse = with(5, 5, 5, 5, 5, 5, 5, 5);
    assertThat(new Standings(List.of(better, worse), List.of()).odds(worse, better, 0))
        .isLessThan(0.01);
  }

  @Test
  void searchesThatDoAlikeHaveEvenOdds() {
    Contender one = with(0, 0, 0);
    Contender other = with(0);
    assertThat(new Standings(List.of(one, other), List.of()).odds(one, other, 50)).isEqualTo(1);
  }

  @Test
  void whatIsReturnedDependsOnHowFarALimitIsBroken() {
    Contender near = new Contender("near");
    Contender far = new Contender("far");
    for (int i = 0; i < 4; i++) {
      near.outcomes.add(Outcome.of(0, new double[] {10}, 1));
      far.outcomes.add(Outcome.of(1, new double[] {12 + i}, 1));
    }
    List<Contender> both = List.of(far, near);
    Standings standings = new Standings(both, List.of(Limit.parse("sum(cost) <= 0")));
    assertThat(standings.ranked(both, 0)).first().isSameAs(near);
    assertThat(standings.ranked(both, 100)).first().isSameAs(far);
  }
}

package org.covertune.train.search.selector;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.covertune.env.Box;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.junit.jupiter.api.Test;

class FinalTest {
  private static final Policy POLICY = Policies.linear().create(Box.of(-1, 1), Box.of(-1, 1));
  private static final List<Request> ROUND =
      List.of(
          Final.entry(new double[] {0, 0}, Searches.MODEL),
          Final.entry(new double[] {1, 1}, Searches.CRITIC));

  /** The critic's policy earns more, and both searches say that theirs keeps the limit. */
  private static boolean criticWins(double modelsCost, double criticsCost) {
    List<Outcome> outcomes =
        List.of(
            Outcome.of(0, new double[] {modelsCost}, 1),
            Outcome.of(1, new double[] {criticsCost}, 1));
    Standings standings = new Standings(List.of(), List.of(Limit.parse("sum(cost) <= 5")));
    return new Final(ROUND, outcomes, standings, POLICY)
            .winner(each -> Optional.of(new Recommendation(each.parameters(), 0, true)))
            .orElseThrow()
            .parameters()[0]
        == 1;
  }

  @Test
  void aCriticWinsOnlyIfTheFinalShowsItWithinTheLimit() {
    assertThat(criticWins(4, 4)).isTrue();
    assertThat(criticWins(4, 6)).isFalse();
    assertThat(criticWins(7, 6)).isFalse();
  }
}

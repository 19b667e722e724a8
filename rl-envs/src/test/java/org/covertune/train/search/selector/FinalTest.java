package org.covertune.train.search.selector;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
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

  /**
   * Evolution's policy earns more, and has these costs under a limit of 5 on nearly all episodes.
   */
  private static boolean evolutionWins(double... costs) {
    List<Request> entries =
        List.of(ROUND.get(0), Final.entry(new double[] {1, 1}, Searches.EVOLUTION));
    List<Outcome> outcomes =
        Arrays.stream(costs)
            .boxed()
            .flatMap(
                cost ->
                    Stream.of(
                        Outcome.of(0, new double[] {3}, 1), Outcome.of(1, new double[] {cost}, 1)))
            .toList();
    Standings standings =
        new Standings(List.of(), List.of(Limit.parse("sum(cost) <= 5 in 95% of episodes")));
    return new Final(
                Final.round(entries, outcomes.size(), new Random(0)), outcomes, standings, POLICY)
            .winner(each -> Optional.of(new Recommendation(each.parameters(), 0, true)))
            .orElseThrow()
            .parameters()[0]
        == 1;
  }

  @Test
  void aFewEpisodesJustWithinALimitDoNotBearOutAShare() {
    assertThat(evolutionWins(3.0, 3.1, 3.2, 3.4, 3.6)).isTrue();
    assertThat(evolutionWins(4.3, 4.4, 4.5, 4.7, 4.9)).isFalse();
  }
}

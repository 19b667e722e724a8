package org.covertune.train.search.evolution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.covertune.train.search.Synthetic.after;
import static org.covertune.train.search.Synthetic.box;
import static org.covertune.train.search.Synthetic.filled;
import static org.covertune.train.search.Synthetic.outcome;
import static org.covertune.train.search.Synthetic.solve;
import static org.covertune.train.search.Synthetic.spend;
import static org.covertune.train.search.Synthetic.squaredDistance;
import static org.covertune.train.search.Synthetic.task;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.junit.jupiter.api.Test;

/** What this search promises beyond the contract of all searches. */
class EvolutionSearchTest {
  private Outcome bowl(double[] x, SplittableRandom unused) {
    return outcome(-squaredDistance(x, 1));
  }

  @Test
  void asksOnlyWithinTheBounds() {
    PolicySearch search = new EvolutionSearch(task(box(3, 0.1, 0.3, 0).start(filled(3, 0.3)), 8));
    assertThat(spend(search, 1_500, this::bowl).stream().flatMap(List::stream))
        .hasSize(1_500)
        .allMatch(each -> Arrays.stream(each.parameters()).allMatch(v -> v >= 0.1 && v <= 0.3));
  }

  @Test
  void keepsAWideClusterBusy() {
    for (int slots : new int[] {8, 16, 100, 1_024}) {
      for (int batches : new int[] {10, 60}) {
        PolicySearch search = new EvolutionSearch(task(box(5, -5, 5, 0), slots));
        long waves =
            spend(search, slots * batches, this::bowl).stream()
                .mapToLong(round -> (round.size() + slots - 1) / slots)
                .sum();
        assertThat((double) batches / waves).as("%s slots", slots).isGreaterThan(0.8);
      }
    }
  }

  @Test
  void goesOnFromAnEarlierPolicy() {
    // Too few episodes to get this near from anywhere else.
    PolicySearch search = new EvolutionSearch(after(task(50, 0, 0), filled(50, 0.9), -0.5));
    assertThat(solve(search, 500, this::bowl).meanReturn()).isGreaterThan(-0.4);
  }

  @Test
  void judgesAnEarlierPolicyByNewEpisodesAndNotByItsStoredReturn() {
    PolicySearch search = new EvolutionSearch(after(task(3, 0, 0), filled(3, 2), 1_000));
    assertThat(solve(search, 300, this::bowl).meanReturn()).isBetween(-1.0, 0.0);
  }

  @Test
  void aRivalWithAStakeGivesWayOnlyToAGainThatIsWorthTheRisk() {
    SearchTask task = after(task(3, 0, 0), filled(3, 1.5), -0.75);
    assertThat(
            solve(
                    new EvolutionSearch(task, task.earlier(), new Standing(1_000, false)),
                    600,
                    this::bowl)
                .parameters())
        .isEqualTo(filled(3, 1.5));
    assertThat(
            solve(
                    new EvolutionSearch(task, task.earlier(), new Standing(1, false)),
                    600,
                    this::bowl)
                .meanReturn())
        .isGreaterThan(-0.1);
  }

  /** The return is the parameter, and so is the mean of a cost that has a deviation of 5. */
  private static double[] afterAVouchedRival(double parameter, int seed) {
    SearchTask task = after(task(1, 1, seed), filled(1, parameter), parameter);
    return solve(
            new EvolutionSearch(task, task.earlier(), new Standing(0, true)),
            600,
            (x, random) -> outcome(x[0], x[0] + 5 * random.nextGaussian()))
        .parameters();
  }

  @Test
  void aVouchedRivalNeedsNoMarginOfTheRaceButFallsIfItIsViolated() {
    for (int seed = 0; seed < 10; seed++) {
      assertThat(afterAVouchedRival(-1, seed)[0]).isGreaterThan(-1.001);
      assertThat(afterAVouchedRival(4, seed)[0]).isNegative();
    }
  }

  @Test
  void keepsAnEarlierPolicyWhileEveryEpisodeFails() {
    PolicySearch search = new EvolutionSearch(after(task(3, 0, 0), filled(3, 2), -3));
    Recommendation best = solve(search, 600, (x, random) -> Outcome.failed("diverged", 0));
    assertThat(best.parameters()).isEqualTo(filled(3, 2));
    assertThat(best.meanReturn()).isEqualTo(-3);
  }
}

package org.covertune.train.auto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.covertune.train.auto.Searches.filled;
import static org.covertune.train.auto.Searches.runBatch;
import static org.covertune.train.auto.Searches.search;
import static org.covertune.train.auto.Searches.solve;
import static org.covertune.train.auto.Searches.spend;
import static org.covertune.train.auto.Searches.squaredDistance;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.covertune.train.auto.Searches.Task;
import org.junit.jupiter.api.Test;

/** What a driver can rely on, whatever the episodes give. */
class AutoSearchContractTest {
  private static final double[] EXTREMES = {
    0, 0, 1, -1, Double.MAX_VALUE, -Double.MAX_VALUE, Double.MIN_VALUE, 1e-99, Double.NaN
  };

  private Outcome noisy(double[] x, SplittableRandom random) {
    return Outcome.of(random.nextDouble() - squaredDistance(x, 1), x[0]);
  }

  @Property(tries = 80, seed = "1")
  void keepsToBudgetsBoundsAndSeedsOnExtremeOutcomes(
      @ForAll @IntRange(min = 1, max = 6) int dimension,
      @ForAll @IntRange(min = 1, max = 70) int batchSize,
      @ForAll @Size(min = 1, max = 3) List<@IntRange(min = 1, max = 1_500) Integer> budgets,
      @ForAll boolean hasStart,
      @ForAll long seed) {
    double[] start = hasStart ? filled(dimension, 0.3) : null;
    AutoSearch search =
        new AutoSearch(filled(dimension, 0.1), filled(dimension, 0.3), start, 1, seed, batchSize);
    Task extreme =
        (x, random) -> {
          int pick = random.nextInt(1_000) + Math.floorMod(Arrays.hashCode(x), 1_000);
          return Outcome.of(EXTREMES[pick % 9], EXTREMES[pick / 9 % 9]);
        };
    for (int budget : budgets) {
      assertThat(spend(search, budget, extreme).stream().flatMap(List::stream))
          .hasSize(budget)
          .allMatch(each -> each.seed() >= AutoSearch.FIRST_SEED && each.seed() < 1L << 31)
          .allMatch(each -> Arrays.stream(each.parameters()).allMatch(v -> v >= 0.1 && v <= 0.3));
    }
  }

  @Test
  void spendsEverySmallBudgetAndRecommendsAfterEachBatch() {
    for (int batchSize : new int[] {1, 3, 8, 1_024}) {
      for (int budget = 1; budget <= 150; budget++) {
        AutoSearch search = search(1 + budget % 3, 1, budget, batchSize);
        for (int left = budget; left > 0; ) {
          left -= runBatch(search, left, this::noisy).size();
          assertThat(search.recommend()).isPresent();
        }
      }
    }
  }

  @Test
  void followsABudgetThatChangesAtAnyBatch() {
    AutoSearch search = search(3, 1, 0, 8);
    for (long remaining : new long[] {5_000, 3, 1_000_000, 900, 2_000, 1, 40, 7}) {
      runBatch(search, remaining, this::noisy);
    }
    assertThat(solve(search, 1_000, this::noisy).parameters()[0]).isBetween(-0.3, 0.0);
  }

  @Test
  void dependsOnTheSeedAlone() {
    double[] first = solve(search(4, 1, 7, 8), 600, this::noisy).parameters();
    AutoSearch watched = search(4, 1, 7, 8);
    for (int left = 600; left > 0; ) {
      left -= runBatch(watched, left, this::noisy).size();
      Arrays.fill(watched.recommend().orElseThrow().parameters(), 0);
    }
    assertThat(watched.recommend().orElseThrow().parameters()).isEqualTo(first);
    assertThat(solve(search(4, 1, 8, 8), 600, this::noisy).parameters()).isNotEqualTo(first);
  }

  @Test
  void keepsAWideClusterBusy() {
    for (int slots : new int[] {8, 16, 100, 1_024}) {
      for (int batches : new int[] {10, 60}) {
        long waves =
            spend(search(5, 1, 0, slots), (long) slots * batches, this::noisy).stream()
                .mapToLong(batch -> (batch.size() + slots - 1) / slots)
                .sum();
        assertThat((double) batches / waves).as("%s slots", slots).isGreaterThan(0.8);
      }
    }
  }

  @Test
  void recommendsNothingWhileEveryEpisodeFails() {
    AutoSearch search = search(3, 0, 0, 8);
    spend(search, 500, (x, random) -> Outcome.failed());
    assertThat(search.recommend()).isEmpty();
  }

  @Test
  void refusesOutcomesThatDoNotFitAndKeepsTheBatchOpen() {
    AutoSearch search = search(3, 1, 0, 8);
    assertThatIllegalStateException().isThrownBy(() -> search.tell(List.of()));
    int size = search.ask(100).size();
    assertThatIllegalStateException().isThrownBy(() -> search.ask(100));
    assertThatIllegalArgumentException().isThrownBy(() -> search.tell(List.of(Outcome.of(1, 0))));
    List<Outcome> outcomes = new ArrayList<>(Collections.nCopies(size, Outcome.of(1, 0)));
    outcomes.set(size - 1, Outcome.of(1));
    assertThatIllegalArgumentException().isThrownBy(() -> search.tell(outcomes));
    search.tell(Collections.nCopies(size, Outcome.of(2, 0)));
    assertThat(search.recommend().orElseThrow().meanReturn()).isEqualTo(2);
  }

  @Test
  void refusesWrongArguments() {
    double[] zero = {0};
    double[] one = {1};
    double[] endless = {Double.POSITIVE_INFINITY};
    assertThatIllegalArgumentException().isThrownBy(() -> new AutoSearch(one, zero, null, 0, 0, 8));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new AutoSearch(zero, endless, null, 0, 0, 8));
    assertThatIllegalArgumentException().isThrownBy(() -> new AutoSearch(zero, zero, one, 0, 0, 8));
    assertThatIllegalArgumentException().isThrownBy(() -> search(0, 0, 0, 8));
    assertThatIllegalArgumentException().isThrownBy(() -> search(1, 0, 0, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> search(1, 0, 0, 8).ask(0));
  }
}

package org.covertune.train.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.covertune.train.search.Synthetic.after;
import static org.covertune.train.search.Synthetic.box;
import static org.covertune.train.search.Synthetic.filled;
import static org.covertune.train.search.Synthetic.outcome;
import static org.covertune.train.search.Synthetic.runRound;
import static org.covertune.train.search.Synthetic.solve;
import static org.covertune.train.search.Synthetic.spend;
import static org.covertune.train.search.Synthetic.squaredDistance;
import static org.covertune.train.search.Synthetic.task;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.covertune.Optimizer;
import org.covertune.numerics.Magnitude;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Rollout;
import org.covertune.train.search.Synthetic.Episodes;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a training session can rely on from every search, whatever the episodes give. */
class PolicySearchContractTest {
  private static final String NAMES = "org.covertune.train.search.Searches#names";

  /** NaN stands for a failure. */
  private static final double[] EXTREMES = {
    0, 0, 1, -1, Magnitude.LARGEST, -Magnitude.LARGEST, Double.MIN_VALUE, 1e-99, Double.NaN
  };

  private Outcome noisy(double[] x, SplittableRandom random) {
    return outcome(random.nextDouble() - squaredDistance(x, 1), x[0]);
  }

  private Outcome extreme(double[] x, SplittableRandom random) {
    int pick = random.nextInt(1_000) + Math.floorMod(Arrays.hashCode(x), 1_000);
    double episodeReturn = EXTREMES[pick % EXTREMES.length];
    double measure = EXTREMES[pick / EXTREMES.length % EXTREMES.length];
    return Double.isNaN(episodeReturn + measure)
        ? Outcome.failed("diverged", 0)
        : outcome(episodeReturn, measure);
  }

  @Provide
  Arbitrary<String> names() {
    return Arbitraries.of(Searches.names());
  }

  @Property(tries = 100, seed = "1")
  void keepsToBudgetsAndSeedsOnExtremeOutcomes(
      @ForAll("names") String name,
      @ForAll @IntRange(min = 1, max = 6) int dimension,
      @ForAll @IntRange(min = 1, max = 70) int batchSize,
      @ForAll @Size(min = 1, max = 3) List<@IntRange(min = 1, max = 600) Integer> budgets,
      @ForAll boolean hasStart,
      @ForAll long seed) {
    Optimizer.Builder box = box(dimension, 0.1, 0.3, 1).seed(seed);
    PolicySearch search =
        Searches.create(name, task(hasStart ? box.start(filled(dimension, 0.3)) : box, batchSize));
    for (int budget : budgets) {
      assertThat(spend(search, budget, this::extreme).stream().flatMap(List::stream))
          .allMatch(each -> each.seed() >= Rollout.FIRST_SEED && each.seed() <= Integer.MAX_VALUE)
          .allMatch(each -> Arrays.stream(each.parameters()).allMatch(Double::isFinite));
      assertThat(search.best().stream().flatMapToDouble(best -> Arrays.stream(best.parameters())))
          .allMatch(value -> value >= 0.1 && value <= 0.3);
    }
  }

  @ParameterizedTest
  @MethodSource(NAMES)
  void hasAPolicyAfterEachRoundOfEverySmallBudget(String name) {
    for (int batchSize : new int[] {1, 3, 8, 1_024}) {
      for (int budget = 1; budget <= 150; budget += 1 + budget / 50) {
        PolicySearch search =
            Searches.create(name, task(box(1 + budget % 3, -5, 5, 1).seed(budget), batchSize));
        assertThat(search.best()).isEmpty();
        for (int left = budget; left >= search.leastRound(); ) {
          left -= runRound(search, left, this::noisy).size();
          assertThat(search.best()).isPresent();
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource(NAMES)
  void followsABudgetThatChangesAtAnyRound(String name) {
    PolicySearch search = Searches.create(name, task(3, 1, 0));
    for (int remaining : new int[] {5_000, 3, 1_000_000, 900, 2_000, 1, 40, 7}) {
      runRound(search, Math.max(remaining, search.leastRound()), this::noisy);
    }
    Recommendation best = solve(search, 1_000, this::noisy);
    assertThat(best.meetsConstraints()).isTrue();
    assertThat(best.parameters()[0]).isBetween(-0.3, 0.0);
  }

  @ParameterizedTest
  @MethodSource(NAMES)
  void asksDependOnTheTaskAndTheOutcomesAlone(String name) {
    PolicySearch plain = Searches.create(name, task(4, 1, 7));
    PolicySearch watched = Searches.create(name, task(4, 1, 7));
    for (int left = 600; left >= plain.leastRound(); ) {
      List<Rollout> round = runRound(plain, left, this::noisy);
      assertThat(runRound(watched, left, this::noisy))
          .usingElementComparator((one, other) -> one.isSame(other) ? 0 : 1)
          .containsExactlyElementsOf(round);
      assertThat(watched.best()).isPresent();
      left -= round.size();
    }
    double[] best = plain.best().orElseThrow().parameters();
    assertThat(watched.best().orElseThrow().parameters()).isEqualTo(best);
    assertThat(solve(Searches.create(name, task(4, 1, 8)), 600, this::noisy).parameters())
        .isNotEqualTo(best);
  }

  @ParameterizedTest
  @MethodSource(NAMES)
  void hasNoPolicyWhileEveryEpisodeFails(String name) {
    PolicySearch search = Searches.create(name, task(3, 0, 0));
    spend(search, 500, (x, random) -> Outcome.failed("diverged", 0));
    assertThat(search.best()).isEmpty();
  }

  @ParameterizedTest
  @MethodSource(NAMES)
  void keepsAnEarlierPolicyThatNoneBeatsAfterEveryRound(String name) {
    double[] earlier = filled(3, 1);
    Episodes needle = (x, random) -> outcome(Arrays.equals(x, earlier) ? 10 : x[0]);
    PolicySearch search = Searches.create(name, after(task(3, 0, 0), earlier, 10));
    assertThat(search.best().orElseThrow().parameters()).isEqualTo(earlier);
    // The first budget is given up after a few rounds.
    for (int[] budget : new int[][] {{900, 700}, {1, 0}, {10, 0}, {100, 0}, {600, 0}}) {
      for (int left = budget[0]; left >= budget[1] + search.leastRound(); ) {
        left -= runRound(search, left, needle).size();
        assertThat(search.best().orElseThrow().parameters()).isEqualTo(earlier);
      }
    }
  }

  @ParameterizedTest
  @MethodSource(NAMES)
  void replacesAnEarlierPolicyByABetterOne(String name) {
    PolicySearch search = Searches.create(name, after(task(3, 0, 0), filled(3, 2), -3));
    Episodes bowl = (x, random) -> outcome(-squaredDistance(x, 1));
    assertThat(squaredDistance(solve(search, 600, bowl).parameters(), 1)).isLessThan(0.1);
  }
}

package org.covertune.train.auto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.covertune.train.auto.Searches.filled;
import static org.covertune.train.auto.Searches.search;
import static org.covertune.train.auto.Searches.solve;
import static org.covertune.train.auto.Searches.squaredDistance;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import org.covertune.train.auto.Searches.Task;
import org.junit.jupiter.api.Test;

/** Each test has one difficulty of policy search, on a task whose answer is known. */
class AutoSearchQualityTest {
  private Outcome bowl(double[] x, SplittableRandom unused) {
    return Outcome.of(-squaredDistance(x, 1));
  }

  private static long successesOf20(LongPredicate run) {
    return LongStream.range(0, 20).filter(run).count();
  }

  @Test
  void convergesOnAnActiveConstraint() {
    Task task = (x, random) -> Outcome.of(-squaredDistance(x, 1), x[0] + x[1]);
    Recommendation best = solve(search(5, 1, 0, 8), 5_000, task);
    assertThat(best.meetsConstraints()).isTrue();
    assertThat(best.meanReturn()).isBetween(-2.01, -2.0);
  }

  @Test
  void reachesACornerOfTheBox() {
    Task task = (x, random) -> Outcome.of(Arrays.stream(x).sum());
    assertThat(solve(search(4, 0, 0, 8), 1_000, task).meanReturn()).isGreaterThan(19.9);
  }

  @Test
  void seesThroughStartsThatMatterFarMoreThanThePolicy() {
    Task task = (x, random) -> Outcome.of(1e4 * random.nextDouble() - squaredDistance(x, 1));
    assertThat(squaredDistance(solve(search(5, 0, 0, 8), 2_000, task).parameters(), 1))
        .isLessThan(0.05);
  }

  @Test
  void meetsANoisyConstraintOnAverageWithoutWastingIt() {
    Task task = (x, random) -> Outcome.of(-squaredDistance(x, 2), x[0] + random.nextDouble(-1, 1));
    assertThat(
            successesOf20(
                seed -> {
                  double excess = solve(search(3, 1, seed, 8), 2_000, task).parameters()[0];
                  return excess <= 0 && excess > -0.6;
                }))
        .isGreaterThanOrEqualTo(18);
  }

  @Test
  void followsAViolatedConstraintWhereTheReturnIsFlat() {
    Task task =
        (x, random) -> {
          double excess = squaredDistance(x, 3) - 0.5;
          return Outcome.of(excess <= 0 ? 100 : 0, excess);
        };
    assertThat(successesOf20(seed -> solve(search(6, 1, seed, 8), 1_000, task).meanReturn() == 100))
        .isGreaterThanOrEqualTo(18);
  }

  @Test
  void staysBackFromACliffThatFewStartsShow() {
    // Past 1, the share of starts that fail grows with x[0]; on any one start, more is better.
    Task task =
        (x, random) -> Outcome.of(x[0] - x[1] * x[1] - (random.nextDouble() < x[0] - 1 ? 100 : 0));
    assertThat(
            successesOf20(
                seed -> {
                  double reached = solve(search(3, 0, seed, 8), 2_000, task).parameters()[0];
                  return reached > 0.5 && reached < 1.1;
                }))
        .isGreaterThanOrEqualTo(17);
  }

  @Test
  void returnsTheClosestPolicyWhenNoneMeetsTheConstraint() {
    Task task = (x, random) -> Outcome.of(x[0], 1 + squaredDistance(x, -1));
    Recommendation best = solve(search(3, 1, 0, 8), 1_000, task);
    assertThat(best.meetsConstraints()).isFalse();
    assertThat(best.constraintMeans()[0]).isBetween(1.0, 1.1);
  }

  @Test
  void avoidsWhereEpisodesFail() {
    Task task = (x, random) -> x[0] > 0.5 ? Outcome.failed() : bowl(x, random);
    assertThat(solve(search(3, 0, 0, 8), 2_000, task).parameters()[0]).isBetween(0.3, 0.5);
  }

  @Test
  void ignoresTheUnitsOfReturnsAndConstraints() {
    Task plain = (x, random) -> Outcome.of(-squaredDistance(x, 1), x[0] + random.nextDouble());
    Task scaled =
        (x, random) ->
            Outcome.of(-squaredDistance(x, 1) * 1024, (x[0] + random.nextDouble()) / 4096);
    assertThat(solve(search(3, 1, 0, 8), 600, scaled).parameters())
        .isEqualTo(solve(search(3, 1, 0, 8), 600, plain).parameters());
  }

  @Test
  void keepsAStartThatCannotBeImproved() {
    for (int budget : new int[] {1, 10, 100, 2_000}) {
      AutoSearch search = new AutoSearch(filled(4, -5), filled(4, 2), filled(4, 1), 0, 0, 8);
      assertThat(solve(search, budget, this::bowl).parameters()).isEqualTo(filled(4, 1));
    }
  }

  @Test
  void improvesAStartOfThousandsOfParameters() {
    double[] start = filled(2_000, 0.9);
    AutoSearch search = new AutoSearch(filled(2_000, -5), filled(2_000, 5), start, 0, 0, 8);
    assertThat(-solve(search, 2_000, this::bowl).meanReturn())
        .isLessThan(0.93 * squaredDistance(start, 1));
  }

  @Test
  void aRaisedBudgetImprovesTheResult() {
    AutoSearch search = search(8, 0, 0, 8);
    double first = solve(search, 200, this::bowl).meanReturn();
    assertThat(solve(search, 3, this::bowl).meanReturn()).isGreaterThanOrEqualTo(first);
    assertThat(solve(search, 300, this::bowl).meanReturn()).isGreaterThan(first / 2);
    assertThat(solve(search, 5_000, this::bowl).meanReturn()).isGreaterThan(-1e-3);
  }
}

package org.covertune.train.search.critic;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.search.Experience.Trace;
import org.junit.jupiter.api.Test;

class WindowsTest {
  /** Episode i ran the policy whose one weight is i. */
  private static Recommendation best(
      IntToDoubleFunction returns, IntToDoubleFunction cost, Limit... limits) {
    List<Trace> episodes =
        IntStream.range(0, 40)
            .mapToObj(
                i ->
                    new Trace(
                        new Request(new double[] {i}, i),
                        Outcome.of(
                            returns.applyAsDouble(i), new double[] {cost.applyAsDouble(i)}, 1),
                        null))
            .toList();
    return Windows.best(episodes, List.of(limits)).orElseThrow();
  }

  @Test
  void oneLuckyEpisodeDoesNotBeatTheLatestPolicies() {
    assertThat(best(i -> i == 10 ? 100 : i % 2, i -> 0).parameters()).containsExactly(38.5);
  }

  @Test
  void aPolicyThatHasCollapsedIsNotReturned() {
    assertThat(best(i -> i < 32 ? i : 0, i -> 0).parameters()).containsExactly(27.5);
  }

  @Test
  void theBestWindowWithinALimitIsReturned() {
    Recommendation best = best(i -> i, i -> i, Limit.parse("sum(effort) <= 22"));
    assertThat(best.parameters()).containsExactly(19.5);
    assertThat(best.meetsConstraints()).isTrue();
    assertThat(best(i -> i, i -> i, Limit.parse("sum(effort) <= -1")).meetsConstraints()).isFalse();
  }
}

package org.covertune.train.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.covertune.numerics.Statistics;
import org.covertune.train.episode.Confidence;
import org.covertune.train.episode.Limit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MarginTest {
  private final Random random = new Random(1);

  private double[] costs(int count) {
    return DoubleStream.generate(random::nextExponential).limit(count).toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " in 95% of episodes"})
  void theMarginShrinksAsTheEpisodesGrow(String share) {
    Margin margin = new Margin(Limit.parse("sum(cost) <= 0" + share));
    double[] costs = costs(100);
    assertThat(margin.excess(costs, 20)).isGreaterThan(margin.excess(costs, 200));
    assertThat(margin.excess(costs, 200)).isGreaterThan(margin.excess(costs, 2_000));
    assertThat(margin.excess(costs, 2_000)).isGreaterThan(margin.level(costs));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 0.8, 0.95})
  void aPolicyAtTheAimedLevelIsMostlyConfirmed(double share) {
    double level = new Margin(Limit.parse("sum(cost) <= 0").inShare(share)).level(costs(50_000));
    double confirmed =
        IntStream.range(0, 1_000)
            .mapToObj(i -> Arrays.stream(costs(100)).map(cost -> cost <= level ? 1 : 0).toArray())
            .filter(kept -> Confidence.of(kept).bound(false) >= share)
            .count();
    assertThat(confirmed / 1_000).isCloseTo(0.85, within(0.05));
  }

  @ParameterizedTest
  @ValueSource(ints = {40, 2_000})
  void theErrorIsThatOfAValidationAgainstTheEpisodesOfTheSearch(int episodes) {
    double[] misses =
        DoubleStream.generate(() -> Statistics.mean(costs(100)) - Statistics.mean(costs(episodes)))
            .limit(2_000)
            .toArray();
    assertThat(new Margin(Limit.parse("sum(cost) <= 0")).error(episodes))
        .isCloseTo(Statistics.deviation(misses), withinPercentage(5));
  }

  @Test
  void underAShareOnlyTheTailIsCharged() {
    Margin margin = new Margin(Limit.parse("sum(cost) <= 0 in 95% of episodes"));
    assertThat(margin.charged(new double[] {-9, -8, -7, -6, -5, -4, -3, -1}))
        .containsExactly(0, 0, 0, 0, 0, 0, 0, 2);
    assertThat(margin.charged(new double[] {0, 1, 1, 1})).containsExactly(0, 1, 1, 1);
  }
}

package org.covertune.train.episode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfidenceTest {
  private static final int TRIALS = 2_000;

  private record Cost(double mean, ToDoubleFunction<Random> draw) {}

  private static final Map<String, Cost> COSTS =
      Map.of(
          "normal", new Cost(0, Random::nextGaussian),
          "exponential", new Cost(1, Random::nextExponential),
          "log-normal 1", new Cost(Math.exp(0.5), random -> Math.exp(random.nextGaussian())),
          "log-normal 2", new Cost(Math.exp(2), random -> Math.exp(2 * random.nextGaussian())),
          "rare 5%", rare(0.05),
          "rare 1%", rare(0.01),
          "flag 1%", new Cost(0.01, random -> random.nextDouble() < 0.01 ? 1 : 0));

  private static Cost rare(double chance) {
    return new Cost(
        50 * chance, random -> random.nextGaussian() + (random.nextDouble() < chance ? 50 : 0));
  }

  private static Confidence sample(Cost cost, int size, Random random) {
    return Confidence.of(
        DoubleStream.generate(() -> cost.draw.applyAsDouble(random)).limit(size).toArray());
  }

  private static Confidence flags(int ones, int size) {
    return Confidence.of(IntStream.range(0, size).mapToDouble(i -> i < ones ? 1 : 0).toArray());
  }

  /** The table of docs/energy-constraint.md, with the cases that fall short. */
  @ParameterizedTest
  @CsvSource({
    "normal,0.97,0.97,0.96",
    "exponential,0.94,0.97,0.97",
    "log-normal 1,0.89,0.95,0.96",
    "log-normal 2,0.69,0.83,0.90",
    "rare 5%,0.64,0.96,0.95",
    "rare 1%,0.52,0.64,0.96",
    "flag 1%,1,1,0.97"
  })
  void theUpperBoundCoversTheMeanAsDocumented(
      String name, double of20, double of100, double of1000) {
    Cost cost = COSTS.get(name);
    Random random = new Random(1);
    Map<Integer, Double> expected = Map.of(20, of20, 100, of100, 1_000, of1000);
    for (int size : new int[] {20, 100, 1_000}) {
      double covered =
          IntStream.range(0, TRIALS)
              .filter(i -> sample(cost, size, random).bound(true) >= cost.mean)
              .count();
      double share = expected.get(size);
      double error = Math.sqrt(share * (1 - share) / TRIALS);
      assertThat(covered / TRIALS)
          .as("%s episodes", size)
          .isCloseTo(share, within(0.005 + 3 * error));
    }
  }

  @ParameterizedTest
  @CsvSource({"2,2", "59,59", "99,100", "93,100", "1,100", "3,7", "9950,10000"})
  void theBoundsOfAShareAreExact(int kept, int size) {
    double lower = flags(kept, size).bound(false);
    assertThat(1 - new BinomialDistribution(size, lower).cumulativeProbability(kept - 1))
        .isCloseTo(0.05, within(1e-7));
    assertThat(flags(size - kept, size).bound(true)).isCloseTo(1 - lower, within(1e-10));
  }

  @ParameterizedTest
  @CsvSource({"0.9,29", "0.95,59", "0.99,299", "0.999,2995"})
  void aShareNeedsSoManyEpisodesThatAllKeepIt(double share, int least) {
    assertThat(Confidence.leastToConfirm(share)).isEqualTo(least);
    assertThat(flags(least, least).bound(false)).isGreaterThanOrEqualTo(share);
    assertThat(flags(least - 1, least - 1).bound(false)).isLessThan(share);
    assertThat(flags(10, 10).enoughFor(share)).hasValue(least);
  }

  @Test
  void theEpisodesThatWouldSettleAVerdictMostlyDo() {
    Random random = new Random(2);
    Cost normal = COSTS.get("normal");
    Confidence seen = sample(normal, 100, random);
    double gap = 0.1 * Math.sqrt(seen.variance());
    int enough = seen.enoughFor(seen.mean() + gap).orElseThrow();
    assertThat(
            IntStream.range(0, 500)
                .filter(i -> sample(normal, enough, random).bound(true) <= 0.1)
                .count())
        .isBetween(370L, 440L);
    assertThat(seen.enoughFor(seen.mean() - gap).orElseThrow()).isCloseTo(enough, within(50));
    assertThat(seen.enoughFor(seen.mean())).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"1e-90,0", "1e90,0", "1,1e9", "3,-7"})
  void aBoundFollowsTheUnitOfItsValues(double scale, double shift) {
    double[] values = new Random(3).doubles(30).map(x -> x * x * x).toArray();
    double[] moved = DoubleStream.of(values).map(x -> scale * x + shift).toArray();
    assertThat((Confidence.of(moved).bound(true) - shift) / scale)
        .isCloseTo(Confidence.of(values).bound(true), within(1e-6));
  }
}

package org.covertune.train.episode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfidenceTest {
  private static Confidence normal(int size, Random random) {
    return Confidence.of(DoubleStream.generate(random::nextGaussian).limit(size).toArray());
  }

  private static Confidence flags(int ones, int size) {
    return Confidence.of(IntStream.range(0, size).mapToDouble(i -> i < ones ? 1 : 0).toArray());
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
    assertThat(flags(10, 10).enoughFor(false, share, Confidence.RISK)).hasValue(least);
  }

  @Test
  void theEpisodesThatWouldSettleAVerdictMostlyDo() {
    Random random = new Random(2);

    Confidence seen = normal(100, random);
    double gap = 0.1 * Math.sqrt(seen.variance());
    int enough = seen.enoughFor(true, seen.mean() + gap, Confidence.RISK).orElseThrow();
    assertThat(
            IntStream.range(0, 500).filter(i -> normal(enough, random).bound(true) <= 0.1).count())
        .isBetween(370L, 440L);
    assertThat(seen.enoughFor(false, seen.mean() - gap, Confidence.RISK).orElseThrow())
        .isCloseTo(enough, within(50));
    assertThat(seen.enoughFor(true, seen.mean(), Confidence.RISK)).isEmpty();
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

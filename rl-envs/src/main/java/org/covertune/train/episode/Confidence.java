package org.covertune.train.episode;

import java.util.Arrays;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.covertune.numerics.Statistics;

/**
 * One-sided confidence bounds on the mean of independent values, by default of 95%.
 *
 * <p>A bound weighs the values at random, together with one more that is as bad as the worst, as in
 * Learned-Miller and Thomas, "A New Confidence Interval for the Mean of a Bounded Random Variable",
 * 2019. A beta distribution with the same mean and variance stands in for that weighted mean. For
 * values of 0 and 1 this is the exact bound of Clopper and Pearson. For others the worst is only
 * the worst that was seen, which says little in a small sample, so Student's bound is taken where
 * it is wider.
 *
 * @param variance the mean squared deviation
 * @param isBinary whether every value is 0 or 1
 */
public record Confidence(
    int count, double mean, double variance, double least, double greatest, boolean isBinary) {
  public static final double LEVEL = 0.95;
  public static final double RISK = 1 - LEVEL;

  /**
   * The fewest episodes that confirm a mean. So many show, with 95% confidence, a cost that falls
   * on a quarter of all episodes; fewer may be alike by chance.
   */
  public static final int LEAST_FOR_A_MEAN = 10;

  /** A mean that falls short by this many standard errors does so one time in five. */
  private static final double LIKELY = 0.84;

  public static final int MOST_EPISODES = 1_000_000;
  private static final double ACCURACY = 1e-12;

  public static Confidence of(double[] values) {
    double deviation = Statistics.deviation(values);
    boolean isBinary = Arrays.stream(values).allMatch(value -> value == 0 || value == 1);
    return new Confidence(
        values.length,
        Statistics.mean(values),
        deviation * deviation,
        isBinary ? 0 : Arrays.stream(values).min().orElseThrow(),
        isBinary ? 1 : Arrays.stream(values).max().orElseThrow(),
        isBinary);
  }

  /** The fewest episodes that confirm a share if every one of them counts toward it. */
  public static long leastToConfirm(double share) {
    return Math.max(2, (long) Math.ceil(Math.log(RISK) / Math.log(share)));
  }

  /** The same values, where another sample has shown that this one is possible too. */
  public Confidence allowing(double value) {
    return value >= least && value <= greatest
        ? this
        : new Confidence(
            count, mean, variance, Math.min(least, value), Math.max(greatest, value), false);
  }

  /** The upper or the lower bound; NaN if the values are too few to give one. */
  public double bound(boolean isUpper) {
    return bound(isUpper, RISK);
  }

  /** The same for another chance of being wrong. */
  public double bound(boolean isUpper, double risk) {
    return isUpper ? upper(risk) : 0 - negated().upper(risk);
  }

  /**
   * How many values like these would likely put the upper bound at or below a limit, or the lower
   * one at or above it. Empty if a million would not, or the values say nothing of their spread.
   */
  public OptionalInt enoughFor(boolean isUpper, double limit, double risk) {
    if (!isUpper) {
      return negated().enoughFor(true, -limit, risk);
    }
    IntPredicate settles =
        n -> {
          double unlucky = Math.min(greatest, mean + LIKELY * Math.sqrt(variance / n));
          double spread = isBinary ? (unlucky - least) * (greatest - unlucky) : variance;
          return new Confidence(n, unlucky, spread, least, greatest, isBinary).upper(risk) <= limit;
        };
    if (count < 2 || count >= MOST_EPISODES || !settles.test(MOST_EPISODES)) {
      return OptionalInt.empty();
    }
    int tooFew = count;
    int enough = MOST_EPISODES;
    while (enough - tooFew > 1) {
      int middle = (tooFew + enough) / 2;
      if (settles.test(middle)) {
        enough = middle;
      } else {
        tooFew = middle;
      }
    }
    return OptionalInt.of(enough);
  }

  private Confidence negated() {
    return new Confidence(count, -mean, variance, -greatest, -least, isBinary);
  }

  private double upper(double risk) {
    if (count < 2) {
      return Double.NaN;
    } else if (isBinary) {
      return weighted(risk);
    }
    double t = new TDistribution(null, count - 1).inverseCumulativeProbability(1 - risk);
    return Math.max(weighted(risk), mean + t * Math.sqrt(variance / (count - 1)));
  }

  private double weighted(double risk) {
    double range = greatest - least;
    if (!(mean < greatest) || range * range == 0) {
      return greatest;
    }
    // On a scale from 0 to 1, with the one more value at 1.
    double room = (greatest - mean) / range * count / (count + 1);
    double spread = variance / (range * range) * count / (count + 1) + room * room / count;
    double weight = room * (1 - room) / spread * (count + 2) - 1;
    BetaDistribution beta =
        new BetaDistribution(null, (1 - room) * weight, room * weight, ACCURACY);
    return least + range * beta.inverseCumulativeProbability(1 - risk);
  }
}

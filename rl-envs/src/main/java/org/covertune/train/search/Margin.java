package org.covertune.train.search;

import java.util.Arrays;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.covertune.numerics.Statistics;
import org.covertune.train.episode.Confidence;
import org.covertune.train.episode.Limit;

/**
 * How far inside a limit a search aims, so that a validation of the usual length can confirm it.
 * The margin has a part for that validation's bound, and a part for the search's own error, which
 * shrinks with its episodes.
 */
public final class Margin {
  /** In standard errors: 95% on one side. */
  public static final double ERRORS = 1.65;

  /** The length of a validation unless the user chooses another. */
  public static final int CHECKED_EPISODES = 100;

  /** The validation of a policy that breaks a limit as rarely as aimed confirms it so often. */
  private static final double CONFIRMED = 0.85;

  /** So much of a sample shows how fast its tail falls. */
  private static final double TAIL = 1 / 8.0;

  private final Limit limit;

  /** Under a share, the part of the episodes that may break the limit. */
  private final double aimed;

  public Margin(Limit limit) {
    this.limit = limit;
    aimed = limit.hasShare() ? aimedBreaches(limit.share()) : 0;
  }

  /** Whether the limit is on a share of the episodes, and not on their mean. */
  public boolean hasShare() {
    return limit.hasShare();
  }

  /** The margin of a mean from so many episodes, as a share of one episode's deviation. */
  public static double ofMean(double episodes) {
    return ERRORS * (1 / Math.sqrt(CHECKED_EPISODES) + 1 / Math.sqrt(episodes));
  }

  /**
   * How far a policy is beyond the limit after the margin.
   *
   * @param excesses of some of its episodes, real or imagined
   * @param evidence the number of real episodes behind those
   */
  public double excess(double[] excesses, double evidence) {
    return level(excesses) + room(evidence) * spread(excesses);
  }

  /** What must be at most 0: the mean, or under a share the excess that few enough pass. */
  public double level(double[] excesses) {
    if (!limit.hasShare() || excesses.length < 2) {
      return Statistics.mean(excesses);
    }
    // Past the largest values the tail is taken to fall exponentially, at the rate that they show.
    double[] sorted = Arrays.stream(excesses).sorted().toArray();
    int count = tailSize(sorted.length);
    return sorted[sorted.length - count - 1]
        + tailScale(sorted) * Math.max(0, StrictMath.log(count / (sorted.length * aimed)));
  }

  /** The unit of the margin: the deviation, or under a share how fast the tail falls. */
  public double spread(double[] excesses) {
    return limit.hasShare() && excesses.length >= 2
        ? tailScale(Arrays.stream(excesses).sorted().toArray())
        : Statistics.deviation(excesses);
  }

  /** The margin in spreads. A share's level already allows for the validation. */
  public double room(double evidence) {
    return limit.hasShare() ? ERRORS / Math.sqrt(Math.max(1, TAIL * evidence)) : ofMean(evidence);
  }

  /**
   * In spreads, the standard error of a level from so many episodes as a forecast of the
   * validation. The {@link #room} adds its parts up, and so leaves some to spare: a policy that was
   * aimed in one model is not turned down for a slight error of the next.
   */
  public double error(double evidence) {
    return limit.hasShare()
        ? room(evidence) / ERRORS
        : Math.sqrt(1.0 / CHECKED_EPISODES + 1 / evidence);
  }

  /**
   * What a search should lower in each episode to lower the level: its excess, or under a share
   * only the part that lies in the tail.
   */
  public double[] charged(double[] excesses) {
    if (!limit.hasShare()) {
      return excesses;
    }
    double threshold = tailStart(excesses);
    return Arrays.stream(excesses).map(excess -> Math.max(0, excess - threshold)).toArray();
  }

  /** The excess from which an episode is charged under a share; at most 0. */
  public double tailStart(double[] excesses) {
    double[] sorted = Arrays.stream(excesses).sorted().toArray();
    return Math.min(0, sorted[sorted.length - tailSize(sorted.length) - 1]);
  }

  private int tailSize(int size) {
    return Math.min(size - 1, (int) Math.ceil(Math.max(TAIL, aimed) * size));
  }

  private double tailScale(double[] sorted) {
    int from = sorted.length - tailSize(sorted.length);
    return Statistics.mean(Arrays.copyOfRange(sorted, from, sorted.length)) - sorted[from - 1];
  }

  /** A share that the usual validation cannot confirm is taken to get one that just can. */
  private static double aimedBreaches(double share) {
    long episodes = Math.max(CHECKED_EPISODES, Confidence.leastToConfirm(share));
    int allowed = 0;
    while (allowed + 1 < episodes && rate(allowed + 1, episodes, Confidence.LEVEL) <= 1 - share) {
      allowed++;
    }
    return rate(allowed, episodes, 1 - CONFIRMED);
  }

  /** The rate of breaches at which so many episodes have more than those allowed by this chance. */
  private static double rate(int allowed, long episodes, double chance) {
    return new BetaDistribution(null, allowed + 1, (double) (episodes - allowed), 1e-18)
        .inverseCumulativeProbability(chance);
  }
}

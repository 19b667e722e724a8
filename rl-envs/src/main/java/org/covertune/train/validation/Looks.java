package org.covertune.train.validation;

import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.covertune.train.episode.Confidence;
import org.covertune.train.episode.Limit;

/**
 * The earlier validations of one policy. Each could have confirmed a limit that does not hold, so
 * they and all later ones share one risk of 5%, as in alpha spending. The length of a later one is
 * chosen in view of the earlier episodes, so its risk holds only for the episodes that it adds.
 *
 * @param sizes the episodes of each, in order
 * @param reused how many of the next validation's first episodes they have had
 */
public record Looks(List<Integer> sizes, int reused) {
  public static final Looks NONE = of(List.of());

  /** A look takes this part of the risk that is left. */
  private static final double TAKEN = 0.8;

  public Looks {
    sizes = List.copyOf(sizes);
  }

  /** Validations that began at the same seed as the next. */
  public static Looks of(List<Integer> sizes) {
    return new Looks(sizes, sizes.stream().reduce(0, Math::max));
  }

  /** The fewest episodes with which a first look can confirm a limit. */
  public static long leastToConfirm(Limit limit) {
    return limit.hasShare()
        ? Confidence.leastToConfirm(limit.share())
        : Confidence.LEAST_FOR_A_MEAN;
  }

  /** These, and then one of so many episodes. */
  public Looks then(int episodes) {
    return of(Stream.concat(sizes.stream(), Stream.of(episodes)).toList());
  }

  /** The same for a next validation that begins so many seeds later. */
  public Looks skipping(long seeds) {
    return new Looks(sizes, (int) Math.max(0, reused - seeds));
  }

  /**
   * The looks that count for a limit. While every episode keeps a share, those that were too short
   * to confirm it are only the beginning of the first look.
   */
  Looks countingFor(Limit limit, boolean isAlwaysKept) {
    return limit.hasShare()
            && isAlwaysKept
            && sizes.stream().allMatch(size -> size < leastToConfirm(limit))
        ? NONE
        : this;
  }

  /** The chance with which the next validation may confirm this limit though it does not hold. */
  double risk(Limit limit) {
    double spent = 0;
    for (int episodes : sizes) {
      double risk = risk(limit, spent);
      if (limit.hasShare() && spent == 0) {
        spent = ofFirstShare(limit, episodes);
      } else if (limit.hasShare() || episodes >= Confidence.LEAST_FOR_A_MEAN) {
        spent += risk;
      }
    }
    return risk(limit, spent);
  }

  /**
   * Episodes are counted in whole numbers, so the first look at a share leaves some risk anyway.
   */
  private static double risk(Limit limit, double spent) {
    return limit.hasShare() && spent == 0 ? Confidence.RISK : TAKEN * (Confidence.RISK - spent);
  }

  /** One that is too short takes the risk of the shortest that it could have grown into. */
  private static double ofFirstShare(Limit limit, int episodes) {
    if (episodes < leastToConfirm(limit)) {
      return Math.pow(limit.share(), (double) leastToConfirm(limit));
    }
    BinomialDistribution breaches = new BinomialDistribution(null, episodes, 1 - limit.share());
    return breaches.cumulativeProbability(
        breaches.inverseCumulativeProbability(Confidence.RISK) - 1);
  }
}

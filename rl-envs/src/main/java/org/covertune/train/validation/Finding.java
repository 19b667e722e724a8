package org.covertune.train.validation;

import java.util.Arrays;
import java.util.OptionalInt;
import org.covertune.train.episode.Confidence;
import org.covertune.train.episode.Limit;

/** What a validation shows of one limit. */
public final class Finding {
  public final Limit limit;

  /** Of each episode; NaN for one that failed. Nobody changes the array. */
  public final double[] values;

  /** The part of the episodes that keep the limit. */
  public final double share;

  /** The least part of all episodes that keep it, with the usual confidence. */
  public final double shareBound;

  /** On the mean, or on the share of a limit that has one. NaN if there is none. */
  public final double bound;

  /** A value worse than all of these, from another episode that counts; else NaN. */
  public final double worseElsewhere;

  /** Whether an episode of an earlier validation failed, which leaves a mean unknown. */
  public final boolean hasFailedElsewhere;

  public final boolean isMet;
  public final boolean isViolated;
  public final OptionalInt episodesToSettle;

  /** Takes the returns of the episodes that did not fail. */
  Finding(Limit limit, double[] policy, double[] returns, double[] values, Background background) {
    this.limit = limit;
    this.values = values;
    double[] kept = Arrays.stream(values).map(x -> limit.excess(x) <= 0 ? 1 : 0).toArray();
    share = Arrays.stream(kept).sum() / kept.length;
    shareBound = Confidence.of(kept).bound(false);

    // A share is the mean of ones and zeros, and must be at least its limit.
    Limit held = limit.hasShare() ? new Limit(null, limit.cost(), false, limit.share()) : limit;
    double[] known =
        limit.hasShare() ? kept : Arrays.stream(values).filter(Double::isFinite).toArray();
    double worst =
        limit.hasShare()
            ? Double.NEGATIVE_INFINITY
            : background.worstExcess(limit, policy, returns, known);
    boolean isWorse =
        Double.isFinite(worst) && Arrays.stream(known).allMatch(x -> limit.excess(x) < worst);
    worseElsewhere = isWorse ? limit.measure(worst) : Double.NaN;
    Confidence plain = Confidence.of(known);
    Confidence wary = isWorse ? plain.allowing(worseElsewhere) : plain;

    // A failed episode may have had any value.
    hasFailedElsewhere = Double.isNaN(worst);
    boolean isWhole = known.length == values.length && !hasFailedElsewhere;
    int least = limit.hasShare() ? 2 : Confidence.LEAST_FOR_A_MEAN;
    Looks looks = background.looks().countingFor(limit, share == 1);
    bound =
        isWhole && known.length - looks.reused() >= least
            ? bound(held, known, wary, looks.reused(), looks.risk(limit))
            : Double.NaN;
    isMet = held.excess(bound) <= 0;
    isViolated = held.excess(plain.bound(!held.isUpper())) > 0;

    Looks next = background.looks().then(values.length).countingFor(limit, share == 1);
    if (isMet || isViolated || !isWhole) {
      episodesToSettle = OptionalInt.empty();
    } else if (held.excess(plain.mean()) > 0) {
      episodesToSettle = plain.enoughFor(!held.isUpper(), held.bound(), Confidence.RISK);
    } else {
      episodesToSettle =
          wary.enoughFor(held.isUpper(), held.bound(), next.risk(limit)).stream()
              .map(added -> next.reused() + Math.max(least, added))
              .filter(all -> all <= Confidence.MOST_EPISODES)
              .findAny();
    }
  }

  /** The added episodes must confirm the limit by themselves, and with the reused ones too. */
  private static double bound(
      Limit held, double[] values, Confidence all, int reused, double risk) {
    double ofAll = all.bound(held.isUpper(), risk);
    if (reused == 0) {
      return ofAll;
    }
    double ofAdded =
        Confidence.of(Arrays.copyOfRange(values, reused, values.length))
            .allowing(held.isUpper() ? all.greatest() : all.least())
            .bound(held.isUpper(), risk);
    return held.isUpper() ? Math.max(ofAll, ofAdded) : Math.min(ofAll, ofAdded);
  }
}

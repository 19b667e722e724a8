package org.covertune.train;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.OptionalInt;
import org.covertune.format.Json;
import org.covertune.train.episode.Confidence;
import org.covertune.train.episode.Limit;
import org.covertune.train.store.RunJson;

/**
 * What the episodes of a {@link Validation} show of one constraint. Immutable.
 *
 * <p>The bound of a share is exact, and so is that of the mean of a cost that can only be 0 or 1.
 * That of any other mean assumes that no episode is far worse than the worst of these.
 */
public final class Assessment {
  /** A result lists the values of so many episodes, which keeps its file readable. */
  static final int MOST_LISTED = 10_000;

  private final EpisodeConstraint constraint;
  private final double[] values;
  private final double share;
  private final double bound;
  private final Verdict verdict;
  private final OptionalInt episodesToSettle;

  /** Takes each episode's value, NaN for one that failed. */
  Assessment(EpisodeConstraint constraint, double[] values) {
    this.constraint = constraint;
    this.values = values;
    Limit limit = constraint.limit;
    double[] kept = Arrays.stream(values).map(x -> limit.excess(x) <= 0 ? 1 : 0).toArray();
    share = Arrays.stream(kept).sum() / kept.length;
    // A share is the mean of ones and zeros, and must be at least its limit.
    Limit held = limit.hasShare() ? new Limit(null, limit.gauge(), false, limit.share()) : limit;
    double[] known =
        limit.hasShare() ? kept : Arrays.stream(values).filter(Double::isFinite).toArray();
    Confidence confidence = Confidence.of(known);
    // A failed episode may have had any value.
    boolean isWhole = known.length == values.length;
    bound = isWhole ? confidence.bound(held.isUpper()) : Double.NaN;
    if (held.excess(bound) <= 0) {
      verdict = Verdict.MET;
    } else {
      verdict =
          held.excess(confidence.bound(!held.isUpper())) > 0 ? Verdict.VIOLATED : Verdict.UNCLEAR;
    }
    episodesToSettle =
        verdict == Verdict.UNCLEAR && isWhole
            ? confidence.enoughFor(held.bound())
            : OptionalInt.empty();
  }

  /** The constraint in question. */
  public EpisodeConstraint constraint() {
    return constraint;
  }

  /** Whether the constraint holds. A limit on the mean is never met if an episode failed. */
  public Verdict verdict() {
    return verdict;
  }

  /**
   * The one-sided 95% confidence bound that decides whether the constraint is met: on the mean, or
   * for a constraint with a share, on the share. NaN for a single episode, and for a mean if one
   * failed.
   */
  public double bound() {
    return bound;
  }

  /** The part of the episodes that keep the limit. A failed one does not. */
  public double share() {
    return share;
  }

  /** What each episode measured; NaN for one that failed. */
  public double[] values() {
    return values.clone();
  }

  /**
   * How many episodes in all would settle an unclear verdict four times in five, if they were like
   * these. Empty for another verdict, or if no number up to a million is known to.
   */
  public OptionalInt episodesToSettle() {
    return episodesToSettle;
  }

  void addTo(ObjectNode json) {
    json.put("verdict", Json.word(verdict)).put("share", share);
    json.set("bound", RunJson.number(bound));
    json.set("requiredShare", RunJson.number(constraint.share().orElse(Double.NaN)));
    json.put("episodesToSettle", episodesToSettle.isPresent() ? episodesToSettle.getAsInt() : null);
    json.set(
        "values", RunJson.numbers(Arrays.copyOf(values, Math.min(values.length, MOST_LISTED))));
  }
}

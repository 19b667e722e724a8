package org.covertune.train;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.DoubleStream;
import org.covertune.format.Json;
import org.covertune.train.store.RunJson;
import org.covertune.train.validation.Finding;

/**
 * What the episodes of a {@link Validation} show of one constraint. Immutable.
 *
 * <p>The bound of a share is exact, and so is that of the mean of a cost that can only be 0 or 1.
 * That of any other mean assumes that no episode is far worse than the worst of these, or than
 * {@link #worseElsewhere}.
 */
public final class Assessment {
  /** A result lists the values of so many episodes, which keeps its file readable. */
  static final int MOST_LISTED = 10_000;

  private final Finding finding;

  Assessment(Finding finding) {
    this.finding = finding;
  }

  /** The constraint in question. */
  public EpisodeConstraint constraint() {
    return new EpisodeConstraint(finding.limit);
  }

  /** Whether the constraint holds. A limit on the mean is never met if an episode failed. */
  public Verdict verdict() {
    return finding.isMet ? Verdict.MET : finding.isViolated ? Verdict.VIOLATED : Verdict.UNCLEAR;
  }

  /**
   * The one-sided 95% confidence bound that decides whether the constraint is met: on the mean, or
   * for a constraint with a share, on the share. NaN for a single episode, and for a mean if one
   * failed or fewer than 10 are new.
   */
  public double bound() {
    return finding.bound;
  }

  /** The part of the episodes that keep the limit. A failed one does not. */
  public double share() {
    return finding.share;
  }

  /**
   * The least part of all episodes that keep the limit, with 95% confidence. NaN for one episode.
   */
  public double shareBound() {
    return finding.shareBound;
  }

  /**
   * A value worse than any of these, for which the bound of a mean allows: from training, of this
   * policy or one like it, or from an earlier validation. Empty if the run has seen none.
   */
  public OptionalDouble worseElsewhere() {
    return DoubleStream.of(finding.worseElsewhere).filter(Double::isFinite).findAny();
  }

  /** Whether an episode of an earlier validation failed, which leaves a mean unknown. */
  public boolean hasFailedElsewhere() {
    return finding.hasFailedElsewhere;
  }

  /** What each episode measured; NaN for one that failed. */
  public double[] values() {
    return finding.values.clone();
  }

  /**
   * How many episodes in all would settle an unclear verdict four times in five, if they were like
   * these. Empty for another verdict, or if no number up to a million is known to.
   */
  public OptionalInt episodesToSettle() {
    return finding.episodesToSettle;
  }

  void addTo(ObjectNode json) {
    json.put("verdict", Json.word(verdict())).put("share", share());
    json.set("bound", RunJson.number(bound()));
    json.set("shareBound", RunJson.number(shareBound()));
    json.set("requiredShare", RunJson.number(constraint().share().orElse(Double.NaN)));
    json.set("worseElsewhere", RunJson.number(finding.worseElsewhere));
    json.put("failedElsewhere", finding.hasFailedElsewhere);
    json.put(
        "episodesToSettle", episodesToSettle().isPresent() ? episodesToSettle().getAsInt() : null);
    double[] values = finding.values;
    json.set(
        "values", RunJson.numbers(Arrays.copyOf(values, Math.min(values.length, MOST_LISTED))));
  }
}

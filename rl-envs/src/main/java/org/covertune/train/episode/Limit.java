package org.covertune.train.episode;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Statistics;
import org.jspecify.annotations.Nullable;

/**
 * A bound on a cost: on its mean over episodes, or on its value in a share of them.
 *
 * @param alias the name in results, if that is not the expression
 * @param isUpper whether the cost must be at most the bound, or else at least
 * @param share the part of the episodes that must keep the bound, or {@link #ON_THE_MEAN}
 */
public record Limit(@Nullable String alias, Cost cost, boolean isUpper, double bound, double share)
    implements Serializable {
  public static final double ON_THE_MEAN = 0;

  static final String SHARE_RULE =
      "a share must be above 0% and below 100%, as no number of episodes confirms all of them";

  public Limit {
    if (!Magnitude.isUsable(bound)) {
      throw new IllegalArgumentException(
          "The limit of " + cost.name() + " must be from -1e100 to 1e100, not " + bound);
    }
  }

  /** A limit on the mean. */
  public Limit(@Nullable String alias, Cost cost, boolean isUpper, double bound) {
    this(alias, cost, isUpper, bound, ON_THE_MEAN);
  }

  /** Reads {@code AGGREGATE(SIGNAL) <= NUMBER} or {@code >=}, and any {@code in P% of episodes}. */
  public static Limit parse(String expression) {
    return Expression.limit(expression);
  }

  public Limit inShare(double share) {
    if (!(share > 0 && share < 1)) {
      throw new IllegalArgumentException(
          "The share of %s is %s, but %s. Give one such as 0.95"
              .formatted(name(), share, SHARE_RULE));
    }
    return new Limit(alias, cost, isUpper, bound, share);
  }

  public boolean hasShare() {
    return share != ON_THE_MEAN;
  }

  /** Refuses a limit whose name one of these has. */
  public void requireNew(List<Limit> others) {
    if (others.stream().anyMatch(other -> other.name().equals(name()))) {
      throw new IllegalArgumentException("The constraint '" + name() + "' is given twice");
    }
  }

  public Limit named(String name) {
    return new Limit(name, cost, isUpper, bound, share);
  }

  public String name() {
    return alias == null ? expression() : alias;
  }

  /** The limit with its exact bound. {@link #parse} reads it, unless the cost is a formula. */
  public String expression() {
    String limit = cost.name() + " " + relation() + " " + digits(BigDecimal.valueOf(bound));
    return hasShare()
        ? limit + " in " + digits(BigDecimal.valueOf(share).movePointRight(2)) + "% of episodes"
        : limit;
  }

  private static String digits(BigDecimal number) {
    BigDecimal digits = number.stripTrailingZeros();
    return Math.abs(digits.scale()) < 20 ? digits.toPlainString() : digits.toString();
  }

  public String relation() {
    return isUpper ? "<=" : ">=";
  }

  /** How far a measure is beyond the bound; at most 0 if it keeps it. */
  public double excess(double measure) {
    return isUpper ? measure - bound : bound - measure;
  }

  /** Those of some episodes, whose measures have this limit's at an index. */
  public double[] excesses(List<Outcome> outcomes, int index) {
    return outcomes.stream().mapToDouble(each -> excess(each.measure(index))).toArray();
  }

  /** The inverse of {@link #excess}. */
  public double measure(double excess) {
    return isUpper ? bound + excess : bound - excess;
  }

  /** Whether some episodes' excesses show it violated, with the usual {@link Confidence}. */
  public boolean isViolatedBy(double[] excesses) {
    if (!hasShare()) {
      return Confidence.of(excesses).bound(false) > 0;
    }
    double[] kept = Arrays.stream(excesses).map(excess -> excess <= 0 ? 1 : 0).toArray();
    return Confidence.of(kept).bound(true) < share;
  }

  /**
   * What the limit holds of some episodes' excesses: their mean, or the least that its share of
   * them do not pass. At most 0 if together they keep it.
   */
  public double overall(double[] excesses) {
    if (!hasShare() || excesses.length == 0) {
      return Statistics.mean(excesses);
    }
    double[] sorted = Arrays.stream(excesses).sorted().toArray();
    BigDecimal needed = BigDecimal.valueOf(share).multiply(BigDecimal.valueOf(sorted.length));
    return sorted[needed.setScale(0, RoundingMode.CEILING).intValue() - 1];
  }
}

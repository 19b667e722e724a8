package org.covertune.train;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A limit on the mean, over episodes, of a number that each episode gives.
 *
 * <pre>{@code
 * EpisodeConstraint.sum("effort").atMost(20);
 * EpisodeConstraint.parse("max(obs[0]) <= 1.5");
 * EpisodeConstraint.of("steps", episode -> episode.length()).atMost(200);
 * }</pre>
 *
 * <p>A signal is a key of the step's info, {@code obs[i]}, or {@code effort}, the squared norm of a
 * continuous action. Immutable and thread-safe.
 */
public final class EpisodeConstraint implements Serializable {
  private static final long serialVersionUID = 1;

  // A signal may hold one pair of parentheses, but "sum(a) + sum(b)" must not read as one signal.
  private static final String SIGNAL = "[^()]*(?:\\([^()]*\\)[^()]*)?";
  private static final String NUMBER = "[-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?";
  private static final Pattern EXPRESSION =
      Pattern.compile("(\\w+)\\s*\\((" + SIGNAL + ")\\)\\s*(<=|>=)\\s*(" + NUMBER + ")");

  private final String name;
  private final Measure measure;
  private final boolean upper;
  private final double limit;

  private EpisodeConstraint(@Nullable String name, Measure measure, boolean upper, double limit) {
    if (!Tally.isUsable(limit)) {
      throw new IllegalArgumentException(
          "The limit of " + measure.name + " must be from -1e100 to 1e100, not " + limit);
    }
    this.measure = measure;
    this.upper = upper;
    this.limit = limit;
    this.name = name == null ? expression() : name;
  }

  /** Reads {@code AGGREGATE(SIGNAL) <= NUMBER}, or the same with {@code >=}. */
  public static EpisodeConstraint parse(String expression) {
    Matcher parts = EXPRESSION.matcher(expression.strip());
    if (!parts.matches() || parts.group(2).isBlank()) {
      throw new IllegalArgumentException(
          "The constraint '"
              + expression
              + "' must have the form AGGREGATE(SIGNAL) <= NUMBER or >= NUMBER, as in 'sum(effort) <= 20'");
    }
    List<String> words = Arrays.stream(Aggregate.values()).map(Aggregate::word).toList();
    if (!words.contains(parts.group(1))) {
      throw new IllegalArgumentException(
          "The constraint '%s' has the unknown aggregate '%s'. Use one of %s."
              .formatted(expression, parts.group(1), String.join(", ", words)));
    }
    Measure measure =
        new Measure(
            Aggregate.valueOf(parts.group(1).toUpperCase(Locale.ROOT)), parts.group(2).strip());
    return new EpisodeConstraint(
        null, measure, parts.group(3).equals("<="), Double.parseDouble(parts.group(4)));
  }

  /** The sum of a signal over an episode's steps. */
  public static Measure sum(String signal) {
    return new Measure(Aggregate.SUM, signal);
  }

  /** The mean of a signal over the steps that report it. */
  public static Measure mean(String signal) {
    return new Measure(Aggregate.MEAN, signal);
  }

  /** The least value of a signal in an episode. */
  public static Measure min(String signal) {
    return new Measure(Aggregate.MIN, signal);
  }

  /** The greatest value of a signal in an episode. */
  public static Measure max(String signal) {
    return new Measure(Aggregate.MAX, signal);
  }

  /** The last value of a signal in an episode: {@code final} in an expression. */
  public static Measure last(String signal) {
    return new Measure(Aggregate.FINAL, signal);
  }

  /**
   * Any function of an episode. A stored run knows it by its name, so rename it when it changes.
   */
  public static Measure of(String name, EpisodeFunction function) {
    return new Measure(name, null, "", function);
  }

  /** Returns this constraint under another name. */
  public EpisodeConstraint named(String name) {
    return new EpisodeConstraint(name, measure, upper, limit);
  }

  /** The name in results, which is the expression unless {@link #named} gave another. */
  public String name() {
    return name;
  }

  /** The constraint with its exact limit. {@link #parse} reads it, unless it holds a function. */
  public String expression() {
    BigDecimal digits = BigDecimal.valueOf(limit).stripTrailingZeros();
    String number = Math.abs(digits.scale()) < 20 ? digits.toPlainString() : digits.toString();
    return measure.name + " " + relation() + " " + number;
  }

  /** {@code <=} or {@code >=}. */
  public String relation() {
    return upper ? "<=" : ">=";
  }

  /** The number that the mean is held to. */
  public double limit() {
    return limit;
  }

  /** How far a measured value is beyond the limit; at most 0 if it meets it. */
  public double excess(double value) {
    return upper ? value - limit : limit - value;
  }

  @Override
  public String toString() {
    return name;
  }

  Measure measure() {
    return measure;
  }

  /** A number from a whole episode. It is called from several threads at once. */
  @FunctionalInterface
  public interface EpisodeFunction extends Serializable {
    /** Returns the number. One that is not finite fails the episode. */
    double apply(Trajectory episode);
  }

  /** A number that each episode gives, waiting for its limit. */
  public static final class Measure implements Serializable {
    private static final long serialVersionUID = 1;

    final String name;

    // Either an aggregate of the signal, or a function.
    final @Nullable Aggregate aggregate;
    final String signal;
    final @Nullable EpisodeFunction function;

    private Measure(Aggregate aggregate, String signal) {
      this(aggregate.word() + "(" + signal + ")", aggregate, signal, null);
    }

    private Measure(
        String name,
        @Nullable Aggregate aggregate,
        String signal,
        @Nullable EpisodeFunction function) {
      this.name = name;
      this.aggregate = aggregate;
      this.signal = signal;
      this.function = function;
    }

    /** Requires the mean over episodes to be at most the limit. */
    public EpisodeConstraint atMost(double limit) {
      return new EpisodeConstraint(null, this, true, limit);
    }

    /** Requires the mean over episodes to be at least the limit. */
    public EpisodeConstraint atLeast(double limit) {
      return new EpisodeConstraint(null, this, false, limit);
    }
  }
}

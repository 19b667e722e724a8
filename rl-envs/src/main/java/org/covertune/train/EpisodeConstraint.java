package org.covertune.train;

import java.io.Serializable;
import java.util.OptionalDouble;
import org.covertune.train.episode.Aggregate;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Limit;

/**
 * A limit on a number that each episode gives: on its mean, or on its value in a share of the
 * episodes.
 *
 * <pre>{@code
 * EpisodeConstraint.sum("effort").atMost(20);
 * EpisodeConstraint.sum("joules").atMost(100).inShareOfEpisodes(0.95);
 * EpisodeConstraint.parse("max(abs(obs[0])) <= 1.5 in 90% of episodes");
 * EpisodeConstraint.of("first push", episode -> episode.action(0)[0]).atMost(0.5);
 * }</pre>
 *
 * <p>A signal is a key of the step's info, an element {@code KEY[i]} of an array there, {@code
 * obs[i]}, {@code reward}, {@code steps} (1 at each step), {@code effort} (the squared norm of a
 * continuous action), or {@code abs(SIGNAL)}. Where the info has a key {@code effort} or {@code
 * obs[i]} too, the bare name is refused: write {@code info.KEY} for the environment's number, and
 * {@code action.effort} or {@code step.obs[i]} for the other. Immutable and thread-safe.
 */
public final class EpisodeConstraint implements Serializable {
  private static final long serialVersionUID = 1;

  final Limit limit;

  EpisodeConstraint(Limit limit) {
    this.limit = limit;
  }

  /** Reads {@code AGGREGATE(SIGNAL) <= NUMBER} or {@code >=}, and any {@code in P% of episodes}. */
  public static EpisodeConstraint parse(String expression) {
    return new EpisodeConstraint(Limit.parse(expression));
  }

  /** The sum of a signal over an episode's steps. */
  public static Measure sum(String signal) {
    return new Measure(Cost.of(Aggregate.SUM, signal));
  }

  /** The mean of a signal over the steps that report it. */
  public static Measure mean(String signal) {
    return new Measure(Cost.of(Aggregate.MEAN, signal));
  }

  /** The least value of a signal in an episode. */
  public static Measure min(String signal) {
    return new Measure(Cost.of(Aggregate.MIN, signal));
  }

  /** The greatest value of a signal in an episode. */
  public static Measure max(String signal) {
    return new Measure(Cost.of(Aggregate.MAX, signal));
  }

  /** The last value of a signal in an episode: {@code final} in an expression. */
  public static Measure last(String signal) {
    return new Measure(Cost.of(Aggregate.FINAL, signal));
  }

  /**
   * Any function of an episode. A stored run knows it by its name, so rename it when it changes.
   */
  public static Measure of(String name, EpisodeFunction function) {
    return new Measure(Cost.of(name, steps -> function.apply(new Trajectory(steps))));
  }

  /**
   * Returns this limit on single episodes, in place of their mean.
   *
   * @param share the part of the episodes that must keep it, above 0 and below 1
   */
  public EpisodeConstraint inShareOfEpisodes(double share) {
    return new EpisodeConstraint(limit.inShare(share));
  }

  /** The part of the episodes that must keep the limit; empty for a limit on the mean. */
  public OptionalDouble share() {
    return limit.hasShare() ? OptionalDouble.of(limit.share()) : OptionalDouble.empty();
  }

  /** Returns this constraint under another name. */
  public EpisodeConstraint named(String name) {
    return new EpisodeConstraint(limit.named(name));
  }

  /** The name in results, which is the expression unless {@link #named} gave another. */
  public String name() {
    return limit.name();
  }

  /** The constraint with its exact limit. {@link #parse} reads it, unless it holds a function. */
  public String expression() {
    return limit.expression();
  }

  /** {@code <=} or {@code >=}. */
  public String relation() {
    return limit.relation();
  }

  /** The number that the mean, or each episode of the share, is held to. */
  public double limit() {
    return limit.bound();
  }

  /** How far a measured value is beyond the limit; at most 0 if it meets it. */
  public double excess(double value) {
    return limit.excess(value);
  }

  @Override
  public String toString() {
    return limit.name();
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

    final Cost definition;

    private Measure(Cost definition) {
      this.definition = definition;
    }

    /** Reads {@code AGGREGATE(SIGNAL)}. */
    public static Measure parse(String expression) {
      return new Measure(Cost.parse(expression));
    }

    /** Requires the mean over episodes to be at most the limit. */
    public EpisodeConstraint atMost(double limit) {
      return new EpisodeConstraint(new Limit(null, definition, true, limit));
    }

    /** Requires the mean over episodes to be at least the limit. */
    public EpisodeConstraint atLeast(double limit) {
      return new EpisodeConstraint(new Limit(null, definition, false, limit));
    }
  }
}

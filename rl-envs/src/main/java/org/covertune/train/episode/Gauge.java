package org.covertune.train.episode;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** How an episode gives one number: an aggregate of a signal, or else a function of its steps. */
public record Gauge(
    String name, @Nullable Aggregate aggregate, String signal, @Nullable Formula formula)
    implements Serializable {
  /** A user's function. */
  public interface Formula extends Serializable {
    double apply(Steps steps);
  }

  /** Reads {@code AGGREGATE(SIGNAL)}. */
  public static Gauge parse(String expression) {
    return Expression.gauge(expression);
  }

  public static Gauge of(Aggregate aggregate, String signal) {
    return new Gauge(aggregate.word() + "(" + signal + ")", aggregate, signal, null);
  }

  public static Gauge of(String name, Formula formula) {
    return new Gauge(name, null, "", formula);
  }
}

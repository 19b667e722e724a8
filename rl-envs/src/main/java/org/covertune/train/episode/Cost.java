package org.covertune.train.episode;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A number of an episode that a limit or a front is about: an aggregate of a signal, or else a
 * function of its steps.
 */
public record Cost(
    String name, @Nullable Aggregate aggregate, String signal, @Nullable Formula formula)
    implements Serializable {
  /** A user's function. */
  public interface Formula extends Serializable {
    double apply(Steps steps);
  }

  /** Reads {@code AGGREGATE(SIGNAL)}. */
  public static Cost parse(String expression) {
    return Expression.cost(expression);
  }

  public static Cost of(Aggregate aggregate, String signal) {
    return new Cost(aggregate.word() + "(" + signal + ")", aggregate, signal, null);
  }

  public static Cost of(String name, Formula formula) {
    return new Cost(name, null, "", formula);
  }
}

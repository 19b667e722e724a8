package org.covertune.train.auto;

import java.util.Arrays;

/** What one episode gave: its return and constraint values, or nothing if it failed. */
public final class Outcome {
  private static final Outcome FAILED = new Outcome(new double[0]);

  /** The return and then the constraint values; empty for a failure. */
  private final double[] values;

  private Outcome(double[] values) {
    this.values = values;
  }

  /**
   * Returns the outcome of a finished episode. A constraint is met when the mean of its values over
   * episodes is at most 0. A number that is not finite makes the episode a failure.
   */
  public static Outcome of(double episodeReturn, double... constraints) {
    double[] values = new double[1 + constraints.length];
    values[0] = episodeReturn;
    System.arraycopy(constraints, 0, values, 1, constraints.length);
    return Arrays.stream(values).allMatch(Double::isFinite) ? new Outcome(values) : FAILED;
  }

  /** Returns the outcome of an episode that gave no result. */
  public static Outcome failed() {
    return FAILED;
  }

  boolean isFailed() {
    return values.length == 0;
  }

  int constraints() {
    return values.length - 1;
  }

  /** Returns the return for index 0, and constraint {@code index - 1} after that. */
  double value(int index) {
    return Numbers.clamp(values[index], Numbers.LARGEST);
  }
}

package org.covertune.problem;

/** A variable and its bounds. With equal bounds it is fixed. */
public record Variable(String name, double lower, double upper) {
  /** Squared distances across a wider box overflow. */
  private static final double LARGEST_BOUND = 1e100;

  public Variable {
    Checks.finite("the lower bound of '" + name + "'", lower);
    Checks.finite("the upper bound of '" + name + "'", upper);
    if (lower > upper) {
      throw new IllegalArgumentException(
          "variable '"
              + name
              + "' has its lower bound "
              + lower
              + " above its upper bound "
              + upper
              + "; swap them");
    }
    if (Math.max(-lower, upper) > LARGEST_BOUND) {
      throw new IllegalArgumentException(
          "variable '"
              + name
              + "' has a bound beyond "
              + LARGEST_BOUND
              + "; give the range that is worth searching");
    }
  }
}

package org.covertune.study;

/** Stops a run in which everything fails, before it spends its budget. Not thread-safe. */
public final class FailureStreak {
  /** How many failures in a row stop a run, unless it says otherwise. */
  public static final int DEFAULT_LIMIT = 20;

  private final String what;
  private final int limit;
  private int length;

  /**
   * Starts with no failure.
   *
   * @param what what fails, in the plural, such as "trials"
   */
  public FailureStreak(String what, int limit) {
    if (limit < 1) {
      throw new IllegalArgumentException("the limit on failures must be at least 1, not " + limit);
    }
    this.what = what;
    this.limit = limit;
  }

  /** Ends the streak. */
  public void succeeded() {
    length = 0;
  }

  /**
   * Counts a failure.
   *
   * @throws IllegalStateException with the reason, if the streak has reached the limit
   */
  public void failed(String reason) {
    if (++length >= limit) {
      throw new IllegalStateException(
          length + " " + what + " in a row failed. The last cause: " + reason);
    }
  }
}

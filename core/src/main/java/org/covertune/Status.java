package org.covertune;

/** Where a run stands. {@link Certificate} says how far to trust the two verdicts. */
public enum Status {
  RUNNING,
  /** The gap between the best point and the bound is within the tolerance. */
  OPTIMAL,
  /** No point of the domain meets the constraints. */
  INFEASIBLE,
  /**
   * There is no verdict, and the budget is spent or no point is left to spend it on, as when the
   * safe strategy knows of no further safe one.
   */
  BUDGET_EXHAUSTED
}

package org.covertune;

/** Where a run stands. {@link Certificate} says how far to trust the two verdicts. */
public enum Status {
  RUNNING,
  /** The gap between the best point and the bound is within the tolerance. */
  OPTIMAL,
  /** No point of the domain meets the constraints. */
  INFEASIBLE,
  BUDGET_EXHAUSTED
}

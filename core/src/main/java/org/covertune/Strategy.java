package org.covertune;

/** How queries are chosen. The bound comes from the evaluations alone, so all three keep it. */
public enum Strategy {
  /** Refines promising points by quasi-Newton steps, and covers the domain in between. */
  AUTO,
  /** Always evaluates the minimizer of the lower bound. */
  COVERING,
  /** Never evaluates a point that could violate a constraint; needs them strongly convex. */
  SAFE
}

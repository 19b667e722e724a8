package org.covertune;

/** What the bound and the status rest on. */
public enum Certificate {
  /** They follow from the given curvature constants, which no evaluation contradicts. */
  PROVEN,
  /** A constant was estimated, guessed or raised, so neither is a proof. */
  ESTIMATED,
  /** A contradicted constant was kept. The bound means nothing, and there is no verdict. */
  VOID
}

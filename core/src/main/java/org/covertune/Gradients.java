package org.covertune;

/** Where gradients come from. */
public enum Gradients {
  /** Every evaluation of a trial holds them. */
  GIVEN,
  /** Evaluations hold values only; each probe is a trial and counts against the budget. */
  FINITE_DIFFERENCE
}

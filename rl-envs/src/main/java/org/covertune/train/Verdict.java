package org.covertune.train;

/** What a {@link Validation} shows of a constraint, with a confidence of 95%. */
public enum Verdict {
  /** The bound keeps the limit. */
  MET,
  /** The episodes are too few to tell, or some of them failed. */
  UNCLEAR,
  /** The bound on the other side breaks the limit. */
  VIOLATED
}

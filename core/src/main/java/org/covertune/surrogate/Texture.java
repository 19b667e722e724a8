package org.covertune.surrogate;

/** What the functions are like at a small scale. Only smooth ones have cuts, and so a bound. */
public enum Texture {
  SMOOTH,

  /**
   * A point always gives the same values, but these or its variables move in steps, or there are
   * several objectives.
   */
  STEPPED,

  NOISY
}

package org.covertune.problem;

/** Whether a smaller or a larger objective is better. */
public enum Direction {
  MINIMIZE,
  MAXIMIZE
}

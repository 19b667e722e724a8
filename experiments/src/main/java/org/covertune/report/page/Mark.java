package org.covertune.report.page;

/** How a series is drawn. Lines, steps and bars need ascending x. */
public enum Mark {
  LINE,
  DASHES,
  STEPS,
  BARS,
  DOTS,
  CROSSES,
  RINGS,
  /** A line between the two points of each pair. */
  SEGMENTS,
  /** A tick on the x axis, for something that has no y. */
  TICKS
}

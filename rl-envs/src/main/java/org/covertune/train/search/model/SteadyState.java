package org.covertune.train.search.model;

import org.covertune.train.episode.Request;

/**
 * Tells when an episode has come to rest, so that its remaining steps need not be imagined. A task
 * that holds a set point spends most of its time so.
 */
final class SteadyState {
  /** Observations this many steps apart are compared, which also finds the shortest cycles. */
  static final int WINDOW = 12;

  /**
   * In deviations. An episode rests if at its schedule it would get no further than this by its
   * end.
   */
  private static final float DRIFT = 0.25f;

  /** A real episode has woken if its observation then moved by this many deviations. */
  private static final double MOVED = 1;

  /** Or if its mean reward or signal changed by this share of their usual size. */
  private static final double CHANGED = 0.1;

  /** Rest is believed unless more than this share of the real episodes woke from it. */
  private static final double MOST_WOKEN = 0.2;

  private SteadyState() {}

  /** How far a scaled observation may move in a window, with so many steps to go. */
  static float tolerance(int remaining) {
    return DRIFT * WINDOW / Math.max(remaining, 10 * WINDOW);
  }

  /** False where something disturbs an episode at rest, such as a load that comes at a set time. */
  static boolean lasts(Transitions table) {
    int rested = 0;
    int woken = 0;
    for (int e = 0; e + 1 < table.firsts.length; e++) {
      Request request = table.data.members.get(e).trace().request();
      if (request == null || request.noise(0) != null) {
        continue;
      }
      int first = table.firsts[e];
      int end = table.firsts[e + 1];
      for (int lane = first + WINDOW; lane < end; lane += WINDOW) {
        int remaining = table.data.horizon - (lane - first);
        if (table.distance(lane - WINDOW, lane) < tolerance(remaining)) {
          rested++;
          woken += end - first < table.data.horizon || wakes(table, lane, end) ? 1 : 0;
          break;
        }
      }
    }
    return woken <= MOST_WOKEN * rested;
  }

  private static boolean wakes(Transitions table, int from, int end) {
    for (int lane = from; lane < end; lane++) {
      if (table.distance(from, lane) > MOVED) {
        return true;
      }
    }
    for (int j = table.observations; j < table.targets.length; j++) {
      float[] values = table.targets[j];
      if (Math.abs(mean(values, from, end) - mean(values, from - WINDOW, from)) > CHANGED) {
        return true;
      }
    }
    return false;
  }

  private static double mean(float[] values, int from, int to) {
    double sum = 0;
    for (int lane = from; lane < to; lane++) {
      sum += values[lane];
    }
    return sum / (to - from);
  }
}

package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;

/**
 * Draws the steps that a network learns from. An episode that is stuck or in balance repeats one
 * step hundreds of times, which would crowd out the steps that show how things move.
 */
final class Sampler {
  /** In deviations. A step that is closer than this to one of the last two taken is a repeat. */
  private static final float CLOSE = 0.1f;

  /** Of so many repeats in a row, one is taken. */
  private static final int STRIDE = 16;

  private static final int TICKETS = 16;

  /** The steps that are taken, by episode. */
  final int[] lanes;

  /** Where each episode begins among those, and last their number. */
  private final int[] firsts;

  /** Episodes, each as often as it is to be drawn. */
  private final int[] tickets;

  /** Takes the scaled observations and actions, and the lanes at which episodes begin and end. */
  Sampler(float[][] rows, int[] episodes) {
    int[] taken = new int[episodes[episodes.length - 1]];
    firsts = new int[episodes.length];
    int count = 0;
    for (int e = 0; e + 1 < episodes.length; e++) {
      for (int lane = episodes[e]; lane < episodes[e + 1]; lane++) {
        if (count < firsts[e] + 2
            || lane >= taken[count - 1] + STRIDE
            || !(areClose(rows, lane, taken[count - 1])
                || areClose(rows, lane, taken[count - 2]))) {
          taken[count++] = lane;
        }
      }
      firsts[e + 1] = count;
    }
    lanes = Arrays.copyOf(taken, count);
    tickets = tickets(firsts);
  }

  private static boolean areClose(float[][] rows, int lane, int other) {
    for (float[] row : rows) {
      if (Math.abs(row[lane] - row[other]) >= CLOSE) {
        return false;
      }
    }
    return true;
  }

  /** A long episode tends to go in circles, so it weighs only as the root of its length. */
  private static int[] tickets(int[] firsts) {
    double[] cumulative = new double[firsts.length - 1];
    for (int e = 0; e < cumulative.length; e++) {
      cumulative[e] = (e == 0 ? 0 : cumulative[e - 1]) + Math.sqrt(firsts[e + 1] - firsts[e]);
    }
    int[] tickets = new int[TICKETS * cumulative.length];
    for (int i = 0, e = 0; i < tickets.length; i++) {
      while (cumulative[e] < (i + 0.5) / tickets.length * cumulative[cumulative.length - 1]) {
        e++;
      }
      tickets[i] = e;
    }
    return tickets;
  }

  IntSupplier draws(SplittableRandom random) {
    return () -> {
      int e = tickets[random.nextInt(tickets.length)];
      return lanes[random.nextInt(firsts[e], firsts[e + 1])];
    };
  }
}

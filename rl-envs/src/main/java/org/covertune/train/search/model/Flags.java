package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.covertune.numerics.Perceptron;

/**
 * Predicts the parts of an observation that are either off or on, such as a contact or a relay.
 * They switch so seldom that a network for changes would learn that they never do.
 */
final class Flags {
  private final int[] parts;
  private final float[] off;
  private final float[] on;

  /** From the next observation, with the flags as they were, to a score for each to be on. */
  final Perceptron network;

  /** The arrivals are as for {@link EventClassifier}. */
  Flags(Transitions table, int[] parts, float[][] arrivals, long seed) {
    this.parts = parts;
    off = new float[parts.length];
    on = new float[parts.length];
    boolean[][] isOn = new boolean[parts.length][table.size];
    for (int f = 0; f < parts.length; f++) {
      DoubleSummaryStatistics seen = values(table, parts[f]).summaryStatistics();
      off[f] = (float) seen.getMin();
      on[f] = (float) seen.getMax();
      for (int l = 0; l < table.size; l++) {
        isOn[f][l] = table.after(parts[f], l) > (off[f] + on[f]) / 2;
      }
    }
    int[] switches =
        IntStream.range(0, table.size)
            .filter(l -> Arrays.stream(parts).anyMatch(j -> table.targets[j][l] != 0))
            .toArray();
    network =
        new EventClassifier(table.sampler, arrivals, switches, isOn, new float[0][]).fit(seed);
  }

  /** Whether a part of the observation has two values, and has gone from one to the other. */
  static boolean isFlag(Transitions table, int part) {
    return values(table, part).distinct().limit(3).count() == 2
        && IntStream.range(0, table.size).anyMatch(l -> table.targets[part][l] != 0);
  }

  private static DoubleStream values(Transitions table, int part) {
    return table.data.members.stream()
        .map(each -> each.steps().observations())
        .flatMapToDouble(
            all ->
                IntStream.range(0, all.length / table.observations)
                    .mapToDouble(t -> all[t * table.observations + part]))
        .map(table.inputColumns[part]::scaled);
  }

  /** Sets the flags among the observations, which are the inputs of a pass of the network. */
  void update(Perceptron.Pass pass, float[][] observations, int lanes) {
    pass.run(lanes);
    for (int f = 0; f < parts.length; f++) {
      for (int l = 0; l < lanes; l++) {
        observations[parts[f]][l] = pass.out[f][l] > 0 ? on[f] : off[f];
      }
    }
  }
}

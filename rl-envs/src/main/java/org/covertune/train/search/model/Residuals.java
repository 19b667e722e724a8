package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.numerics.Rows;

/**
 * What a model's members missed at the real steps, which imagined episodes replay. A target's
 * residuals are either the environment's noise, or they may be the model's own errors.
 */
final class Residuals {
  /** Errors are replayed from the latest episodes, whose policies are most like the next ones. */
  private static final int REPLAYED_EPISODES = 8;

  private static final int REPLAYED_STEPS = 4_000;

  /** In medians. A larger error in an observation belongs to its state, and is not replayed. */
  private static final double LARGEST_ERROR = 3;

  /** A target is unexplained if the usual residual is above this share of it. */
  private static final double UNEXPLAINED = 0.4;

  /** In the target's units. */
  private static final double LEAST_TARGET = 0.02;

  /** Noise is correlated with that of the next step by less than this. A model's errors last. */
  private static final double WHITE = 0.2;

  private final Transitions table;
  private final boolean[] isUnexplained;
  private final boolean[] isNoise;

  /** For each member and target, a lane for each real step, and then the latest ones again. */
  final float[][][] rows;

  /** The lanes at which the episodes begin whose errors are replayed. */
  final int[] starts;

  /** The skipped targets are not the members' to predict. */
  Residuals(Transitions table, List<float[][]> predictions, int[] skipped) {
    this.table = table;
    int episodes = table.firsts.length - 1;
    int first = Math.max(0, episodes - REPLAYED_EPISODES);
    while (first > episodes / 2 && table.size - table.firsts[first] < REPLAYED_STEPS) {
      first--;
    }
    starts = Arrays.copyOfRange(table.firsts, first, episodes);
    rows = predictions.stream().map(this::missed).toArray(float[][][]::new);
    isUnexplained = new boolean[table.targets.length];
    isNoise = new boolean[table.targets.length];
    for (int j = 0; j < isNoise.length; j++) {
      int target = j;
      isUnexplained[j] =
          IntStream.of(skipped).noneMatch(other -> other == target) && missesMost(j, rows[0][j]);
      isNoise[j] = isUnexplained[j] && isWhite(rows[0][j]);
      for (int m = 0; m < rows.length && j < table.observations && !isNoise[j]; m++) {
        trim(rows[m][j]);
      }
    }
  }

  /** Whether the members miss much of a target at a usual step. */
  boolean isUnexplained(int target) {
    return isUnexplained[target];
  }

  /** Whether what they miss is the environment's chance, which would befall any policy. */
  boolean isNoise(int target) {
    return isNoise[target];
  }

  private float[][] missed(float[][] predicted) {
    float[][] missed = new float[predicted.length][table.size + table.data.horizon];
    for (int j = 0; j < predicted.length; j++) {
      for (int t = 0; t < missed[j].length; t++) {
        int lane = t < table.size ? t : starts[0] + (t - table.size) % (table.size - starts[0]);
        float residual = table.targets[j][lane] - predicted[j][lane];
        missed[j][t] = Float.isNaN(residual) ? 0 : residual;
      }
    }
    return missed;
  }

  /** Medians leave out rare jolts, and steps at rest are left out too. */
  private boolean missesMost(int target, float[] missed) {
    float[] real = table.targets[target];
    double[] shares =
        IntStream.of(table.sampler.lanes)
            .filter(l -> Math.abs(real[l]) > LEAST_TARGET)
            .mapToDouble(l -> Math.abs(missed[l] / real[l]))
            .sorted()
            .toArray();
    return shares.length > 0 && shares[shares.length / 2] > UNEXPLAINED;
  }

  /** It goes by signs, as a few jolts among lasting errors would pass for noise. */
  private boolean isWhite(float[] missed) {
    double agreement =
        IntStream.range(1, table.size)
            .mapToDouble(l -> Math.signum(missed[l - 1]) * Math.signum(missed[l]))
            .average()
            .orElse(1);
    return Math.abs(agreement) < WHITE;
  }

  private void trim(float[] missed) {
    double[] sizes =
        IntStream.range(starts[0], table.size)
            .mapToDouble(l -> Math.abs(missed[l]))
            .sorted()
            .toArray();
    float most = (float) (LARGEST_ERROR * sizes[sizes.length / 2]);
    Rows.clamp(missed, -most, most, missed.length);
  }
}

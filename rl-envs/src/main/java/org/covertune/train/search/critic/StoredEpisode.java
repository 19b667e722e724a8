package org.covertune.train.search.critic;

import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.Statistics;
import org.covertune.policy.ExtraInput;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.PolicyInputs;
import org.covertune.train.search.Whitening;
import org.jspecify.annotations.Nullable;

/** An episode in the form in which a {@link ReplayBuffer} keeps it. */
final class StoredEpisode {
  /** A step also takes about the room of so many numbers, for its gains and its mask. */
  static final int OVERHEAD = 6;

  final int length;
  final boolean terminated;

  /**
   * Of its own inputs. They are stored in these coordinates, where single precision loses nothing.
   */
  final Whitening moments;

  /**
   * A row for the reward, for each limit's cost and for the novelty, with a number for each step.
   */
  final double[][] gains;

  private final int width;
  private final float[] inputs;
  private final int outputs;
  private final float[] actions;
  final boolean[] @Nullable [] forbidden;

  /** From its own coordinates to those of the whole buffer. */
  private final float[] scales;

  private final float[] shifts;

  StoredEpisode(Steps steps, double[][] gains, List<ExtraInput> extras, ActionCoding coding) {
    length = steps.length();
    terminated = steps.terminated();
    this.gains = gains;
    width = steps.signals().observations() + extras.size();
    inputs = new float[(length + 1) * width];
    moments = new Whitening(new double[width], new double[width]);
    for (int i = 0; i < width; i++) {
      double[] column = PolicyInputs.column(steps, extras, i);
      moments.center()[i] = Statistics.mean(column);
      moments.unit()[i] = Statistics.deviation(column);
      for (int t = 0; t <= length; t++) {
        inputs[t * width + i] = (float) ((column[t] - moments.center()[i]) * moments.factor(i));
      }
    }
    outputs = coding.size;
    actions = new float[length * outputs];
    for (int t = 0; t < length; t++) {
      coding.encode(steps.action(t), actions, t * outputs);
    }
    forbidden = new boolean[length + 1][];
    Arrays.setAll(forbidden, t -> coding.forbidden(steps, t));
    scales = new float[width];
    shifts = new float[width];
  }

  void whiten(Whitening all) {
    for (int i = 0; i < width; i++) {
      scales[i] = (float) (moments.unit()[i] * all.factor(i));
      shifts[i] = (float) ((moments.center()[i] - all.center()[i]) * all.factor(i));
    }
  }

  /** Writes the policy's whitened inputs after so many steps. */
  void inputs(int step, float[] into) {
    for (int i = 0; i < width; i++) {
      into[i] = input(step, i);
    }
  }

  float input(int step, int index) {
    return inputs[step * width + index] * scales[index] + shifts[index];
  }

  double[] novelty() {
    return gains[gains.length - 1];
  }

  void action(int step, float[] into) {
    System.arraycopy(actions, step * outputs, into, 0, outputs);
  }
}

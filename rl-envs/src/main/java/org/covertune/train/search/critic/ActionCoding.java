package org.covertune.train.search.critic;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy;
import org.covertune.env.action.ActionMask;
import org.covertune.env.action.Actions;
import org.covertune.env.action.Slot;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Exploration;
import org.covertune.train.search.evolution.Spread;
import org.jspecify.annotations.Nullable;

/**
 * Actions as a critic reads them: a number from -1 to 1 between its bounds, and a choice as a 1
 * among zeros.
 */
final class ActionCoding {
  /** Noise of this deviation changes a confident choice about as it does a number at 1. */
  private static final double SCORE_REACH = 3;

  final int size;
  final double share;
  private final Actions actions;
  private final Slot[] slots;
  private final double[] centers;
  private final double[] reaches;

  /** From a network's outputs to the coding. */
  private final float[] scales;

  private final float[] shifts;

  /** A number's bounds in the coding. */
  private final float[] lows;

  private final float[] highs;
  private final @Nullable ActionMask mask;

  /** Takes the share of a number's reach that is of use, which is then 1 in the coding. */
  ActionCoding(Actions actions, Policy policy, double share) {
    this.share = share;
    this.actions = actions;
    size = actions.outputs();
    slots = actions.slots().toArray(Slot[]::new);
    mask = ActionMask.at(policy.actionMask(), actions);
    reaches = Exploration.reaches(actions);
    centers = new double[size];
    scales = new float[size];
    shifts = new float[size];
    lows = new float[size];
    highs = new float[size];
    List<Slot.Type> types = actions.outputTypes();
    Box range = actions.outputRange();
    DensePolicy.Scaling output = policy.dense().orElseThrow().output();
    for (int o = 0; o < size; o++) {
      boolean isBounded = range.high(o) - range.low(o) == 2 * reaches[o];
      centers[o] = isBounded ? range.low(o) + reaches[o] : 0;
      reaches[o] = types.get(o) == Slot.Type.CHOICE ? 1 : share * Spread.unit(reaches[o]);
      scales[o] = (float) (output.scale()[o] / reaches[o]);
      shifts[o] = (float) ((output.shift()[o] - centers[o]) / reaches[o]);
      lows[o] = (float) ((range.low(o) - centers[o]) / reaches[o]);
      highs[o] = (float) ((range.high(o) - centers[o]) / reaches[o]);
    }
  }

  /** Adapts noise that is in the reach of each output to what is of use, in place. */
  double[][] scaled(double[][] noise) {
    List<Slot.Type> types = actions.outputTypes();
    for (double[] step : noise) {
      for (int o = 0; o < size; o++) {
        step[o] = (float) (step[o] * (types.get(o) == Slot.Type.CHOICE ? SCORE_REACH : share));
      }
    }
    return noise;
  }

  /** Writes a real action from an index on. */
  void encode(double[] action, float[] into, int at) {
    double[] outputs = actions.encode(action);
    for (int o = 0; o < size; o++) {
      into[at + o] = (float) ((outputs[o] - centers[o]) / reaches[o]);
    }
  }

  /** The outputs that an observation's mask forbids; null if there is no mask. */
  boolean @Nullable [] forbidden(Steps steps, int step) {
    if (mask == null) {
      return null;
    }
    double[] scores = new double[size];
    mask.apply(steps.observation(step), scores);
    boolean[] forbidden = new boolean[size];
    IntStream.range(0, size).forEach(o -> forbidden[o] = scores[o] < 0);
    return forbidden;
  }

  /**
   * Writes the action of a network's outputs with random noise, which keeps a policy off narrow
   * peaks of its critic.
   *
   * @param isSettled whether whole numbers are rounded
   */
  void act(
      float[] outputs,
      boolean @Nullable [] forbidden,
      float noise,
      boolean isSettled,
      SplittableRandom random,
      float[] action) {
    for (Slot slot : slots) {
      int o = slot.output();
      if (slot.type() != Slot.Type.CHOICE) {
        float value = scales[o] * outputs[o] + shifts[o] + noise * (float) random.nextGaussian();
        value = value < lows[o] ? lows[o] : value > highs[o] ? highs[o] : value;
        if (isSettled && slot.type() == Slot.Type.WHOLE) {
          value = (float) ((Math.rint(centers[o] + reaches[o] * value) - centers[o]) / reaches[o]);
        }
        action[o] = value;
        continue;
      }
      int end = o + slot.outputs();
      int best = o;
      for (int i = o; i < end; i++) {
        action[i] =
            forbidden != null && forbidden[i]
                ? -Float.MAX_VALUE
                : scales[i] * outputs[i]
                    + shifts[i]
                    + (float) (SCORE_REACH * noise * random.nextGaussian());
        best = action[i] > action[best] ? i : best;
      }
      Arrays.fill(action, o, end, 0);
      action[best] = 1;
    }
  }

  /**
   * Turns the slopes of a loss along an action into those along the outputs that gave it. A number
   * beyond its bound has only the slope that leads back.
   */
  void passBack(float[] outputs, float[] slopes) {
    for (int o = 0; o < size; o++) {
      float value = scales[o] * outputs[o] + shifts[o];
      slopes[o] = (slopes[o] > 0 ? value < lows[o] : value > highs[o]) ? 0 : slopes[o] * scales[o];
    }
  }
}

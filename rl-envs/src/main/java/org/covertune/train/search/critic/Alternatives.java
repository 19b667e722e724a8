package org.covertune.train.search.critic;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.covertune.env.action.Actions;
import org.covertune.env.action.Slot;
import org.covertune.train.search.evolution.Spread;
import org.jspecify.annotations.Nullable;

/**
 * Gives the scores of choices their slopes. A critic has seen nothing between two alternatives, so
 * its own slopes there mean nothing. Each sample instead compares the chosen alternative with a
 * random one, as a logistic classifier whose errors cost what the critic says they do.
 */
final class Alternatives {
  private final Slot[] choices;
  private final float[][] others;

  /** For each sample, the outputs of the chosen alternative and of the other. */
  private final int[] chosen;

  private final int[] rivals;

  Alternatives(Actions actions, int batch) {
    choices =
        actions.slots().stream()
            .filter(slot -> slot.type() == Slot.Type.CHOICE)
            .toArray(Slot[]::new);
    others = new float[batch][actions.outputs()];
    chosen = new int[batch];
    rivals = new int[batch];
  }

  /**
   * Replaces the slopes along each choice.
   *
   * @param scores the policy's outputs, which gave the actions
   * @param loss of each of a batch of actions
   */
  void replaceSlopes(
      float[][] scores,
      float[][] actions,
      boolean[] @Nullable [] forbidden,
      Function<float[][], float[]> loss,
      SplittableRandom random,
      float[][] slopes) {
    if (choices.length == 0) {
      return;
    }
    for (int b = 0; b < actions.length; b++) {
      draw(b, actions[b], forbidden[b], random);
    }
    float[] own = loss.apply(actions);
    float[] other = loss.apply(others);
    for (int b = 0; b < actions.length; b++) {
      for (Slot slot : choices) {
        Arrays.fill(slopes[b], slot.output(), slot.output() + slot.outputs(), 0);
      }
      float gain = own[b] - other[b];
      double preference =
          1 / (1 + StrictMath.exp(Spread.clamp(scores[b][chosen[b]] - scores[b][rivals[b]], 20)));
      float slope = (float) (choices.length * Math.abs(gain) * (preference - (gain > 0 ? 1 : 0)));
      slopes[b][rivals[b]] += slope;
      slopes[b][chosen[b]] -= slope;
    }
  }

  /** A forbidden alternative is no rival, and the action then stays as it is. */
  private void draw(
      int sample, float[] action, boolean @Nullable [] forbidden, SplittableRandom random) {
    Slot slot = choices[random.nextInt(choices.length)];
    int own = 0;
    while (action[slot.output() + own] != 1) {
      own++;
    }
    int rival =
        slot.output()
            + (own + 1 + random.nextInt(Math.max(1, slot.outputs() - 1))) % slot.outputs();
    chosen[sample] = slot.output() + own;
    rivals[sample] = forbidden != null && forbidden[rival] ? chosen[sample] : rival;
    System.arraycopy(action, 0, others[sample], 0, action.length);
    others[sample][chosen[sample]] = 0;
    others[sample][rivals[sample]] = 1;
  }
}

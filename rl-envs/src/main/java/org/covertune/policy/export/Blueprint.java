package org.covertune.policy.export;

import java.util.ArrayList;
import java.util.List;
import org.covertune.env.DensePolicy;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.action.ActionMask;
import org.covertune.env.action.Actions;
import org.covertune.env.action.Slot;
import org.jspecify.annotations.Nullable;

/**
 * A policy in single precision. The inputs less their centers pass through the layers, are scaled
 * and shifted, and the slots decode them.
 */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes the arrays.
public final class Blueprint {
  /** The weights have a row for each output. */
  record Layer(float[] weights, float[] biases, Activation activation) {
    int inputs() {
      return weights.length / biases.length;
    }
  }

  /** Taken off first, as a float sum would lose a small change in a large observation. */
  final float[] centers;

  final List<Layer> layers = new ArrayList<>();
  final float[] scales;
  final float[] shifts;
  final List<Slot> slots;
  final @Nullable ActionMask mask;

  /** What a reader must know. It holds users' text, which each format must keep as text. */
  final List<String> description;

  public Blueprint(
      DensePolicy policy, Actions actions, @Nullable ActionMask mask, List<String> description) {
    this.mask = mask;
    this.description = description;
    slots = actions.slots();
    double[] scale = policy.input().scale();
    double[] shift = policy.input().shift();
    centers = new float[scale.length];
    for (int i = 0; i < scale.length; i++) {
      centers[i] = scale[i] == 0 ? 0 : single(0 - shift[i] / scale[i]);
      shift[i] += centers[i] * scale[i];
    }
    DensePolicy centered =
        new DensePolicy(
            new DensePolicy.Scaling(scale, shift),
            policy.layers(),
            DensePolicy.Scaling.identity(actions.outputs()));
    for (DensePolicy.Layer layer : centered.foldedLayers()) {
      layers.add(new Layer(single(layer.weights()), single(layer.bias()), layer.activation()));
    }
    scales = single(policy.output().scale());
    shifts = single(policy.output().shift());
  }

  /** A slot's least value, rounded inward; infinite if no float is less. */
  static float low(Slot slot) {
    return slot.low() <= -Float.MAX_VALUE
        ? Float.NEGATIVE_INFINITY
        : inward(slot.low(), slot.high());
  }

  static float high(Slot slot) {
    return slot.high() >= Float.MAX_VALUE
        ? Float.POSITIVE_INFINITY
        : inward(slot.high(), slot.low());
  }

  private static float inward(double bound, double other) {
    float nearest = single(bound);
    boolean isOutside = other > bound ? nearest < bound : nearest > bound;
    return isOutside && nearest != (float) other ? Math.nextAfter(nearest, other) : nearest;
  }

  private static float[] single(double[] values) {
    float[] floats = new float[values.length];
    for (int i = 0; i < floats.length; i++) {
      floats[i] = single(values[i]);
    }
    return floats;
  }

  private static float single(double value) {
    if (!Float.isFinite((float) value)) {
      throw new IllegalArgumentException(
          "The policy needs the number %s, which a float cannot hold. Give the environment observations and actions of a smaller size, and train again"
              .formatted(value));
    }
    return (float) value;
  }
}

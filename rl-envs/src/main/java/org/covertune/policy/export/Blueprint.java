package org.covertune.policy.export;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.covertune.env.DensePolicy;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.action.ActionMask;
import org.covertune.env.action.Actions;
import org.covertune.env.action.Slot;
import org.jspecify.annotations.Nullable;

/**
 * A policy with its numbers rounded to an export's type. The inputs less their centers pass through
 * the layers, are scaled and shifted, and the slots decode them.
 */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes the arrays.
public final class Blueprint {
  /** The weights have a row for each output. */
  record Layer(double[] weights, double[] biases, Activation activation) {
    int inputs() {
      return weights.length / biases.length;
    }
  }

  final NumberType type;

  /** Taken off first, as a float sum would lose a small change in a large observation. */
  final double[] centers;

  final List<Layer> layers = new ArrayList<>();
  final double[] scales;
  final double[] shifts;
  final List<Slot> slots;
  final @Nullable ActionMask mask;

  /** What a reader must know. It holds users' text, which each format must keep as text. */
  final List<String> description;

  public Blueprint(
      DensePolicy policy,
      Actions actions,
      @Nullable ActionMask mask,
      NumberType type,
      List<String> description) {
    this.type = type;
    this.mask = mask;
    this.description = description;
    slots = actions.slots();
    double[] scale = policy.input().scale();
    double[] shift = policy.input().shift();
    centers = new double[scale.length];
    for (int i = 0; i < scale.length; i++) {
      centers[i] = scale[i] == 0 ? 0 : held(0 - shift[i] / scale[i]);
      shift[i] += centers[i] * scale[i];
    }
    DensePolicy centered =
        new DensePolicy(
            new DensePolicy.Scaling(scale, shift),
            policy.layers(),
            DensePolicy.Scaling.identity(actions.outputs()));
    for (DensePolicy.Layer layer : centered.foldedLayers()) {
      layers.add(new Layer(held(layer.weights()), held(layer.bias()), layer.activation()));
    }
    scales = held(policy.output().scale());
    shifts = held(policy.output().shift());
  }

  /** A slot's least value, rounded inward; infinite if no number of the type is less. */
  double low(Slot slot) {
    return slot.low() <= -type.largest ? Double.NEGATIVE_INFINITY : inward(slot.low(), slot.high());
  }

  double high(Slot slot) {
    return slot.high() >= type.largest ? Double.POSITIVE_INFINITY : inward(slot.high(), slot.low());
  }

  private double inward(double bound, double other) {
    double nearest = held(bound);
    boolean isOutside = other > bound ? nearest < bound : nearest > bound;
    return isOutside && nearest != type.round(other) ? type.nextAfter(nearest, other) : nearest;
  }

  private double[] held(double[] values) {
    return Arrays.stream(values).map(this::held).toArray();
  }

  private double held(double value) {
    if (!Double.isFinite(type.round(value))) {
      throw refusal(
          "The policy needs the number %s, which a %s cannot hold".formatted(value, type.word),
          "give the environment observations and actions of a smaller size");
    }
    return type.round(value);
  }

  /** Follows the cause with what to do: more precision if there is any, or else this change. */
  IllegalArgumentException refusal(String cause, String change) {
    String start =
        type == NumberType.FLOAT
            ? "Export with --precision double (in Java, PolicyPrecision.DOUBLE), or "
            : "To mend it, ";
    return new IllegalArgumentException(
        cause + ". Nothing was written. " + start + change + ", and train again");
  }
}

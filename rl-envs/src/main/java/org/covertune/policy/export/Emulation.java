package org.covertune.policy.export;

import java.util.Arrays;
import org.covertune.env.PortableMath;
import org.covertune.env.action.Slot;

/**
 * Computes what an export will, rounding after each operation as the C file does. Another runtime
 * may add in another order, which gives other errors of the same size.
 */
final class Emulation {
  private Emulation() {}

  static double[] act(Blueprint policy, double[] input) {
    NumberType type = policy.type;
    double[] given = Arrays.stream(input).map(type::round).toArray();
    double[] values = new double[given.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = type.round(given[i] - policy.centers[i]);
    }
    for (Blueprint.Layer layer : policy.layers) {
      values = apply(layer, values, type);
    }
    double[] outputs = values;
    Arrays.setAll(
        outputs, o -> type.round(type.round(outputs[o] * policy.scales[o]) + policy.shifts[o]));
    if (policy.mask != null) {
      policy.mask.apply(given, outputs);
    }
    return policy.slots.stream().mapToDouble(slot -> decode(policy, slot, outputs)).toArray();
  }

  private static double[] apply(Blueprint.Layer layer, double[] inputs, NumberType type) {
    double[] sums = layer.biases().clone();
    for (int o = 0, w = 0; o < sums.length; o++) {
      for (double input : inputs) {
        sums[o] = type.round(sums[o] + type.round(layer.weights()[w++] * input));
      }
    }
    return (switch (layer.activation()) {
          case IDENTITY -> Arrays.stream(sums);
          case TANH -> Arrays.stream(sums).map(PortableMath::tanh);
          case RELU -> Arrays.stream(sums).map(sum -> Math.max(0, sum));
          case SIGMOID -> Arrays.stream(sums).map(sum -> 1 / type.round(1 + StrictMath.exp(-sum)));
          case SOFTMAX -> Arrays.stream(softmax(sums));
        })
        .map(type::round)
        .toArray();
  }

  private static double[] softmax(double[] sums) {
    double largest = Arrays.stream(sums).max().orElseThrow();
    double[] weights = Arrays.stream(sums).map(sum -> StrictMath.exp(sum - largest)).toArray();
    double total = Arrays.stream(weights).sum();
    return Arrays.stream(weights).map(weight -> weight / total).toArray();
  }

  private static double decode(Blueprint policy, Slot slot, double[] outputs) {
    int best = slot.output();
    for (int o = best; o < slot.output() + slot.outputs(); o++) {
      if (Double.isNaN(outputs[o])) {
        return Double.NaN;
      }
      best = outputs[o] > outputs[best] ? o : best;
    }
    if (slot.type() == Slot.Type.CHOICE) {
      return policy.type.round(policy.type.round(slot.low()) + best - slot.output());
    }
    double value = slot.type() == Slot.Type.WHOLE ? Math.rint(outputs[best]) : outputs[best];
    return Math.min(policy.high(slot), Math.max(policy.low(slot), value));
  }
}

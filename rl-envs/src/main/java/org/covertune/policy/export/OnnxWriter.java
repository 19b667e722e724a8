package org.covertune.policy.export;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.env.action.ActionMask;
import org.covertune.env.action.Slot;

/** Writes a policy as an ONNX model from rows of {@code observation} to rows of {@code action}. */
public final class OnnxWriter {
  private final Blueprint policy;
  private final OnnxGraph graph;

  private OnnxWriter(Blueprint policy) {
    this.policy = policy;
    graph = new OnnxGraph(policy.type);
  }

  public static byte[] write(Blueprint policy) {
    return new OnnxWriter(policy).model();
  }

  private byte[] model() {
    String observation = graph.input("observation", policy.centers.length);
    String values = graph.node("Sub", observation, graph.row(policy.centers));
    for (Blueprint.Layer layer : policy.layers) {
      values = layer(layer, values);
    }
    values =
        graph.node(
            "Add", graph.node("Mul", values, graph.row(policy.scales)), graph.row(policy.shifts));
    if (policy.mask != null) {
      values = masked(policy.mask, observation, values);
    }
    graph.output("action", unlessNan(observation, decoded(values)), policy.slots.size());
    return graph.model(String.join("\n", policy.description));
  }

  /** ONNX does not say what ArgMax, Min and Max make of NaN, and it must not become an action. */
  private String unlessNan(String observation, String action) {
    double[] ones = new double[policy.centers.length];
    Arrays.fill(ones, 1);
    String size =
        graph.node("MatMul", graph.node("Abs", observation), graph.numbers(ones, ones.length, 1));
    return graph.node(
        "Where", graph.node("Greater", size, graph.row(-1)), action, graph.row(Double.NaN));
  }

  private String layer(Blueprint.Layer layer, String inputs) {
    String weights = graph.numbers(layer.weights(), layer.biases().length, layer.inputs());
    String sums = graph.node("Gemm", "transB", 1, inputs, weights, graph.row(layer.biases()));
    return switch (layer.activation()) {
      case IDENTITY -> sums;
      case TANH -> graph.node("Tanh", sums);
      case RELU -> graph.node("Relu", sums);
      case SIGMOID -> graph.node("Sigmoid", sums);
      case SOFTMAX -> graph.node("Softmax", sums);
    };
  }

  /** An output that is no score compares any input with minus infinity, and so is allowed. */
  private String masked(ActionMask mask, String observation, String outputs) {
    int[] entries = new int[policy.scales.length];
    double[] thresholds = new double[entries.length];
    Arrays.fill(entries, mask.from());
    Arrays.fill(thresholds, Double.NEGATIVE_INFINITY);
    for (int i = 0; i < mask.size(); i++) {
      entries[mask.output(i)] = mask.from() + i;
      thresholds[mask.output(i)] = ActionMask.THRESHOLD;
    }
    String allowed =
        graph.node("Greater", graph.columns(observation, entries), graph.row(thresholds));
    return graph.node("Where", allowed, outputs, graph.row(Double.NEGATIVE_INFINITY));
  }

  /** Neighbouring numbers of one type are decoded together. */
  private String decoded(String outputs) {
    List<Slot> slots = policy.slots;
    List<String> parts = new ArrayList<>();
    for (int from = 0, to = 1; from < slots.size(); from = to++) {
      Slot first = slots.get(from);
      if (first.type() == Slot.Type.CHOICE) {
        parts.add(choice(first, outputs));
        continue;
      }
      while (to < slots.size() && slots.get(to).type() == first.type()) {
        to++;
      }
      parts.add(numbers(slots.subList(from, to), outputs));
    }
    return parts.size() == 1
        ? parts.get(0)
        : graph.node("Concat", "axis", 1, parts.toArray(String[]::new));
  }

  private String choice(Slot slot, String outputs) {
    String index = graph.node("ArgMax", "axis", 1, range(outputs, slot.output(), slot.outputs()));
    return graph.node("Add", graph.cast(index), graph.row(slot.low()));
  }

  private String numbers(List<Slot> slots, String outputs) {
    double[] lows = new double[slots.size()];
    double[] highs = new double[slots.size()];
    for (int i = 0; i < lows.length; i++) {
      lows[i] = policy.low(slots.get(i));
      highs[i] = policy.high(slots.get(i));
    }
    String own = range(outputs, slots.get(0).output(), slots.size());
    String clipped = graph.node("Min", graph.node("Max", own, graph.row(lows)), graph.row(highs));
    return slots.get(0).type() == Slot.Type.WHOLE ? graph.node("Round", clipped) : clipped;
  }

  private String range(String outputs, int from, int count) {
    return count == policy.scales.length
        ? outputs
        : graph.columns(outputs, IntStream.range(from, from + count).toArray());
  }
}

package org.covertune.policy;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.covertune.env.DensePolicy;
import org.covertune.env.action.ActionKinds;
import org.covertune.env.action.ActionMask;
import org.covertune.env.action.Actions;
import org.covertune.env.action.Slot;
import org.covertune.policy.export.Blueprint;
import org.covertune.policy.export.CWriter;
import org.covertune.policy.export.OnnxWriter;
import org.covertune.problem.geometry.Vectors;

/** Hands a policy to a format's writer, with a description of its inputs and outputs. */
final class Exporting {
  private Exporting() {}

  static byte[] bytes(Policy policy, PolicyFormat format, List<String> notes) {
    DensePolicy dense = policy.dense().orElseThrow(() -> notDense(policy));
    Actions actions = ActionKinds.of(policy.actions());
    ActionMask mask = ActionMask.at(policy.actionMask(), actions);
    List<String> lines =
        new ArrayList<>(List.of("The policy " + policy.name() + ", from Covertune.", ""));
    lines.add("Inputs: " + floats(dense.input().size()));
    lines.add(inputs(0, policy.observationSize()) + "the flattened observation, unscaled");
    if (mask != null) {
      lines.add(
          inputs(mask.from(), mask.size()) + "the action mask: 1 for each allowed choice, else 0");
    }
    int next = dense.input().size() - policy.extraInputs().size();
    for (ExtraInput extra : policy.extraInputs()) {
      lines.add(inputs(next++, 1) + extra + ", over the episode so far");
    }
    lines.add("Outputs: " + floats(actions.size()));
    List<Slot> slots = actions.slots();
    for (int a = 0; a < slots.size(); a++) {
      lines.add("  action[" + a + "]: " + describe(slots.get(a), a));
    }
    if (!notes.isEmpty()) {
      lines.add("");
      lines.addAll(notes);
    }
    Blueprint blueprint = new Blueprint(dense, actions, mask, lines);
    return switch (format) {
      case ONNX -> OnnxWriter.write(blueprint);
      case C -> CWriter.write(blueprint);
    };
  }

  private static String floats(int count) {
    return count + (count == 1 ? " float" : " floats");
  }

  private static String inputs(int from, int count) {
    return "  observation[" + from + (count == 1 ? "" : " to " + (from + count - 1)) + "]: ";
  }

  private static String describe(Slot slot, int index) {
    String what =
        switch (slot.type()) {
          case REAL -> "a number";
          case WHOLE -> "a whole number";
          case CHOICE -> "a choice";
        };
    boolean isNamed = !slot.path().isEmpty() && !slot.path().equals("[" + index + "]");
    return "%s%s from %s to %s"
        .formatted(
            isNamed ? "the part " + slot.path() + ", " : "",
            what,
            Vectors.format(slot.low()),
            Vectors.format(slot.high()));
  }

  private static IllegalArgumentException notDense(Policy policy) {
    return new IllegalArgumentException(
        "The policy %s cannot be exported, as it has %s. Only a chain of dense layers with identity, tanh, ReLU, sigmoid or softmax activations can be. Run its policy.zip in DL4J, or train such a network"
            .formatted(
                policy.name(),
                Dl4jModel.obstacle(
                    Objects.requireNonNull(policy.network().source()), policy.weights())));
  }
}

package org.covertune.policy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.covertune.env.DensePolicy;
import org.covertune.env.action.ActionKinds;
import org.covertune.env.action.ActionMask;
import org.covertune.env.action.Actions;
import org.covertune.env.action.Slot;
import org.covertune.io.AtomicFiles;
import org.covertune.numerics.Vectors;
import org.covertune.policy.export.Blueprint;
import org.covertune.policy.export.CHeader;
import org.covertune.policy.export.CWriter;
import org.covertune.policy.export.ExportCheck;
import org.covertune.policy.export.NumberType;
import org.covertune.policy.export.OnnxWriter;
import org.jspecify.annotations.Nullable;

/** Checks a policy's export and writes it, with a description of its inputs and outputs. */
final class Exporting {
  private Exporting() {}

  static void write(
      Policy policy,
      PolicyFormat format,
      PolicyPrecision precision,
      Path file,
      List<double[]> inputs,
      List<String> notes) {
    DensePolicy dense = policy.dense().orElseThrow(() -> notDense(policy));
    requireWhole(inputs, dense.input().size());
    Actions actions = ActionKinds.of(policy.actions());
    ActionMask mask = ActionMask.at(policy.actionMask(), actions);
    NumberType type = precision == PolicyPrecision.SINGLE ? NumberType.FLOAT : NumberType.DOUBLE;
    Blueprint blueprint =
        new Blueprint(dense, actions, mask, type, description(policy, mask, type, notes));
    Actor actor = policy.actor();
    ExportCheck.require(blueprint, dense, actor::act, inputs);
    switch (format) {
      case ONNX -> AtomicFiles.write(file, OnnxWriter.write(blueprint));
      case C -> {
        Optional<Path> header = CHeader.beside(file);
        header.ifPresent(CHeader::requireReplaceable);
        AtomicFiles.write(file, CWriter.write(blueprint));
        header.ifPresent(path -> AtomicFiles.write(path, CHeader.write(blueprint, path)));
      }
    }
  }

  private static void requireWhole(List<double[]> inputs, int size) {
    for (double[] input : inputs) {
      if (input.length != size || !Vectors.isFinite(input)) {
        throw new IllegalArgumentException(
            "An export cannot be checked on %s. Give %s finite numbers: the observation, and any appended mask and extra inputs"
                .formatted(Arrays.toString(input), size));
      }
    }
  }

  private static List<String> description(
      Policy policy, @Nullable ActionMask mask, NumberType type, List<String> notes) {
    int size = policy.dense().orElseThrow().input().size();
    List<Slot> slots = ActionKinds.of(policy.actions()).slots();
    List<String> lines =
        new ArrayList<>(List.of("The policy " + policy.name() + ", from Covertune.", ""));
    lines.add("Inputs: " + numbers(size, type));
    lines.add(inputs(0, policy.observationSize()) + "the flattened observation, unscaled");
    if (mask != null) {
      lines.add(
          inputs(mask.from(), mask.size()) + "the action mask: 1 for each allowed choice, else 0");
    }
    int next = size - policy.extraInputs().size();
    for (ExtraInput extra : policy.extraInputs()) {
      lines.add(inputs(next++, 1) + extra + ", over the episode so far");
    }
    lines.add("Outputs: " + numbers(slots.size(), type));
    for (int a = 0; a < slots.size(); a++) {
      lines.add("  action[" + a + "]: " + describe(slots.get(a), a));
    }
    if (!notes.isEmpty()) {
      lines.add("");
      lines.addAll(notes);
    }
    return lines;
  }

  private static String numbers(int count, NumberType type) {
    return count + " " + type.word + (count == 1 ? "" : "s");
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

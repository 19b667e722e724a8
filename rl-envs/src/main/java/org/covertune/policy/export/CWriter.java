package org.covertune.policy.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.action.ActionMask;
import org.covertune.env.action.Slot;

/** Writes a policy as one file of C99, which allocates nothing and includes only {@code math.h}. */
public final class CWriter {
  private static final int NUMBERS_A_LINE = 6;
  private static final String SIGNATURE =
      "void policy_act(const float *observation, float *action)";

  private static final String DENSE =
      """
      static void policy_dense(const float *weights, const float *biases, int inputs, int outputs,
                               const float *x, float *y) {
        for (int o = 0; o < outputs; o++) {
          float sum = biases[o];
          for (int i = 0; i < inputs; i++) sum += weights[o * inputs + i] * x[i];
          y[o] = sum;
        }
      }
      """;

  private static final String CHOOSE =
      """
      static float policy_choose(const float *scores, int count) {
        int best = 0;
        for (int i = 0; i < count; i++) {
          if (isnan(scores[i])) return scores[i];
          if (scores[i] > scores[best]) best = i;
        }
        return (float)best;
      }
      """;

  private static final String SOFTMAX =
      """
      static void policy_softmax(float *y, int count) {
        float largest = y[0], total = 0.0f;
        for (int i = 1; i < count; i++) largest = y[i] > largest ? y[i] : largest;
        for (int i = 0; i < count; i++) {
          y[i] = expf(y[i] - largest);
          total += y[i];
        }
        for (int i = 0; i < count; i++) y[i] /= total;
      }
      """;

  private final Blueprint policy;
  private final StringBuilder out = new StringBuilder();

  private CWriter(Blueprint policy) {
    this.policy = policy;
  }

  public static byte[] write(Blueprint policy) {
    CWriter writer = new CWriter(policy);
    writer.header();
    writer.tables();
    writer.helpers();
    writer.function();
    return writer.out.toString().getBytes(UTF_8);
  }

  private void header() {
    line("/*");
    policy.description.forEach(text -> line("%s", (" * " + inert(text)).stripTrailing()));
    line(" *\n * C99. It keeps no state and allocates nothing. Link with the math library (-lm).");
    line(" */\n#include <math.h>\n\n%s;\n", SIGNATURE);
  }

  /** Keeps text from ending or nesting the comment, from forming a trigraph, and from hiding. */
  static String inert(String text) {
    return text.codePoints()
        .mapToObj(
            c ->
                (c >= ' ' && c <= '~' && c != '\\') || Character.isLetterOrDigit(c)
                    ? Character.toString(c)
                    : String.format(Locale.ROOT, "<U+%04X>", c))
        .collect(Collectors.joining())
        .replaceAll("(?<=\\*)(?=/)|(?<=/)(?=\\*)|(?<=\\?)(?=\\?)", " ");
  }

  private void tables() {
    table("centers", policy.centers);
    for (int l = 0; l < policy.layers.size(); l++) {
      table("weights" + l, policy.layers.get(l).weights());
      table("biases" + l, policy.layers.get(l).biases());
    }
    table("scales", policy.scales);
    table("shifts", policy.shifts);
    line("");
  }

  private void table(String name, float[] values) {
    line("static const float policy_%s[%s] = {", name, values.length);
    for (int from = 0; from < values.length; from += NUMBERS_A_LINE) {
      line(
          "  %s,",
          IntStream.range(from, Math.min(values.length, from + NUMBERS_A_LINE))
              .mapToObj(i -> literal(values[i]))
              .collect(Collectors.joining(", ")));
    }
    line("};");
  }

  /** One that is not used would be a warning. */
  private void helpers() {
    line("%s", DENSE);
    if (policy.layers.stream().anyMatch(layer -> layer.activation() == Activation.SOFTMAX)) {
      line("%s", SOFTMAX);
    }
    if (policy.slots.stream().anyMatch(slot -> slot.type() == Slot.Type.CHOICE)) {
      line("%s", CHOOSE);
    }
  }

  private void function() {
    List<Blueprint.Layer> layers = policy.layers;
    line("%s {", SIGNATURE);
    line("  float x0[%s];", policy.centers.length);
    for (int l = 0; l < layers.size(); l++) {
      line("  float x%s[%s];", l + 1, layers.get(l).biases().length);
    }
    forEach(policy.centers.length, "x0[i] = observation[i] - policy_centers[i]");
    for (int l = 0; l < layers.size(); l++) {
      int size = layers.get(l).biases().length;
      line(
          "  policy_dense(policy_weights%1$s, policy_biases%1$s, %2$s, %3$s, x%1$s, x%4$s);",
          l, layers.get(l).inputs(), size, l + 1);
      activate(layers.get(l).activation(), "x" + (l + 1), size);
    }
    String outputs = "x" + layers.size();
    forEach(
        policy.scales.length,
        "%1$s[i] = %1$s[i] * policy_scales[i] + policy_shifts[i]".formatted(outputs));
    ActionMask mask = policy.mask;
    for (int i = 0; mask != null && i < mask.size(); i++) {
      line(
          "  if (!(observation[%s] > %s)) %s[%s] = -INFINITY;",
          mask.from() + i, literal(ActionMask.THRESHOLD), outputs, mask.output(i));
    }
    for (int a = 0; a < policy.slots.size(); a++) {
      decode(policy.slots.get(a), outputs, "action[" + a + "]");
    }
    line("}");
  }

  private void activate(Activation activation, String array, int size) {
    String x = array + "[i]";
    switch (activation) {
      case IDENTITY -> {}
      case TANH -> forEach(size, "%1$s = tanhf(%1$s)".formatted(x));
      case RELU -> forEach(size, "%1$s = %1$s < 0.0f ? 0.0f : %1$s".formatted(x));
      case SIGMOID -> forEach(size, "%1$s = 1.0f / (1.0f + expf(-%1$s))".formatted(x));
      case SOFTMAX -> line("  policy_softmax(%s, %s);", array, size);
    }
  }

  private void decode(Slot slot, String outputs, String action) {
    String output = outputs + "[" + slot.output() + "]";
    if (slot.type() == Slot.Type.CHOICE) {
      String start = slot.low() == 0 ? "" : literal((float) slot.low()) + " + ";
      line("  %s = %spolicy_choose(&%s, %s);", action, start, output, slot.outputs());
      return;
    }
    line("  %s = %s;", action, slot.type() == Slot.Type.WHOLE ? "rintf(" + output + ")" : output);
    clip(action, "<", Blueprint.low(slot));
    clip(action, ">", Blueprint.high(slot));
  }

  private void clip(String action, String beyond, float bound) {
    if (Float.isFinite(bound)) {
      line("  if (%1$s %2$s %3$s) %1$s = %3$s;", action, beyond, literal(bound));
    }
  }

  private void forEach(int count, String statement) {
    line("  for (int i = 0; i < %s; i++) %s;", count, statement);
  }

  private static String literal(float value) {
    return value + "f";
  }

  @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are no dependency.
  private void line(String format, Object... arguments) {
    out.append(format.formatted(arguments)).append('\n');
  }
}

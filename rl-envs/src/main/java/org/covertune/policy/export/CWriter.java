package org.covertune.policy.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.action.ActionMask;
import org.covertune.env.action.Slot;

/** Writes a policy as one file of C99, which allocates nothing and needs no header of its own. */
public final class CWriter {
  private static final int NUMBERS_A_LINE = 6;

  // In these templates the first argument is the type's name, and the second its suffix.
  private static final String SIGNATURE = "void policy_act(const %1$s *observation, %1$s *action)";

  private static final String TRUE_DOUBLES =
      """
      #include <float.h>

      #if DBL_MANT_DIG < 53
      #error "This policy needs a double of 64 bits, and this compiler's is shorter. On AVR, use avr-gcc 10 or newer with -mdouble=64."
      #endif
      /* If this fails, remove -fsingle-precision-constant, which would round the weights. */
      typedef char policy_needs_double_constants[sizeof 1.0 == sizeof(double) ? 1 : -1];""";

  private static final String DENSE =
      """
      static void policy_dense(const %1$s *weights, const %1$s *biases, int inputs, int outputs,
                               const %1$s *x, %1$s *y) {
        for (int o = 0; o < outputs; o++) {
          %1$s sum = biases[o];
          for (int i = 0; i < inputs; i++) sum += weights[o * inputs + i] * x[i];
          y[o] = sum;
        }
      }
      """;

  private static final String CHOOSE =
      """
      static %1$s policy_choose(const %1$s *scores, int count) {
        int best = 0;
        for (int i = 0; i < count; i++) {
          if (isnan(scores[i])) return scores[i];
          if (scores[i] > scores[best]) best = i;
        }
        return (%1$s)best;
      }
      """;

  /** As {@code rint}, which avr-libc lacks. */
  private static final String ROUND =
      """
      /* From halfway to the even neighbour. */
      static %1$s policy_round(%1$s x) {
        %1$s below = floor%2$s(x), rest = x - below;
        int odd = 2.0%2$s * floor%2$s(0.5%2$s * below) < below;
        return (odd ? rest >= 0.5%2$s : rest > 0.5%2$s) ? below + 1.0%2$s : below;
      }
      """;

  private static final String SOFTMAX =
      """
      static void policy_softmax(%1$s *y, int count) {
        %1$s largest = y[0], total = 0.0%2$s;
        for (int i = 1; i < count; i++) largest = y[i] > largest ? y[i] : largest;
        for (int i = 0; i < count; i++) {
          y[i] = exp%2$s(y[i] - largest);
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
    writer.preamble();
    writer.tables();
    writer.helpers();
    writer.function();
    return writer.out.toString().getBytes(UTF_8);
  }

  private void preamble() {
    line("%s\n#include <math.h>", comment(policy));
    if (policy.type == NumberType.DOUBLE) {
      line("%s", TRUE_DOUBLES);
    }
    line("\n%s\n", declaration(policy));
  }

  static String comment(Blueprint policy) {
    return policy.description.stream()
        .map(text -> (" * " + inert(text)).stripTrailing())
        .collect(
            Collectors.joining(
                "\n",
                "/*\n",
                "\n *\n * C99. It keeps no state and allocates nothing. Link with the math library (-lm).\n */"));
  }

  /** The source has it too, since a C++ compiler may be given both files. */
  static String declaration(Blueprint policy) {
    return "#ifdef __cplusplus\nextern \"C\"\n#endif\n" + typed(SIGNATURE, policy.type) + ";";
  }

  private static String typed(String template, NumberType type) {
    return template.formatted(type.word, type.suffix);
  }

  /** Keeps text from ending or nesting the comment, from forming a trigraph, and from hiding. */
  private static String inert(String text) {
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

  private void table(String name, double[] values) {
    line("static const %s policy_%s[%s] = {", policy.type.word, name, values.length);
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
    line("%s", typed(DENSE, policy.type));
    if (policy.layers.stream().anyMatch(layer -> layer.activation() == Activation.SOFTMAX)) {
      line("%s", typed(SOFTMAX, policy.type));
    }
    if (policy.slots.stream().anyMatch(slot -> slot.type() == Slot.Type.CHOICE)) {
      line("%s", typed(CHOOSE, policy.type));
    }
    if (policy.slots.stream().anyMatch(slot -> slot.type() == Slot.Type.WHOLE)) {
      line("%s", typed(ROUND, policy.type));
    }
  }

  private void function() {
    List<Blueprint.Layer> layers = policy.layers;
    line("%s {", typed(SIGNATURE, policy.type));
    line("  %s x0[%s];", policy.type.word, policy.centers.length);
    for (int l = 0; l < layers.size(); l++) {
      line("  %s x%s[%s];", policy.type.word, l + 1, layers.get(l).biases().length);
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
          "  if (!(observation[%s] > %s)) %s[%s] = -(%s)INFINITY;",
          mask.from() + i,
          literal(ActionMask.THRESHOLD),
          outputs,
          mask.output(i),
          policy.type.word);
    }
    for (int a = 0; a < policy.slots.size(); a++) {
      decode(policy.slots.get(a), outputs, "action[" + a + "]");
    }
    line("}");
  }

  private void activate(Activation activation, String array, int size) {
    String x = array + "[i]";
    String suffix = policy.type.suffix;
    switch (activation) {
      case IDENTITY -> {}
      case TANH -> forEach(size, "%1$s = tanh%2$s(%1$s)".formatted(x, suffix));
      case RELU -> forEach(size, "%1$s = %1$s < 0.0%2$s ? 0.0%2$s : %1$s".formatted(x, suffix));
      case SIGMOID ->
          forEach(size, "%1$s = 1.0%2$s / (1.0%2$s + exp%2$s(-%1$s))".formatted(x, suffix));
      case SOFTMAX -> line("  policy_softmax(%s, %s);", array, size);
    }
  }

  private void decode(Slot slot, String outputs, String action) {
    String output = outputs + "[" + slot.output() + "]";
    if (slot.type() == Slot.Type.CHOICE) {
      String start = slot.low() == 0 ? "" : literal(slot.low()) + " + ";
      line("  %s = %spolicy_choose(&%s, %s);", action, start, output, slot.outputs());
      return;
    }
    line(
        "  %s = %s;",
        action, slot.type() == Slot.Type.WHOLE ? "policy_round(" + output + ")" : output);
    clip(action, "<", policy.low(slot));
    clip(action, ">", policy.high(slot));
  }

  private void clip(String action, String beyond, double bound) {
    if (Double.isFinite(bound)) {
      line("  if (%1$s %2$s %3$s) %1$s = %3$s;", action, beyond, literal(bound));
    }
  }

  private void forEach(int count, String statement) {
    line("  for (int i = 0; i < %s; i++) %s;", count, statement);
  }

  private String literal(double value) {
    return policy.type.literal(value);
  }

  @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are no dependency.
  private void line(String format, Object... arguments) {
    out.append(format.formatted(arguments)).append('\n');
  }
}

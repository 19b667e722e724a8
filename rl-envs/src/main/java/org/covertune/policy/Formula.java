package org.covertune.policy;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.env.DensePolicy;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.Names;
import org.covertune.env.action.ActionKinds;
import org.covertune.env.action.Slot;
import org.covertune.format.Json;

/** A linear policy as a line for each output, in the observation's own units. */
public final class Formula {
  private static final int LEAST_DIGITS = 4;

  /** Rounding a gain changes the sum by about this at most, however large its input's offset. */
  private static final double TOLERANCE = 1e-4;

  private Formula() {}

  /** None for a policy that is not linear. */
  public static List<String> of(Policy policy, Names names) {
    DensePolicy dense =
        policy.denseNetwork().filter(each -> each.layers().size() == 1).orElse(null);
    if (dense == null || dense.layers().get(0).activation() == Activation.SOFTMAX) {
      return List.of();
    }
    List<String> inputs = new ArrayList<>();
    IntStream.range(0, policy.observationSize()).mapToObj(names::observation).forEach(inputs::add);
    policy.extraInputs().forEach(extra -> inputs.add("(" + extra + ")"));
    List<Slot> slots = ActionKinds.of(policy.actions()).slots();
    List<String> lines = new ArrayList<>();
    for (int s = 0; s < slots.size(); s++) {
      Slot slot = slots.get(s);
      for (int o = 0; o < slot.outputs(); o++) {
        String output = output(dense, slot.output() + o, inputs);
        lines.add(
            switch (slot.type()) {
              case REAL -> names.action(s) + " = " + clipped(output, slot, dense);
              case WHOLE -> names.action(s) + " = round(" + clipped(output, slot, dense) + ")";
              case CHOICE ->
                  "score of %s = %s: %s".formatted(names.action(s), (long) slot.low() + o, output);
            });
      }
    }
    return lines;
  }

  /** The tanh of a policy of ours keeps it within its bounds. */
  private static String clipped(String output, Slot slot, DensePolicy dense) {
    double reach =
        dense.layers().get(0).activation() == Activation.TANH
            ? Math.abs(dense.output().scale()[slot.output()])
            : Double.POSITIVE_INFINITY;
    double middle = dense.output().shift()[slot.output()];
    String above =
        (float) (middle - reach) < (float) slot.low()
            ? "max(" + number(slot.low(), 1) + ", " + output + ")"
            : output;
    return (float) (middle + reach) > (float) slot.high()
        ? "min(" + number(slot.high(), 1) + ", " + above + ")"
        : above;
  }

  private static String output(DensePolicy dense, int output, List<String> inputs) {
    DensePolicy.Layer layer = dense.foldedLayers().get(0);
    double[] gains = layer.weights();
    double[] scales = dense.input().scale();
    double[] shifts = dense.input().shift();
    double scale = dense.output().scale()[output];
    double shift = dense.output().shift()[output];
    boolean isPlain = layer.activation() == Activation.IDENTITY;
    double factor = isPlain ? scale : 1;
    StringBuilder sum = new StringBuilder();
    for (int i = 0; i < inputs.size(); i++) {
      double largestInput = (1 + Math.abs(shifts[i])) / Math.abs(scales[i]);
      add(sum, factor * gains[output * inputs.size() + i], largestInput / factor, inputs.get(i));
    }
    add(sum, factor * layer.bias()[output] + (isPlain ? shift : 0), 1 / factor, "");
    String argument = sum.isEmpty() ? "0" : sum.toString();
    if (isPlain) {
      return argument;
    }
    StringBuilder whole = new StringBuilder();
    add(whole, shift, 1 / scale, "");
    add(whole, scale, 0, Json.word(layer.activation()) + "(" + argument + ")");
    return whole.isEmpty() ? "0" : whole.toString();
  }

  private static void add(StringBuilder sum, double gain, double largestInput, String name) {
    if (gain == 0) {
      return;
    }
    sum.append(sum.isEmpty() ? gain < 0 ? "-" : "" : gain < 0 ? " - " : " + ");
    String size = number(Math.abs(gain), largestInput);
    sum.append(name.isEmpty() ? size : size.equals("1") ? name : size + " * " + name);
  }

  private static String number(double value, double largestInput) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    int digits = (int) Math.ceil(Math.log10(Math.abs(value * largestInput) / TOLERANCE));
    BigDecimal rounded =
        BigDecimal.valueOf(value)
            .round(new MathContext(Math.max(LEAST_DIGITS, Math.min(17, digits))))
            .stripTrailingZeros();
    return Math.abs(rounded.scale()) < 10 ? rounded.toPlainString() : rounded.toString();
  }
}

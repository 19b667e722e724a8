package org.covertune.policy.export;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.covertune.env.DensePolicy;
import org.covertune.env.action.Slot;
import org.covertune.numerics.Vectors;

/**
 * Refuses an export that would not act as the trained policy does. It judges a sample of inputs as
 * a whole, since any rounding changes the rare action that is at a tie or on a steep slope.
 */
public final class ExportCheck {
  /** The mean error that a number may have, as a share of its range over the sample. */
  private static final double MEAN_ERROR = 1e-3;

  /** The range of a number that hardly moves counts as this share of its output's scale. */
  private static final double LEAST_RANGE = 1e-2;

  /** The share of a sample in which a choice or a whole number may differ. */
  private static final double OTHER_CHOICES = 1e-2;

  private static final int FEWEST_INPUTS = 50;

  private final Blueprint export;
  private final UnaryOperator<double[]> trained;
  private final List<double[]> inputs;
  private final List<double[]> actions;

  private ExportCheck(Blueprint export, UnaryOperator<double[]> trained, List<double[]> inputs) {
    this.export = export;
    this.trained = trained;
    this.inputs = inputs;
    actions = inputs.stream().map(trained).toList();
  }

  /**
   * Checks on these inputs, and on {@link Probes} too if they are few or all give one action.
   *
   * @param trained gives the action for an input, in a new array
   */
  public static void require(
      Blueprint export,
      DensePolicy policy,
      UnaryOperator<double[]> trained,
      List<double[]> inputs) {
    ExportCheck seen = new ExportCheck(export, trained, inputs);
    seen.requireAgreement("on " + inputs.size() + " recorded observations");
    if (inputs.size() < FEWEST_INPUTS
        || seen.actions.stream().allMatch(action -> Arrays.equals(action, seen.actions.get(0)))) {
      for (List<double[]> probes : Probes.of(policy, export.mask)) {
        new ExportCheck(export, trained, probes)
            .requireAgreement("on inputs that its scaling and weights suggest");
      }
    }
  }

  private void requireAgreement(String where) {
    List<double[]> exported = inputs.stream().map(input -> Emulation.act(export, input)).toList();
    for (int a = 0; a < export.slots.size() && !inputs.isEmpty(); a++) {
      double error = error(a, exported);
      if (!(error <= tolerance(a))) {
        throw refusal(a, error, where);
      }
    }
  }

  private boolean isReal(int a) {
    return export.slots.get(a).type() == Slot.Type.REAL;
  }

  /** A real number's mean error; for another, the share of the inputs at which it differs. */
  private double error(int a, List<double[]> others) {
    return IntStream.range(0, inputs.size())
        .filter(r -> Double.isFinite(actions.get(r)[a]))
        .mapToDouble(r -> Math.abs(others.get(r)[a] - actions.get(r)[a]))
        .map(difference -> isReal(a) ? difference : Math.signum(difference))
        .average()
        .orElse(0);
  }

  private double tolerance(int a) {
    if (!isReal(a)) {
      // One near tie proves nothing, however small the sample.
      return Math.max(OTHER_CHOICES, 1.5 / inputs.size());
    }
    DoubleSummaryStatistics values = column(actions, a);
    double range = values.getMax() - values.getMin();
    double scale = Math.abs(export.scales[export.slots.get(a).output()]);
    double rounding = range == 0 ? 4 * export.type.spacing(values.getMax()) : 0;
    return Math.max(rounding, MEAN_ERROR * Math.max(range, LEAST_RANGE * scale));
  }

  private IllegalArgumentException refusal(int a, double error, String where) {
    String effect =
        "In %ss, action[%s] would differ from the trained policy's %s, %s. "
            .formatted(
                export.type.word,
                a,
                isReal(a)
                    ? "by " + digits(error, 2) + " on average"
                    : "in " + digits(100 * error, 2) + "% of steps",
                where);
    if (explains(a, error, actions.stream().map(this::rounded).toList())) {
      return export.refusal(
          effect + unresolved("action", a, actions),
          "let the environment add that action's offset");
    }
    int input = coarsestInput();
    if (explains(a, error, inputs.stream().map(this::rounded).map(trained).toList())) {
      return export.refusal(
          effect + unresolved("observation", input, inputs),
          "let the environment subtract that input's offset");
    }
    return export.refusal(
        effect
            + "The network's sums or outputs need more digits; observation[%s] adds most to them"
                .formatted(input),
        "give the network smaller inputs or weights");
  }

  /** Whether actions that suffered one kind of rounding alone have much of the error. */
  private boolean explains(int a, double error, List<double[]> others) {
    return !(error(a, others) < error / 4);
  }

  private double[] rounded(double[] values) {
    return Arrays.stream(values).map(export.type::round).toArray();
  }

  /** The input whose last digit moves a sum of the first layer most. */
  private int coarsestInput() {
    Blueprint.Layer first = export.layers.get(0);
    double[] spacings = new double[first.inputs()];
    Arrays.setAll(spacings, i -> export.type.spacing(size(column(inputs, i))));
    return IntStream.range(0, first.weights().length)
            .boxed()
            .max(
                Comparator.comparingDouble(
                    w -> Math.abs(first.weights()[w]) * spacings[w % spacings.length]))
            .orElseThrow()
        % spacings.length;
  }

  private String unresolved(String name, int index, List<double[]> rows) {
    DoubleSummaryStatistics values = column(rows, index);
    return "They cannot resolve %s[%s], which varies by %s near %s, where %ss are %s apart"
        .formatted(
            name,
            index,
            digits(values.getMax() - values.getMin(), 2),
            digits(values.getAverage(), 4),
            export.type.word,
            digits(export.type.spacing(size(values)), 2));
  }

  private static DoubleSummaryStatistics column(List<double[]> rows, int index) {
    return rows.stream()
        .mapToDouble(row -> row[index])
        .filter(Double::isFinite)
        .summaryStatistics();
  }

  private static double size(DoubleSummaryStatistics values) {
    return Math.max(-values.getMin(), values.getMax());
  }

  private static String digits(double value, int count) {
    return Double.isFinite(value)
        ? Vectors.format(new BigDecimal(value, new MathContext(count)).doubleValue())
        : "an overflow";
  }
}

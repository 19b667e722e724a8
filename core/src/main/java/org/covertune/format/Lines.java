package org.covertune.format;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.StringJoiner;
import org.covertune.Gradients;
import org.covertune.Settings;
import org.covertune.Trial;
import org.covertune.format.syntax.Node;
import org.covertune.format.syntax.Node.Kind;
import org.covertune.format.syntax.Syntax;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Objective;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;
import org.jspecify.annotations.Nullable;

/**
 * Trials and evaluations as JSON, one a line.
 *
 * <pre>{@code
 * {"trial":7,"x":[1.5,2.0]}
 * {"trial":7,"objective":{"value":3.1,"gradient":[0.2,-1.0]},"constraints":[{"value":-4.0}]}
 * {"trial":8,"failed":"the simulator diverged"}
 * }</pre>
 *
 * <p>A value or gradient that is NaN, null or beyond 1e100 reads as a failed evaluation. Wrong
 * input throws {@link IllegalArgumentException} with its place. Thread-safe.
 */
public final class Lines {
  private static final List<String> TRIAL_KEYS = List.of("trial", "x", "params");
  private static final List<String> TELL_KEYS =
      List.of("trial", "x", "params", "objective", "constraints", "failed");
  private static final List<String> SAMPLE_KEYS = List.of("value", "gradient");

  private Lines() {}

  /** The line that {@code ask} prints: with the point by name too, as {@code params}. */
  public static String write(Trial trial, Problem problem) {
    String line = write(trial);
    return line.substring(0, line.length() - 1)
        + ",\"params\":"
        + Params.write(problem, trial.x())
        + "}";
  }

  /** The line without {@code params}. */
  public static String write(Trial trial) {
    return "{\"trial\":" + trial.id() + ",\"x\":" + array(trial.x()) + "}";
  }

  /** The line that {@link #readTell} reads back exactly. */
  public static String write(Tell tell) {
    StringJoiner line = new StringJoiner(",", "{", "}");
    tell.trial().ifPresent(trial -> line.add("\"trial\":" + trial));
    tell.x().ifPresent(x -> line.add("\"x\":" + array(x)));
    Evaluation evaluation = tell.evaluation();
    if (evaluation.isFailed()) {
      return line.add("\"failed\":" + Params.quoted(evaluation.failure().orElseThrow())).toString();
    }
    StringJoiner constraints = new StringJoiner(",", "\"constraints\":[", "]");
    evaluation.constraints().forEach(constraint -> constraints.add(sample(constraint)));
    StringJoiner objectives =
        evaluation.objectives().size() > 1
            ? new StringJoiner(",", "[", "]")
            : new StringJoiner(",");
    evaluation.objectives().forEach(objective -> objectives.add(sample(objective)));
    return line.add("\"objective\":" + objectives).add(constraints.toString()).toString();
  }

  /** Reads a line that {@code ask} printed. */
  public static Trial readTrial(String source, String line) {
    Node node = Syntax.jsonLine(source, line).allow(TRIAL_KEYS);
    return new Trial(trialNumber(node), node.get("x").finites());
  }

  /** Reads one evaluation, and checks its lengths against the problem. */
  public static Tell readTell(String source, String line, Problem problem) {
    return tell(Syntax.jsonLine(source, line), problem);
  }

  /** As {@link #readTell}, for a trial that was asked for: it needs what the settings promise. */
  public static Tell readAnswer(String source, String line, Settings settings) {
    Tell tell = readTell(source, line, settings.problem());
    if (settings.gradients() == Gradients.GIVEN && tell.lacksGradients()) {
      throw new IllegalArgumentException(
          source
              + " lacks a gradient. Give each function's, or set \"gradients\" to \"finite-difference\" in the problem");
    }
    return tell;
  }

  /** Reads one evaluation a line, or as JSON in any other layout. */
  public static List<Tell> readTells(Text text, Problem problem) {
    return Syntax.jsonRecords(text.name(), text.content(), node -> tell(node, problem));
  }

  static Tell tell(Node node, Problem problem) {
    node.allow(TELL_KEYS);
    if (!node.has("trial") && !node.has("x") && !node.has("params")) {
      throw node.error("say what was evaluated, with 'trial' or 'x', or by name with 'params'");
    }
    return new Tell(
        node.has("trial") ? OptionalInt.of(trialNumber(node)) : OptionalInt.empty(),
        point(node, problem),
        node.has("failed")
            ? Evaluation.failed(node.get("failed").string())
            : evaluation(node, problem),
        node.place());
  }

  private static double @Nullable [] point(Node node, Problem problem) {
    double[] x =
        node.has("x")
            ? problem.domain().canonical(perVariable(node.get("x"), problem).finites())
            : null;
    double[] named = node.has("params") ? Params.read(node.get("params"), problem) : x;
    if (x != null && !Arrays.equals(x, named)) {
      throw node.error("'x' and 'params' are different points; give one of them");
    }
    return named;
  }

  private static Evaluation evaluation(Node node, Problem problem) {
    Readings readings = new Readings(problem);
    objectives(node.get("objective"), problem).forEach(each -> read(each, problem, readings));
    List<Node> constraints = node.items("constraints");
    if (constraints.size() != problem.constraints().size()) {
      throw node.error(
          "'constraints' has "
              + constraints.size()
              + " entries, but the problem has "
              + problem.constraints().size()
              + "; give one for each, in the problem's order");
    }
    constraints.forEach(constraint -> read(constraint, problem, readings));
    return readings.evaluation();
  }

  /** A null in place of several objectives stands for each, so it fails the trial. */
  private static List<Node> objectives(Node given, Problem problem) {
    int count = problem.objectiveCount();
    boolean isList = given.kind() == Kind.ARRAY;
    if (!problem.hasFront() && isList) {
      throw given.error(
          "is a list, but the problem has one objective; give one number, or name each in the problem's 'objectives'");
    } else if (!problem.hasFront() || given.kind() == Kind.NULL) {
      return Collections.nCopies(count, given);
    } else if (!isList || given.size() != count) {
      throw given.error(
          "%s, but the problem has %s objectives; give a list of %s, in that order"
              .formatted(
                  isList ? "is a list of " + given.size() : "is no list",
                  count,
                  Text.shorten(
                      String.join(
                          ", ", problem.objectives().stream().map(Objective::name).toList()))));
    }
    return given.items();
  }

  /** A function is an object, or its value alone. */
  private static void read(Node function, Problem problem, Readings readings) {
    if (function.kind() != Kind.OBJECT) {
      readings.add(reading(function), new double[0]);
      return;
    }
    function.allow(SAMPLE_KEYS);
    List<Node> slopes =
        function.has("gradient")
            ? perVariable(function.get("gradient"), problem).items()
            : List.of();
    double[] gradient = new double[slopes.size()];
    for (int i = 0; i < gradient.length; i++) {
      gradient[i] = reading(slopes.get(i));
    }
    readings.add(reading(function.get("value")), gradient);
  }

  /** JavaScript and pandas write null for NaN and infinity. */
  private static double reading(Node node) {
    return node.kind() == Kind.NULL ? Double.NaN : node.number();
  }

  private static Node perVariable(Node list, Problem problem) {
    if (list.items().size() != problem.dimension()) {
      throw list.error(
          "has "
              + list.size()
              + " numbers, but the problem has "
              + problem.dimension()
              + " variables; give one for each");
    }
    return list;
  }

  private static int trialNumber(Node node) {
    return (int) node.get("trial").wholeNumber(0, Integer.MAX_VALUE);
  }

  private static String sample(Sample sample) {
    String gradient = sample.hasGradient() ? ",\"gradient\":" + array(sample.gradient()) : "";
    return "{\"value\":" + sample.value() + gradient + "}";
  }

  private static String array(double[] numbers) {
    StringJoiner array = new StringJoiner(",", "[", "]");
    for (double number : numbers) {
      array.add(Double.toString(number));
    }
    return array.toString();
  }
}

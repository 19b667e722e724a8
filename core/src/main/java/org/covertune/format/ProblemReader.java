package org.covertune.format;

import java.util.List;
import java.util.stream.Stream;
import org.covertune.Gradients;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.Strategy;
import org.covertune.format.syntax.Node;
import org.covertune.problem.Curvature;
import org.covertune.problem.Direction;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;

/**
 * Turns a parsed problem file into settings. A key that is left out keeps the builder's default.
 */
final class ProblemReader {
  private static final List<String> KEYS =
      List.of(
          "version",
          "variables",
          "linear",
          "balls",
          "objective",
          "constraints",
          "strategy",
          "gradients",
          "feasibilityFirst",
          "keepConstants",
          "guessedConstants",
          "start",
          "budget",
          "batchSize",
          "gapTolerance",
          "constraintTolerance",
          "seed");

  private ProblemReader() {}

  static Settings read(Node root) {
    root.requireVersion("problem files", ProblemFile.VERSION);
    root.allow(KEYS);
    Optimizer.Builder builder = Optimizer.builder(problem(root));
    root.ifGiven("objective", node -> node.ifGiven("noisy", flag -> builder.noisy(flag.bool())));
    root.ifGiven("strategy", node -> builder.strategy(choice(node, Strategy.values())));
    root.ifGiven("gradients", node -> builder.gradients(choice(node, Gradients.values())));
    root.ifGiven("feasibilityFirst", node -> builder.feasibilityFirst(node.bool()));
    root.ifGiven("keepConstants", node -> builder.keepConstants(node.bool()));
    root.ifGiven("guessedConstants", node -> builder.guessedConstants(node.bool()));
    root.ifGiven("start", node -> builder.start(node.finites()));
    root.ifGiven("budget", node -> builder.budget(node.count()));
    root.ifGiven("batchSize", node -> builder.batchSize(node.count()));
    root.ifGiven("gapTolerance", node -> builder.gapTolerance(node.finite()));
    root.ifGiven("constraintTolerance", node -> builder.constraintTolerance(node.finite()));
    root.ifGiven("seed", node -> builder.seed(node.wholeNumber(Long.MIN_VALUE, Long.MAX_VALUE)));
    return root.check(builder::settings);
  }

  private static Problem problem(Node root) {
    Problem.Builder builder = Problem.builder();
    for (Node node : root.get("variables").items()) {
      node.check(() -> builder.variable(variable(node)));
    }
    for (Node node : root.items("linear")) {
      node.allow(List.of("coefficients", "upper"));
      node.check(() -> builder.linear(node.get("coefficients").finites(), upper(node)));
    }
    for (Node node : root.items("balls")) {
      node.allow(List.of("center", "radius"));
      node.check(() -> builder.ball(node.get("center").finites(), node.get("radius").finite()));
    }
    root.ifGiven("objective", node -> objective(node, builder));
    for (Node node : root.items("constraints")) {
      Curvature curvature = curvature(node, "name");
      node.check(() -> builder.subjectTo(node.get("name").string(), curvature));
    }
    return root.check(builder::build);
  }

  private static Variable variable(Node node) {
    node.allow(List.of("name", "lower", "upper", "type", "scale", "choices"));
    String name = node.get("name").string();
    List<String> types = List.of("real", "integer", "categorical");
    int usual = node.has("choices") ? 2 : 0;
    String type = types.get(node.has("type") ? node.get("type").choice(types) : usual);
    if (type.equals("categorical") || node.has("choices")) {
      if (!type.equals("categorical") || Stream.of("lower", "upper", "scale").anyMatch(node::has)) {
        throw node.error(
            "variable "
                + Text.quote(name)
                + " has choices, which have no other type, no scale and no bounds; leave those out");
      }
      return Variable.categorical(
          name, node.get("choices").items().stream().map(Node::spelling).toList());
    }
    boolean isLog = node.has("scale") && node.get("scale").choice(List.of("linear", "log")) == 1;
    return new Variable(
        name, node.get("lower").finite(), upper(node), type.equals("integer"), isLog, List.of());
  }

  private static void objective(Node node, Problem.Builder builder) {
    Curvature curvature = curvature(node, "direction", "noisy");
    if (node.has("direction")
        && choice(node.get("direction"), Direction.values()) == Direction.MAXIMIZE) {
      builder.maximize(curvature);
    } else {
      builder.minimize(curvature);
    }
  }

  /** Every key states a fact about the function, so the range is where all of them hold. */
  private static Curvature curvature(Node node, String... otherKeys) {
    Stream<String> keys =
        Stream.of("lipschitz", "strongConvexity", "minCurvature", "maxCurvature", "everywhere");
    node.allow(Stream.concat(Stream.of(otherKeys), keys).toList());
    double lipschitz = nonNegative(node, "lipschitz", Double.POSITIVE_INFINITY);
    double convexity = nonNegative(node, "strongConvexity", Double.NEGATIVE_INFINITY);
    double least = node.has("minCurvature") ? node.get("minCurvature").finite() : -lipschitz;
    double most = node.has("maxCurvature") ? node.get("maxCurvature").finite() : lipschitz;
    double lower = Math.max(Math.max(-lipschitz, convexity), least);
    boolean everywhere = node.has("everywhere") && node.get("everywhere").bool();
    return node.check(() -> new Curvature(lower, Math.min(lipschitz, most), everywhere));
  }

  private static double nonNegative(Node parent, String key, double otherwise) {
    if (!parent.has(key)) {
      return otherwise;
    }
    double number = parent.get(key).finite();
    if (number < 0) {
      throw parent.get(key).error("expected 0 or more, but found " + number);
    }
    return number;
  }

  private static double upper(Node node) {
    return node.get("upper").finite();
  }

  private static <E extends Enum<E>> E choice(Node node, E[] values) {
    return values[node.choice(Stream.of(values).map(Json::word).toList())];
  }
}

package org.covertune.format;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.covertune.Gradients;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.Strategy;
import org.covertune.format.syntax.Node;
import org.covertune.problem.Conditions;
import org.covertune.problem.Curvature;
import org.covertune.problem.Direction;
import org.covertune.problem.Objective;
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
          "objectives",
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
    if (root.items("objectives").stream()
        .anyMatch(node -> node.has("noisy") && node.get("noisy").bool())) {
      builder.noisy(true);
    }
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
      node.check(() -> builder.variable(Variables.read(node, Node::spelling)));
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
    root.ifGiven("objectives", node -> objectives(root, builder));
    for (Node node : root.items("constraints")) {
      Curvature curvature = curvature(node, "name");
      node.check(() -> builder.subjectTo(node.get("name").string(), curvature));
    }
    return root.check(() -> Variables.placing(root.get("variables"), builder::build));
  }

  private static void objectives(Node root, Problem.Builder builder) {
    Node list = root.get("objectives");
    if (root.has("objective")) {
      throw list.error("the file has 'objective' too; keep one of the two keys");
    }
    List<Objective> objectives = list.items().stream().map(ProblemReader::named).toList();
    list.check(() -> Objective.checked(objectives))
        .forEach(each -> builder.objective(each.name(), each.direction()));
  }

  private static Objective named(Node node) {
    node.allow(List.of("name", "direction", "noisy"));
    return new Objective(node.get("name").string(), direction(node));
  }

  private static Direction direction(Node node) {
    return node.has("direction")
        ? choice(node.get("direction"), Direction.values())
        : Direction.MINIMIZE;
  }

  private static void objective(Node node, Problem.Builder builder) {
    Curvature curvature = curvature(node, "direction", "noisy");
    if (direction(node) == Direction.MAXIMIZE) {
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

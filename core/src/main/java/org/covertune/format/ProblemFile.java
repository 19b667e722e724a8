package org.covertune.format;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.covertune.Settings;
import org.covertune.format.syntax.Syntax;
import org.covertune.problem.Ball;
import org.covertune.problem.Constraint;
import org.covertune.problem.Curvature;
import org.covertune.problem.LinearRow;
import org.covertune.problem.Objective;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;

/**
 * A problem and its settings as JSON or TOML.
 *
 * <pre>{@code
 * Settings settings = ProblemFile.read(Path.of("problem.toml"));
 * Optimizer optimizer = settings.toBuilder().build();
 * }</pre>
 *
 * <p>Wrong input throws {@link IllegalArgumentException} with its place. Thread-safe.
 */
public final class ProblemFile {
  /**
   * Version 2 adds kinds of variable and noise, version 3 curvature that holds everywhere, and
   * version 4 steps, conditions, rows over whole numbers and several objectives. A problem is
   * written in the first version that can state it.
   */
  static final int VERSION = 4;

  private ProblemFile() {}

  /** Reads a file in either syntax. */
  public static Settings read(Path file) {
    return parse(Text.read(file, null));
  }

  /** Parses JSON if the text opens with a brace or its name ends in .json, and otherwise TOML. */
  public static Settings parse(Text text) {
    return ProblemReader.read(Syntax.document(text.name(), text.content()));
  }

  /**
   * Writes every setting, so that the result means the same should a default change. A tolerance
   * that the run does not have is null.
   */
  public static ObjectNode toJson(Settings settings) {
    ObjectNode json = Json.object().put("version", version(settings));
    putProblem(json, settings.problem());
    if (settings.noisy() && settings.problem().hasFront()) {
      json.get("objectives").forEach(objective -> ((ObjectNode) objective).put("noisy", true));
    } else if (settings.noisy()) {
      json.withObjectProperty("objective").put("noisy", true);
    }
    json.put("strategy", Json.word(settings.strategy()))
        .put("gradients", Json.word(settings.gradients()))
        .put("feasibilityFirst", settings.feasibilityFirst())
        .put("keepConstants", settings.keepConstants())
        .put("guessedConstants", settings.guessedConstants())
        .put("budget", settings.budget())
        .put("batchSize", settings.batchSize())
        .put("gapTolerance", settings.hasGapTolerance() ? settings.gapTolerance() : null)
        .put(
            "constraintTolerance",
            settings.hasConstraintTolerance() ? settings.constraintTolerance() : null)
        .put("seed", settings.seed());
    settings.start().ifPresent(start -> json.set("start", Json.array(start)));
    return json;
  }

  /** Names each key whose value differs, such as "seed is 0 in the study but 1 here". */
  public static List<String> differences(Settings stored, Settings given) {
    List<String> found = new ArrayList<>();
    compare("", comparable(stored), comparable(given), found);
    return found;
  }

  private static int version(Settings settings) {
    Problem problem = settings.problem();
    List<Variable> variables = problem.domain().variables();
    if (problem.hasFront()
        || variables.stream().anyMatch(each -> each.step() > 0 || !each.when().isEmpty())
        || problem.domain().rows().stream().anyMatch(row -> hasInteger(row, variables))) {
      return 4;
    } else if (problem.hasCurvatureEverywhere()) {
      return 3;
    }
    boolean isPlain = variables.stream().allMatch(Variable::isPlain);
    return isPlain && !settings.noisy() ? 1 : 2;
  }

  private static boolean hasInteger(LinearRow row, List<Variable> variables) {
    double[] coefficients = row.coefficients();
    return IntStream.range(0, coefficients.length)
        .anyMatch(i -> coefficients[i] != 0 && variables.get(i).isInteger());
  }

  /** A study of the first release holds the default tolerances where its file has none. */
  private static ObjectNode comparable(Settings settings) {
    return toJson(settings)
        .put("gapTolerance", settings.gapTolerance())
        .put("constraintTolerance", settings.constraintTolerance())
        .without("version");
  }

  private static void putProblem(ObjectNode json, Problem problem) {
    ArrayNode variables = json.putArray("variables");
    problem
        .domain()
        .variables()
        .forEach(variable -> Variables.write(variables.addObject(), variable));
    ArrayNode rows = json.putArray("linear");
    for (LinearRow row : problem.domain().rows()) {
      rows.addObject()
          .put("upper", row.upper())
          .set("coefficients", Json.array(row.coefficients()));
    }
    ArrayNode balls = json.putArray("balls");
    for (Ball ball : problem.domain().balls()) {
      balls.addObject().put("radius", ball.radius()).set("center", Json.array(ball.center()));
    }
    if (problem.hasFront()) {
      ArrayNode objectives = json.putArray("objectives");
      for (Objective each : problem.objectives()) {
        objectives
            .addObject()
            .put("name", each.name())
            .put("direction", Json.word(each.direction()));
      }
    } else {
      putCurvature(
          json.putObject("objective").put("direction", Json.word(problem.direction())),
          problem.objective());
    }
    ArrayNode constraints = json.putArray("constraints");
    for (Constraint constraint : problem.constraints()) {
      putCurvature(constraints.addObject().put("name", constraint.name()), constraint.curvature());
    }
  }

  private static void putCurvature(ObjectNode function, Curvature curvature) {
    if (curvature.holdsEverywhere()) {
      function.put("everywhere", true);
    }
    if (curvature.hasUpper() && curvature.lower() == -curvature.upper()) {
      function.put("lipschitz", curvature.upper());
      return;
    }
    if (curvature.hasLower()) {
      function.put("minCurvature", curvature.lower());
    }
    if (curvature.hasUpper()) {
      function.put("maxCurvature", curvature.upper());
    }
  }

  private static void compare(String path, JsonNode stored, JsonNode given, List<String> found) {
    if (stored.isObject() && given.isObject()) {
      Set<String> keys = new LinkedHashSet<>();
      stored.fieldNames().forEachRemaining(keys::add);
      given.fieldNames().forEachRemaining(keys::add);
      for (String key : keys) {
        compare(path.isEmpty() ? key : path + "." + key, stored.path(key), given.path(key), found);
      }
    } else if (stored.isArray() && given.isArray() && stored.size() == given.size()) {
      for (int i = 0; i < stored.size(); i++) {
        compare(path + "[" + i + "]", stored.get(i), given.get(i), found);
      }
    } else if (!stored.equals(given) && !(stored.isDouble() && isSameNumber(stored, given))) {
      found.add(path + " is " + show(stored) + " in the study but " + show(given) + " here");
    }
  }

  /** Counts -0.0 as 0.0. */
  private static boolean isSameNumber(JsonNode stored, JsonNode given) {
    return given.isDouble() && stored.doubleValue() == given.doubleValue();
  }

  private static String show(JsonNode value) {
    if (value.isArray()) {
      return "a list of " + value.size();
    }
    return value.isMissingNode() ? "not set" : value.toString();
  }
}

package org.covertune.format;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import org.covertune.Appraisal;
import org.covertune.Contradiction;
import org.covertune.Estimate;
import org.covertune.FrontPoint;
import org.covertune.Observation;
import org.covertune.Result;
import org.covertune.problem.Direction;
import org.covertune.problem.Problem;

/** The JSON that scripts read. Thread-safe. */
public final class Json {
  private Json() {}

  /** What {@code optimize --json} and {@code status --json} print. */
  public static ObjectNode result(Result result, Problem problem) {
    ObjectNode json =
        object()
            .put("status", word(result.status()))
            .put("certificate", word(result.certificate()))
            .putNull("best");
    result.best().ifPresent(best -> json.set("best", point(best)));
    result
        .estimate()
        .ifPresent(
            estimate ->
                addEstimates(
                    json.withObjectProperty("best"), estimate, result.constraintEstimates()));
    if (problem.hasFront()) {
      json.putArray("front")
          .addAll(result.front().stream().map(each -> member(each, problem)).toList());
    }
    result.start().ifPresent(start -> json.set("start", appraised(start)));
    result.unconfirmed().ifPresent(point -> json.set("unconfirmed", appraised(point)));
    put(
        json,
        result.direction() == Direction.MAXIMIZE ? "upperBound" : "lowerBound",
        result.bound());
    put(json, "gap", result.gap());
    put(json, "gamma", result.gamma());
    json.put("evaluations", result.evaluations())
        .put("infeasibleEvaluations", result.infeasibleEvaluations())
        .put("failedEvaluations", result.failedEvaluations());
    ArrayNode contradictions = json.putArray("contradictions");
    for (Contradiction contradiction : result.contradictions()) {
      contradictions.add(contradiction.message());
    }
    BiConsumer<String, Observation> name =
        (key, point) -> json.withObjectProperty(key).set("params", Params.json(problem, point.x()));
    result.best().ifPresent(best -> name.accept("best", best));
    result.start().ifPresent(start -> name.accept("start", start.observation()));
    result.unconfirmed().ifPresent(point -> name.accept("unconfirmed", point.observation()));
    return json;
  }

  /** How files spell a constant: {@code BUDGET_EXHAUSTED} is "budget-exhausted". */
  public static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  static ArrayNode array(double[] numbers) {
    ArrayNode array = JsonNodeFactory.instance.arrayNode(numbers.length);
    for (double number : numbers) {
      array.add(number);
    }
    return array;
  }

  private static ObjectNode point(Observation best) {
    ObjectNode json = object();
    json.set("x", array(best.x()));
    double[] objectives = best.objectives();
    json.set(
        "objective", objectives.length > 1 ? array(objectives) : json.numberNode(objectives[0]));
    json.set("constraints", array(best.constraints()));
    return json.put("trial", best.trial().id());
  }

  /** Like the best point, with a list wherever that has a number for its one objective. */
  private static ObjectNode member(FrontPoint member, Problem problem) {
    ObjectNode json = point(member.observation());
    for (Estimate each : member.estimates()) {
      estimate(each)
          .properties()
          .forEach(field -> json.withArrayProperty(field.getKey()).add(field.getValue()));
    }
    if (!member.estimates().isEmpty()) {
      addConstraintEstimates(json, member.constraintEstimates());
    }
    return json.set("params", Params.json(problem, member.observation().x()));
  }

  private static ObjectNode appraised(Appraisal appraisal) {
    ObjectNode json = point(appraisal.observation());
    addEstimates(json, appraisal.objective(), appraisal.constraints());
    return json.put("feasible", appraisal.feasible());
  }

  private static void addEstimates(
      ObjectNode json, Estimate objective, List<Estimate> constraints) {
    json.setAll(estimate(objective));
    addConstraintEstimates(json, constraints);
  }

  private static void addConstraintEstimates(ObjectNode json, List<Estimate> constraints) {
    json.putArray("constraintEstimates").addAll(constraints.stream().map(Json::estimate).toList());
  }

  private static ObjectNode estimate(Estimate estimate) {
    ObjectNode json = object();
    put(json, "estimate", OptionalDouble.of(estimate.value()));
    put(json, "standardError", OptionalDouble.of(estimate.standardError()));
    return json;
  }

  private static void put(ObjectNode json, String key, OptionalDouble number) {
    if (number.isPresent() && Double.isFinite(number.getAsDouble())) {
      json.put(key, number.getAsDouble());
    } else {
      json.putNull(key);
    }
  }
}

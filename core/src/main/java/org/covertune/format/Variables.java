package org.covertune.format;
import java.util.function.Function;
import org.covertune.format.syntax.Node;
import java.util.stream.Stream;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.Supplier;
import org.covertune.problem.Variable;
import java.util.Map;
import java.util.List;
import org.covertune.problem.Conditions;
import org.covertune.problem.Problem;

/** Variables and their values, as problem files and task files state them. */
public final class Variables {
  private Variables() {}

  /** Reads one, whose object may have some other keys too. Takes what gives a choice its text. */
public static Variable read(Node node, Function<Node, String> spelling, String... otherKeys) {
    node.allow(Stream.concat(Stream.of("name", "lower", "upper", "type", "scale", "choices", "step", "when"), Stream.of(otherKeys)).toList());
    Variable variable = unconditional(node, spelling);
    if (node.has("when")) {
      for (Map.Entry<String, Node> entry : node.get("when").fields().entrySet()) {
        Node given = entry.getValue();
        List<Node> choices = given.kind() == Node.Kind.ARRAY ? given.items() : List.of(given);
        variable =
            variable.when(
                entry.getKey(), choices.stream().map(spelling).toArray(String[]::new));
      }
    }
    return variable;
  }

  private static Variable unconditional(Node node, Function<Node, String> spelling) {
    String name = node.get("name").string();
    List<String> types = List.of("real", "integer", "categorical");
    int usual = node.has("choices") ? 2 : 0;
    String type = types.get(node.has("type") ? node.get("type").choice(types) : usual);
    if (type.equals("categorical") || node.has("choices")) {
      if (!type.equals("categorical")
          || Stream.of("lower", "upper", "scale", "step").anyMatch(node::has)) {
        throw node.error(
            "variable "
                + Text.quote(name)
                + " has choices, which have no other type, no scale, no step and no bounds; leave those out");
      }
      return Variable.categorical(
          name, node.get("choices").items().stream().map(spelling).toList());
    }
    boolean isLog = node.has("scale") && node.get("scale").choice(List.of("linear", "log")) == 1;
    Variable variable =
        new Variable(
            name,
            node.get("lower").finite(),
            node.get("upper").finite(),
            type.equals("integer"),
            isLog,
            List.of());
    return node.has("step")
        ? node.get("step").check(() -> variable.withStep(node.get("step").finite()))
        : variable;
  }

  public static void write(ObjectNode json, Variable variable) {
    json.put("name", variable.name());
    variable
        .when()
        .forEach(
            (other, choices) ->
                choices.forEach(json.withObjectProperty("when").putArray(other)::add));
    if (variable.isCategorical()) {
      variable.choices().forEach(json.putArray("choices")::add);
      return;
    }
    json.put("lower", variable.lower()).put("upper", variable.upper());
    if (variable.isInteger()) {
      json.put("type", "integer");
    }
    if (variable.isLogarithmic()) {
      json.put("scale", "log");
    }
    if (variable.step() > 0) {
      json.put("step", variable.step());
    }
  }


  /** Builds a problem whose variables are the items of this list, and places a wrong condition. */
  public static <T> T placing(Node list, Supplier<T> build) {
    try {
      return build.get();
    } catch (Conditions.Refusal e) {
      throw list.items().get(e.variable).get("when").error(String.valueOf(e.getMessage()));
    }
  }

  /** The index of a choice, which is spelled loosely where that is not ambiguous. */
  public static int index(Variable variable, String choice) {
    return Params.index(variable, choice);
  }

  /** A point as an object by the names of the variables that apply. */
  public static ObjectNode values(Problem problem, double[] x) {
    return Params.json(problem, x);
  }
}

package org.covertune.policy;
import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigInteger;
import java.util.Objects;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Serializable;
import org.covertune.format.Variables;
import org.covertune.format.syntax.Node;
import org.covertune.format.Text;
import java.util.HashMap;
import java.util.Map;
import java.util.List;
import java.util.function.DoubleFunction;
import org.covertune.problem.Problem;
import org.jspecify.annotations.Nullable;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.util.ArrayList;
import org.covertune.problem.Variable;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.util.stream.Collectors;

/**
 * The parameters of your own {@link Controller}: their ranges, and their values if they have any.
 * Immutable and thread-safe.
 */
public final class Params implements Serializable {
  private static final long serialVersionUID = 1;

  private final List<Variable> variables;
  private final double @Nullable [] values;

/** By a parameter's name, its choices as they were declared, which may be numbers or booleans. */
private final Map<String, List<JsonNode>> literals;

  /** Null after deserialization, until it is needed. */
  private transient volatile @Nullable Problem problem;

  private Params(List<Variable> variables, double @Nullable [] values, Map<String, List<JsonNode>> literals, @Nullable Problem problem) {
this.literals = Map.copyOf(literals);
this.variables = List.copyOf(variables);
    this.values = values;
    this.problem = problem;
  }

  /** Starts with no parameter. */
  public static Builder builder() {
    return new Builder();
  }

  /** Internal, may change in any release: reads variables, each with an optional {@code start}. */
  public static Params read(Node list) {
    Builder builder = builder();
    for (Node item : list.items()) {
      Variable variable = item.check(() -> Variables.read(item, choice -> literal(choice).asText(), "start"));
      if (variable.isCategorical()) {
builder.literals.put(variable.name(), item.items("choices").stream().map(Params::literal).toList());
}
if (item.has("start")) {
        Node start = item.get("start");
        start.check(() -> variable.isCategorical() ? builder.add(variable, literal(start).asText()) : builder.add(variable, start.finite()));
      } else {
        builder.add(variable);
      }
    }
    return list.check(() -> Variables.placing(list, builder::build));
  }

  private static JsonNode literal(Node choice) {
    JsonNodeFactory json = JsonNodeFactory.instance;
    return switch (choice.kind()) {
      case BOOLEAN -> json.booleanNode(choice.bool());
      case NUMBER -> choice.spelling().matches("-?\\d+") ? json.numberNode(new BigInteger(choice.spelling())) : json.numberNode(choice.finite());
default -> json.textNode(choice.string());
    };
  }

  /** What {@link #read} reads. */
  ArrayNode declarations() {
    ArrayNode list = JsonNodeFactory.instance.arrayNode();
    for (Variable variable : variables) {
      ObjectNode item = list.addObject();
      Variables.write(item, variable);
if (literals.containsKey(variable.name())) {
item.putArray("choices").addAll(literals.get(variable.name()));
}
      if (has(variable.name())) {
        item.set("start", toJson().get(variable.name()));
      }
    }
    return list;
  }

  /** Their names and ranges, in the order of {@link Policy#parameters}. */
  public List<Variable> variables() {
    return variables;
  }

  /** Whether this parameter has a value. One whose {@code when} does not hold has none. */
  public boolean has(String name) {
    int index = indexOf(name);
    return values != null && problem().domain().applies(index, values);
  }

  /** A parameter's value; for one with choices, the index of its choice. */
  public double number(String name) {
    if (!has(name)) {
      throw new IllegalArgumentException("The parameter " + Text.quote(name) + " has no value here. Ask has(name) first");
    }
    return Objects.requireNonNull(values)[indexOf(name)];
  }

  /** The value of a parameter that has choices. */
  public String choice(String name) {
    return variables.get(indexOf(name)).choice(number(name));
  }

  /** The values by name, as {@code params} in an asked line. A choice has the type that it was declared with. */
  public ObjectNode toJson() {
    ObjectNode json = values == null ? JsonNodeFactory.instance.objectNode() : Variables.values(problem(), values);
    literals.forEach((name, choices) -> {
      if (json.has(name)) {
        json.set(name, choices.get((int) number(name)));
      }
    });
    return json;
  }

  /** These parameters, starting from the values of others. */
Params startingAt(Params others) {
    Builder builder = builder();
builder.literals.putAll(literals);
    for (Variable variable : variables) {
      String name = variable.name();
      boolean isKnown = others.variables.stream().anyMatch(each -> each.name().equals(name));
      Params source = isKnown ? others : this;
      if (!source.has(name)) {
        builder.add(variable);
      } else if (variable.isCategorical()) {
        builder.add(variable, source.choice(name));
      } else {
        builder.add(variable, source.number(name));
      }
    }
    return builder.build();
  }

  Params with(double[] others) {
    problem().domain().require("The parameters' point", others);
    return new Params(variables, problem().domain().canonical(others), literals, problem);
  }

  boolean hasValues() {
    return values != null;
  }

  /** Without values, the least ones. */
  double[] values() {
    return values != null ? values.clone() : variables.stream().mapToDouble(Variable::first).toArray();
  }

  private int indexOf(String name) {
    for (int i = 0; i < variables.size(); i++) {
      if (variables.get(i).name().equals(name)) {
        return i;
      }
    }
    throw new IllegalArgumentException("There is no parameter %s. There are: %s".formatted(Text.quote(name), Text.shorten(variables.stream().map(Variable::name).collect(Collectors.joining(", ")))));
  }

  private Problem problem() {
    Problem known = problem;
    if (known == null) {
      known = over(variables);
      problem = known;
    }
    return known;
  }

  private static Problem over(List<Variable> variables) {
    Problem.Builder builder = Problem.builder();
    variables.forEach(builder::variable);
    return builder.build();
  }

  /** Such as {@code kp = 4.0, kd = 0.3}. */
  @Override
  public String toString() {
    return text(Double::toString);
  }

  /** As {@link #toString}, with real numbers in another form. */
  public String text(DoubleFunction<String> real) {
    return variables.stream()
        .filter(each -> has(each.name()))
        .map(each -> each.name() + " = " + each.text(number(each.name()), real))
        .collect(Collectors.joining(", "));
  }

  /** Collects parameters. Either all that apply have a start, or none has. */
  public static final class Builder {
    private final List<Variable> variables = new ArrayList<>();
    private final Map<Integer, Double> starts = new HashMap<>();
private final Map<String, List<JsonNode>> literals = new HashMap<>();

    private Builder() {}

    /** Adds one without a start. */
    public Builder add(Variable variable) {
      variables.add(variable);
      return this;
    }

    /** Adds one with the value that the controller has today. */
    public Builder add(Variable variable, double start) {
      Variable alone = new Variable(variable.name(), variable.lower(), variable.upper(), variable.isInteger(), variable.isLogarithmic(), variable.choices(), variable.step(), Map.of());
      over(List.of(alone)).domain().require("the start", new double[] {start});
      starts.put(variables.size(), start);
      return add(variable);
    }

    /** The same for one with choices. */
    public Builder add(Variable variable, String start) {
      return add(variable, Variables.index(variable, start));
    }

    /** Returns the parameters, or throws an {@link IllegalArgumentException} that names the fault. */
    public Params build() {
      if (variables.isEmpty()) {
        throw new IllegalArgumentException("there are no parameters; give at least one");
      }
      Problem problem = over(variables);
      problem.domain().requireSearchable();
      Params params = new Params(variables, null, literals, problem);
      if (starts.isEmpty()) {
        return params;
      }
      double[] x = params.values();
      starts.forEach((i, start) -> x[i] = start);
      for (int i = 0; i < x.length; i++) {
        if (!starts.containsKey(i) && problem.domain().applies(i, x)) {
          throw new IllegalArgumentException("parameter %s has no start, but others have; give a start to each, or to none".formatted(Text.quote(variables.get(i).name())));
        }
      }
      return params.with(x);
    }
  }
}

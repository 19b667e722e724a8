package org.covertune.format;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.covertune.format.syntax.Node;
import org.covertune.format.syntax.Spelling;
import org.covertune.problem.Domain;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;

/**
 * A point as an object by its variables' names, with whole numbers whole and choices as text. It
 * leaves out a variable that does not apply.
 */
final class Params {
  private Params() {}

  static ObjectNode json(Problem problem, double[] x) {
    ObjectNode json = Json.object();
    for (int i = 0; i < x.length; i++) {
      Variable variable = problem.domain().variables().get(i);
      if (!problem.domain().applies(i, x)) {
        continue;
      }
      if (variable.isCategorical()) {
        json.put(variable.name(), variable.choice(x[i]));
      } else if (variable.isInteger()) {
        json.put(variable.name(), (long) x[i]);
      } else {
        json.put(variable.name(), x[i]);
      }
    }
    return json;
  }

  /** The same as text. A node's own toString would start an ObjectMapper, which is slow. */
  static String write(Problem problem, double[] x) {
    StringJoiner object = new StringJoiner(",", "{", "}");
    for (int i = 0; i < x.length; i++) {
      Variable variable = problem.domain().variables().get(i);
      if (!problem.domain().applies(i, x)) {
        continue;
      }
      String value = variable.text(x[i], Double::toString);
      object.add(
          quoted(variable.name()) + ":" + (variable.isCategorical() ? quoted(value) : value));
    }
    return ascii(object.toString());
  }

  /** Any program can read ASCII, whatever its locale. */
  private static String ascii(String json) {
    StringBuilder ascii = new StringBuilder(json.length());
    for (int i = 0; i < json.length(); i++) {
      char c = json.charAt(i);
      if (c < 127) {
        ascii.append(c);
      } else {
        ascii.append("\\u").append(HexFormat.of().toHexDigits(c));
      }
    }
    return ascii.toString();
  }

  static double[] read(Node params, Problem problem) {
    List<Variable> variables = problem.domain().variables();
    params.allow(variables.stream().map(Variable::name).toList());
    return point(
        problem,
        i -> {
          Variable variable = variables.get(i);
          Node value = params.get(variable.name());
          return variable.isCategorical()
              ? value.check(() -> index(variable, value.spelling()))
              : value.finite();
        });
  }

  /** The canonical point from the values of the variables that apply. It asks for no others. */
  static double[] point(Problem problem, IntToDoubleFunction values) {
    Domain domain = problem.domain();
    double[] x = new double[problem.dimension()];
    IntStream.range(0, x.length)
        .boxed()
        .sorted(Comparator.comparingInt(i -> domain.conditions().deciding(i).size()))
        .forEachOrdered(i -> x[i] = domain.applies(i, x) ? values.applyAsDouble(i) : 0);
    return domain.canonical(x);
  }

  /**
   * Space, letter case and the form of an accent count only where they tell two choices apart, as a
   * spreadsheet changes them.
   */
  static int index(Variable variable, String text) {
    List<String> choices = variable.choices();
    String folded = Spelling.fold(text);
    List<String> alike =
        choices.stream().filter(choice -> Spelling.fold(choice).equals(folded)).toList();
    int index = choices.indexOf(alike.size() == 1 ? alike.get(0) : text);
    if (index < 0) {
      throw new IllegalArgumentException(
          Text.quote(text) + " is none of the choices " + Text.shorten(String.join(", ", choices)));
    }
    return index;
  }

  static String quoted(String text) {
    return "\"" + String.valueOf(JsonStringEncoder.getInstance().quoteAsString(text)) + "\"";
  }
}

package org.covertune.verify;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.covertune.verify.Statement.Constants;
import org.covertune.verify.Statement.Variable;

/** Says in plain words what a certificate that has passed its checks proves and assumes. */
final class Wording {
  private static final int VARIABLES_SHOWN = 8;

  private Wording() {}

  static Verification verified(Statement statement, List<Evaluation> evaluations, int parts) {
    int sign = statement.sign;
    OptionalDouble none = OptionalDouble.empty();
    OptionalDouble bound = statement.bound.stream().map(each -> sign * each).findFirst();
    Optional<Evaluation> best =
        evaluations.stream()
            .filter(each -> bound.isPresent() && excess(each) <= statement.constraintTolerance)
            .min(Comparator.comparingDouble(each -> each.values[0]));
    OptionalDouble gap =
        best.stream()
            .map(each -> Interval.of(each.values[0]).minus(Interval.of(statement.bound.orElse(0))))
            .mapToDouble(each -> Math.min(each.high(), Double.MAX_VALUE))
            .findFirst();
    List<String> proved = new ArrayList<>(List.of(claim(statement, bound), domain(statement)));
    best.ifPresent(each -> proved.add(1, best(each, sign, gap.orElseThrow())));
    return new Verification(
        Optional.empty(),
        sign > 0 ? bound : none,
        sign > 0 ? none : bound,
        bound.isEmpty(),
        best.stream().mapToDouble(each -> sign * each.values[0]).findFirst(),
        gap,
        proved,
        assumed(statement),
        evaluations.size(),
        parts);
  }

  static String box(Statement statement, double[] lower, double[] upper) {
    return ranges(
        statement,
        j -> {
          Variable variable = statement.variables.get(j);
          return range(
              (variable.isLogarithmic() ? "log " : "") + variable.name(), lower[j], upper[j]);
        });
  }

  private static String claim(Statement statement, OptionalDouble bound) {
    if (bound.isEmpty()) {
      return "No point of the domain meets every constraint.";
    }
    return "No point of the domain%s has an objective %s %s."
        .formatted(
            statement.functions.size() > 1 ? " that meets every constraint" : "",
            statement.sign > 0 ? "below" : "above",
            number(bound.getAsDouble()));
  }

  private static String best(Evaluation best, int sign, double gap) {
    return "So none beats %s, whose value is %s, by more than %s."
            .formatted(best.name, number(sign * best.values[0]), roundedUp(Math.max(0, gap)))
        + (excess(best) > 0
            ? " That trial exceeds a constraint by " + roundedUp(excess(best)) + "."
            : "");
  }

  private static String domain(Statement statement) {
    List<Variable> all = statement.variables;
    return "The domain is "
        + ranges(statement, j -> range(all.get(j).name(), all.get(j).lower(), all.get(j).upper()))
        + (statement.walls.isEmpty() ? "." : ", within the file's linear rows and balls.");
  }

  private static List<String> assumed(Statement statement) {
    List<String> assumed = new ArrayList<>();
    for (int k = 0; k < statement.functions.size(); k++) {
      Constants range = statement.functions.get(k);
      range = k == 0 && statement.sign < 0 ? range.negated() : range;
      List<String> ends = new ArrayList<>();
      if (Double.isFinite(range.lower())) {
        ends.add("at least " + number(range.lower()));
      }
      if (Double.isFinite(range.upper())) {
        ends.add("at most " + number(range.upper()));
      }
      String where = range.everywhere() ? "everywhere, also outside the domain" : "on the domain";
      if (!ends.isEmpty()) {
        assumed.add(
            "The curvature of %s is %s %s."
                .formatted(range.name(), String.join(" and ", ends), where));
      }
    }
    if (statement.variables.stream().anyMatch(Variable::isLogarithmic)) {
      assumed.add("On a log scale, a curvature refers to the variable's natural logarithm.");
    }
    assumed.add(
        "The evaluations in the file are true: the functions have those values and slopes.");
    return assumed;
  }

  private static double excess(Evaluation evaluation) {
    return Arrays.stream(evaluation.values).skip(1).max().orElse(Double.NEGATIVE_INFINITY);
  }

  private static String ranges(Statement statement, IntFunction<String> range) {
    int hidden = statement.dimension - VARIABLES_SHOWN;
    return IntStream.range(0, Math.min(statement.dimension, VARIABLES_SHOWN))
        .mapToObj(range)
        .collect(Collectors.joining(", ", "", hidden > 0 ? " and " + hidden + " more" : ""));
  }

  private static String range(String name, double lower, double upper) {
    return name + " from " + number(lower) + " to " + number(upper);
  }

  private static String roundedUp(double value) {
    return number(new BigDecimal(value, new MathContext(3, RoundingMode.CEILING)));
  }

  private static String number(double value) {
    return number(BigDecimal.valueOf(value));
  }

  private static String number(BigDecimal value) {
    BigDecimal digits = value.stripTrailingZeros();
    return digits.scale() > -10 && digits.scale() < 0 ? digits.toPlainString() : digits.toString();
  }
}

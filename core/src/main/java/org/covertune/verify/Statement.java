package org.covertune.verify;

import static org.covertune.verify.Interval.ZERO;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * A certificate's problem and claim, as a minimization. A variable's coordinate is its value, or
 * its logarithm on a log scale. Function 0 is the objective, and the constraints follow.
 */
final class Statement {
  /** How far outside a row or a ball an evaluation may be, as a share of its terms. */
  private static final double ROUNDING = 1e-8;

  record Variable(String name, double lower, double upper, boolean isLogarithmic) {
    boolean isFree() {
      return lower < upper;
    }

    Interval coordinate(double x) {
      return isLogarithmic ? Interval.log(x) : Interval.of(x);
    }
  }

  /** The range of a function's curvature, with an infinite end where none is given. */
  record Constants(String name, double lower, double upper, boolean everywhere) {
    Constants negated() {
      return new Constants(name, -upper, -lower, everywhere);
    }
  }

  /** A row or a ball, as a function that is at most 0 in the domain. */
  record Wall(Cut cut, double tolerance) {}

  final List<Variable> variables;
  final int dimension;
  final List<Wall> rows;
  final List<Wall> balls;
  final List<Wall> walls;
  final List<Constants> functions = new ArrayList<>();
  final double constraintTolerance;

  /** -1 if the objective is maximized, and so negated here; else 1. */
  final int sign;

  /** The claim is that every feasible point is above this. If it is empty, that there is none. */
  final OptionalDouble bound;

  Statement(Field file) {
    Field problem =
        file.get("problem")
            .withKeys(
                "variables", "linear", "balls", "objective", "constraints", "constraintTolerance");
    variables = problem.get("variables").items().stream().map(Statement::variable).toList();
    dimension = variables.size();
    problem.get("variables").require(dimension > 0, "a list of 1 or more");
    Limits.require(dimension, Limits.VARIABLES, "variables");
    rows = problem.get("linear").items().stream().map(this::row).toList();
    balls = problem.get("balls").items().stream().map(this::ball).toList();
    walls = Stream.concat(rows.stream(), balls.stream()).toList();
    constraintTolerance = problem.get("constraintTolerance").number();

    Field objective = problem.get("objective");
    sign = objective.get("direction").isSecondOf("minimize", "maximize") ? -1 : 1;
    Constants given = constants(objective, "direction", "the objective");
    functions.add(sign > 0 ? given : given.negated());
    for (Field constraint : problem.get("constraints").items()) {
      String name = "constraint " + Field.quoted(constraint.get("name").text());
      functions.add(constants(constraint, "name", name));
    }

    String key = sign > 0 ? "lowerBound" : "upperBound";
    boolean infeasible = file.get("infeasible").isTrue();
    if (file.get(key).exists() == infeasible
        || file.get(sign > 0 ? "upperBound" : "lowerBound").exists()) {
      throw new IllegalArgumentException("it must have one claim, " + key + " or infeasible");
    }
    bound = infeasible ? OptionalDouble.empty() : OptionalDouble.of(sign * file.get(key).number());
  }

  private static Variable variable(Field field) {
    field.withKeys("name", "lower", "upper", "scale");
    double lower = field.get("lower").number();
    double upper = field.get("upper").number();
    boolean isLogarithmic = field.get("scale").isSecondOf("linear", "log");
    field.get("upper").require(lower <= upper, "at least the lower bound");
    field.get("lower").require(lower > 0 || !isLogarithmic, "above 0 on a log scale");
    String name = Field.quoted(field.get("name").text());
    return new Variable(name, lower, upper, isLogarithmic && lower < upper);
  }

  private static Constants constants(Field field, String label, String name) {
    field.withKeys(label, "minCurvature", "maxCurvature", "everywhere");
    double lower = field.get("minCurvature").numberOr(Double.NEGATIVE_INFINITY);
    double upper = field.get("maxCurvature").numberOr(Double.POSITIVE_INFINITY);
    boolean everywhere = field.get("everywhere").isTrue();
    field.get("maxCurvature").require(lower <= upper, "at least minCurvature");
    field.require(
        !everywhere || (Double.isFinite(lower) && Double.isFinite(upper)),
        "given both ends of a curvature that holds everywhere");
    return new Constants(name, lower, upper, everywhere);
  }

  private Wall row(Field field) {
    double[] normal =
        field.withKeys("coefficients", "upper").get("coefficients").numbers(dimension);
    double upper = field.get("upper").number();
    double size = Math.abs(upper);
    for (int j = 0; j < dimension; j++) {
      Variable variable = variables.get(j);
      field.require(normal[j] == 0 || !variable.isLogarithmic(), "free of log scales");
      size += Math.abs(normal[j]) * Math.max(-variable.lower(), variable.upper());
    }
    Interval[] origin = Cut.exactly(new double[dimension]);
    return new Wall(
        new Cut(origin, Interval.of(-upper), Cut.exactly(normal), ZERO), ROUNDING * size);
  }

  private Wall ball(Field field) {
    double[] center = field.withKeys("center", "radius").get("center").numbers(dimension);
    double radius = field.get("radius").number();
    field.require(variables.stream().noneMatch(Variable::isLogarithmic), "free of log scales");
    field.get("radius").require(radius > 0, "above 0");
    Interval value = Interval.of(radius).squared().negated();
    double offset = Arrays.stream(center).map(Math::abs).sum();
    return new Wall(
        new Cut(Cut.exactly(center), value, Cut.exactly(new double[dimension]), Interval.of(2)),
        ROUNDING * radius * (radius + 1e-5 * offset));
  }
}

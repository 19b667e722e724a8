package org.covertune.problem;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.covertune.numerics.Region;
import org.covertune.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/** The known convex set to search: a box, cut by linear rows and balls. Immutable, never empty. */
public final class Domain {
  /** The most variables that an optimizer searches. */
  public static final int MAX_VARIABLES = 2_000;

  /** A problem may have more, to describe the weights of a policy. */
  static final int MOST_DESCRIBED = 20_000;

  private final List<Variable> variables;
  private final List<LinearRow> rows;
  private final List<Ball> balls;
  private final Region region;

  Domain(List<Variable> variables, List<LinearRow> rows, List<Ball> balls) {
    this.variables = List.copyOf(variables);
    this.rows = List.copyOf(rows);
    this.balls = List.copyOf(balls);
    if (variables.isEmpty()) {
      throw new IllegalArgumentException("the problem has no variables; give at least one");
    }
    Checks.distinctNames("variable", variables.stream().map(Variable::name).toList());
    Region.Builder builder =
        new Region.Builder(
            variables.stream().mapToDouble(Variable::lower).toArray(),
            variables.stream().mapToDouble(Variable::upper).toArray());
    for (int i = 0; i < rows.size(); i++) {
      builder.row(sized("linear row " + (i + 1), rows.get(i).coefficients()), rows.get(i).upper());
    }
    for (int i = 0; i < balls.size(); i++) {
      builder.ball(
          sized("the center of ball " + (i + 1), balls.get(i).center()), balls.get(i).radius());
    }
    balls.forEach(ball -> variables.forEach(Domain::requirePlain));
    for (LinearRow row : rows) {
      double[] coefficients = row.coefficients();
      IntStream.range(0, coefficients.length)
          .filter(i -> coefficients[i] != 0)
          .forEach(i -> requirePlain(variables.get(i)));
    }
    region = builder.build();
  }

  /** A row or a ball is not convex on a log scale, and may hold no whole number. */
  private static void requirePlain(Variable variable) {
    if (!variable.isPlain()) {
      throw new IllegalArgumentException(
          "variable '"
              + variable.name()
              + "' is integer, logarithmic or categorical, so it cannot be in a linear row or a ball; state that limit as a constraint");
    }
  }

  public List<Variable> variables() {
    return variables;
  }

  public List<LinearRow> rows() {
    return rows;
  }

  public List<Ball> balls() {
    return balls;
  }

  /** Whether {@code x} is within the bounds, and within the rows and balls up to rounding. */
  public boolean contains(double[] x) {
    return objection(sized("the point", x)).isEmpty();
  }

  /**
   * Checks that {@code x}, which the message calls {@code what}, is a point of this domain.
   *
   * @throws IllegalArgumentException naming the length or the bound that it breaks
   */
  public void require(String what, double[] x) {
    Optional<String> objection = objection(sized(what, x));
    if (objection.isPresent()) {
      throw new IllegalArgumentException(
          what + " is outside the domain: " + objection.get() + "; move it or widen the domain");
    }
  }

  /** Internal, may change in any release: this domain over the variables that are not fixed. */
  public Region region() {
    return region;
  }

  private Optional<String> objection(double[] x) {
    for (int i = 0; i < x.length; i++) {
      Variable variable = variables.get(i);
      if (!(x[i] >= variable.lower() && x[i] <= variable.upper())) {
        return Optional.of(
            "'"
                + variable.name()
                + "' is "
                + x[i]
                + ", not in ["
                + variable.lower()
                + ", "
                + variable.upper()
                + "]");
      } else if (variable.isInteger() && x[i] != Math.rint(x[i])) {
        return Optional.of("'" + variable.name() + "' is " + x[i] + ", not a whole number");
      }
    }
    return region.accepts(region.reduce(x))
        ? Optional.empty()
        : Optional.of(Vectors.format(x) + " breaks a linear row or a ball");
  }

  private double[] sized(String what, double[] vector) {
    if (vector.length != variables.size()) {
      throw new IllegalArgumentException(
          what
              + " has "
              + vector.length
              + " numbers; give one for each of the "
              + variables.size()
              + " variables");
    }
    return vector;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Domain that
        && variables.equals(that.variables)
        && rows.equals(that.rows)
        && balls.equals(that.balls);
  }

  @Override
  public int hashCode() {
    return Objects.hash(variables, rows, balls);
  }

  @Override
  public String toString() {
    return "Domain[variables=" + variables + ", rows=" + rows + ", balls=" + balls + "]";
  }

  /** Throws an {@link IllegalArgumentException} if it has more than {@link #MAX_VARIABLES}. */
  public void requireSearchable() {
    if (variables.size() > MAX_VARIABLES) {
      throw tooManyVariables();
    }
  }

  static IllegalArgumentException tooManyVariables() {
    return new IllegalArgumentException(
        "the problem has more than the limit of 2,000 variables; tune fewer at a time");
  }
}

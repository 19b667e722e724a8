package org.covertune.problem;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.covertune.numerics.Grid;
import org.covertune.numerics.Region;
import org.covertune.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/** The known set to search: a box, cut by linear rows and balls. Immutable. */
public final class Domain {
  /** The most variables that an optimizer searches. */
  public static final int MAX_VARIABLES = 2_000;

  /** A problem may have more, to describe the weights of a policy. */
  static final int MOST_DESCRIBED = 20_000;

  private final List<Variable> variables;
  private final List<LinearRow> rows;
  private final List<Ball> balls;
  private final Region region;
  private final Conditions conditions;

  /** The values of each variable that has a step, by its index. */
  private final Map<Integer, Grid> grids = new HashMap<>();

  Domain(List<Variable> variables, List<LinearRow> rows, List<Ball> balls) {
    this.variables = List.copyOf(variables);
    this.rows = List.copyOf(rows);
    this.balls = List.copyOf(balls);
    if (variables.isEmpty()) {
      throw new IllegalArgumentException("the problem has no variables; give at least one");
    }
    Checks.distinctNames("variable", variables.stream().map(Variable::name).toList());
    conditions = new Conditions(this.variables);
    IntStream.range(0, variables.size())
        .filter(i -> variables.get(i).step() > 0)
        .forEach(i -> grids.put(i, Objects.requireNonNull(variables.get(i).grid())));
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
    balls.forEach(ball -> variables.forEach(Domain::requireFitForBall));
    for (LinearRow row : rows) {
      double[] coefficients = row.coefficients();
      IntStream.range(0, coefficients.length)
          .filter(i -> coefficients[i] != 0)
          .forEach(i -> requireFitForRow(variables.get(i)));
    }
    region = builder.build();
  }

  /** A row is not convex on a log scale, and means nothing for a choice or an absent variable. */
  private static void requireFitForRow(Variable variable) {
    if (variable.isLogarithmic() || variable.isCategorical() || !variable.when().isEmpty()) {
      throw unfit(variable, "is logarithmic, categorical or conditional", "a linear row");
    }
  }

  private static void requireFitForBall(Variable variable) {
    if (!variable.isPlain()) {
      throw unfit(variable, "moves in steps or is logarithmic", "a ball");
    }
  }

  private static IllegalArgumentException unfit(Variable variable, String cause, String shape) {
    return new IllegalArgumentException(
        "variable '%s' %s, so it cannot be in %s; state that limit as a constraint"
            .formatted(variable.name(), cause, shape));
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

  /** Whether the choices of {@code x} meet the {@code when} of the variable of this index. */
  public boolean applies(int variable, double[] x) {
    return conditions.hold(variable, x);
  }

  /**
   * The one form of a point: a variable that does not apply has its {@linkplain Variable#first
   * first} value, and a value that misses a step only by rounding is on it.
   */
  public double[] canonical(double[] x) {
    double[] canonical = sized("the point", x).clone();
    grids.forEach((i, grid) -> canonical[i] = grid.restore(x[i]));
    Arrays.setAll(canonical, i -> applies(i, x) ? canonical[i] : variables.get(i).first());
    return canonical;
  }

  /** Whether {@code x} is within the bounds, and within the rows and balls up to rounding. */
  public boolean contains(double[] x) {
    return objection(canonical(x)).isEmpty();
  }

  /**
   * Checks that {@code x}, which the message calls {@code what}, is a point of this domain.
   *
   * @throws IllegalArgumentException naming the length or the bound that it breaks
   */
  public void require(String what, double[] x) {
    Optional<String> objection = objection(canonical(sized(what, x)));
    if (objection.isPresent()) {
      throw new IllegalArgumentException(
          what + " is outside the domain: " + objection.get() + "; move it or widen the domain");
    }
  }

  /** Internal, may change in any release: this domain over the variables that are not fixed. */
  public Region region() {
    return region;
  }

  /** Internal, may change in any release. */
  public Conditions conditions() {
    return conditions;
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
      Grid grid = grids.get(i);
      if (grid != null && x[i] != grid.nearest(x[i])) {
        return Optional.of(
            "'%s' is %s, between its steps of %s; the nearest is %s"
                .formatted(variable.name(), x[i], grid.step(), grid.nearest(x[i])));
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

package org.covertune.problem;

import java.util.ArrayList;
import java.util.List;

/**
 * What to optimize: a domain, the objective's direction and curvature, and black-box constraints,
 * each met where its value is at most 0. The functions themselves stay with the caller. Immutable.
 *
 * <pre>{@code
 * Problem problem = Problem.builder()
 *     .variable("x1", -10, 10).variable("x2", -10, 10)
 *     .minimize(Curvature.lipschitz(75))
 *     .subjectTo("bowl", Curvature.stronglyConvex(0.5, 2))
 *     .build();
 * }</pre>
 */
public record Problem(
    Domain domain, Direction direction, Curvature objective, List<Constraint> constraints) {
  public Problem {
    constraints = List.copyOf(constraints);
    Checks.distinctNames("constraint", constraints.stream().map(Constraint::name).toList());
  }

  /** Starts a problem that minimizes an objective of unknown curvature. */
  public static Builder builder() {
    return new Builder();
  }

  /** The number of variables, fixed ones included. */
  public int dimension() {
    return domain.variables().size();
  }

  /** Whether some function's curvature is declared to hold {@link Curvature#everywhere}. */
  public boolean hasCurvatureEverywhere() {
    return objective.holdsEverywhere()
        || constraints.stream().anyMatch(each -> each.curvature().holdsEverywhere());
  }

  /** Collects the parts of a problem. */
  public static final class Builder {
    private final List<Variable> variables = new ArrayList<>();
    private final List<LinearRow> rows = new ArrayList<>();
    private final List<Ball> balls = new ArrayList<>();
    private final List<Constraint> constraints = new ArrayList<>();
    private Direction direction = Direction.MINIMIZE;
    private Curvature objective = Curvature.unknown();

    private Builder() {}

    /** Adds a variable. Equal bounds fix it. */
    public Builder variable(String name, double lower, double upper) {
      return variable(new Variable(name, lower, upper));
    }

    /** Adds a variable of any kind: integer, logarithmic or categorical too. */
    public Builder variable(Variable variable) {
      if (variables.size() == Domain.MOST_DESCRIBED) {
        throw Domain.tooManyVariables();
      }
      variables.add(variable);
      return this;
    }

    /** Keeps every query where {@code coefficients . x <= upper}. */
    public Builder linear(double[] coefficients, double upper) {
      rows.add(new LinearRow(coefficients, upper));
      return this;
    }

    /** Keeps every query within {@code radius} of {@code center}. */
    public Builder ball(double[] center, double radius) {
      balls.add(new Ball(center, radius));
      return this;
    }

    public Builder minimize(Curvature curvature) {
      direction = Direction.MINIMIZE;
      objective = curvature;
      return this;
    }

    public Builder maximize(Curvature curvature) {
      direction = Direction.MAXIMIZE;
      objective = curvature;
      return this;
    }

    /** Adds a black-box function that must be at most 0. */
    public Builder subjectTo(String name, Curvature curvature) {
      constraints.add(new Constraint(name, curvature));
      return this;
    }

    /**
     * Returns the problem.
     *
     * @throws IllegalArgumentException if the domain is empty, a length is wrong or a name repeats
     */
    public Problem build() {
      return new Problem(new Domain(variables, rows, balls), direction, objective, constraints);
    }
  }
}

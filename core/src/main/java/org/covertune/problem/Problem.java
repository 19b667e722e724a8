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
 *
 * @param direction with several objectives, that of the first
 * @param objectives two to four, whose result is a front; empty for a problem of one objective
 */
public record Problem(
    Domain domain,
    Direction direction,
    Curvature objective,
    List<Constraint> constraints,
    List<Objective> objectives) {
  public Problem {
    objectives = List.copyOf(objectives);
    if (!objectives.isEmpty()) {
      direction = Objective.checked(objectives).get(0).direction();
      if (!objective.equals(Curvature.unknown())) {
        throw new IllegalArgumentException(
            "several objectives have no bound, and so no curvature; leave it out");
      }
    }
    constraints = List.copyOf(constraints);
    Checks.distinctNames("constraint", constraints.stream().map(Constraint::name).toList());
  }

  /** A problem of one objective. */
  public Problem(
      Domain domain, Direction direction, Curvature objective, List<Constraint> constraints) {
    this(domain, direction, objective, constraints, List.of());
  }

  /** Starts a problem that minimizes an objective of unknown curvature. */
  public static Builder builder() {
    return new Builder();
  }

  /** The number of variables, fixed ones included. */
  public int dimension() {
    return domain.variables().size();
  }

  /** Whether it has several objectives, so that its result is a front. */
  public boolean hasFront() {
    return !objectives.isEmpty();
  }

  /** How many objectives an evaluation has: 1 to 4. */
  public int objectiveCount() {
    return Math.max(1, objectives.size());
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
    private final List<Objective> objectives = new ArrayList<>();
    private Direction direction = Direction.MINIMIZE;
    private Curvature objective = Curvature.unknown();

    private Builder() {}

    /** Adds a variable. Equal bounds fix it. */
    public Builder variable(String name, double lower, double upper) {
      return variable(new Variable(name, lower, upper));
    }

    /**
     * Adds a variable of any kind: integer, stepped, logarithmic, categorical or conditional too.
     */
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

    /** Adds one of two to four objectives, in place of {@link #minimize} or {@link #maximize}. */
    public Builder objective(String name, Direction direction) {
      objectives.add(new Objective(name, direction));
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
     * @throws IllegalArgumentException if the domain is empty, a length is wrong, a name repeats or
     *     a {@code when} cannot be followed
     */
    public Problem build() {
      return new Problem(
          new Domain(variables, rows, balls), direction, objective, constraints, objectives);
    }
  }
}

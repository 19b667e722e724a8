package org.covertune.experiment;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.covertune.Optimizer;
import org.covertune.Strategy;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;

/** The paper's problems, with its constants. Where it gives no start, the comment says ours. */
public final class PaperProblems {
  private record Term(Function<double[], Sample> function, Curvature curvature) {}

  private static final double[] BOWL_CENTER = {-3, -3};
  private static final Term BRANIN = new Term(PaperFunctions::branin, Curvature.lipschitz(75));
  private static final Term MODIFIED_BRANIN =
      new Term(PaperFunctions::modifiedBranin, Curvature.lipschitz(75));
  private static final List<Term> CONSTRAINTS =
      List.of(
          new Term(PaperFunctions::sineQuadratic, Curvature.lipschitz(6)),
          MODIFIED_BRANIN,
          new Term(PaperFunctions.bowl(-1, BOWL_CENTER, 10), Curvature.lipschitz(2)),
          new Term(PaperFunctions.bowl(1, BOWL_CENTER, 10), Curvature.stronglyConvex(0.5, 2)));
  private static final double EXAMPLE_MINIMUM = -0.200384;

  private PaperProblems() {}

  /** P1 to P8, by their number. P7 and P8 from the feasible start also suit the safe strategy. */
  public static PaperProblem benchmark(int number, boolean feasibleStart) {
    int pair = (number - 1) / 2;
    double inBowl = -3 + 5 / Math.sqrt(2);
    double ring = feasibleStart ? Math.sqrt(20 * Math.PI / 3) : -Math.sqrt(40 * Math.PI / 3);
    double[] corner = {5.5, -9};
    double[] start =
        switch (pair) {
          case 0 -> new double[] {ring, ring};
          case 1 -> feasibleStart ? new double[] {0, 10} : corner;
          default -> feasibleStart == (pair == 2) ? corner : new double[] {inBowl, inBowl};
        };
    boolean plain = number % 2 == 1;
    double minimum = plain ? 0.397887 : number == 8 ? -245.203943 : -359.068258;
    return of(
        "P" + number,
        plain ? BRANIN : MODIFIED_BRANIN,
        CONSTRAINTS.get(pair),
        start,
        minimum,
        builder -> builder);
  }

  /** Example 1 from -10, with the objective's constant, which the paper sets to 0.2 and to 1. */
  public static PaperProblem example1(double lipschitz) {
    return of(
        "Example 1",
        new Term(PaperFunctions::tiltedSinc, Curvature.lipschitz(lipschitz)),
        new Term(PaperFunctions::doubleWell, Curvature.lipschitz(0.2)),
        new double[] {-10},
        EXAMPLE_MINIMUM,
        builder -> builder.gapTolerance(0.01).constraintTolerance(1e-8));
  }

  /** Example 2 from -5. */
  public static PaperProblem example2() {
    return of(
        "Example 2",
        new Term(PaperFunctions::tiltedSinc, Curvature.lipschitz(0.2)),
        new Term(PaperFunctions::parabola, Curvature.stronglyConvex(0.01, 1.2)),
        new double[] {-5},
        EXAMPLE_MINIMUM,
        builder -> builder.gapTolerance(0.01).constraintTolerance(1e-8));
  }

  /** The problem that asks Branin's function to be negative, from (5.5, -9). */
  public static PaperProblem infeasible() {
    return of(
        "Infeasible",
        MODIFIED_BRANIN,
        BRANIN,
        new double[] {5.5, -9},
        Double.POSITIVE_INFINITY,
        builder -> builder);
  }

  /** Rosenbrock's function outside a ball. The paper's constant is far too small, and is kept. */
  public static PaperProblem rosenbrock(int dimension) {
    double[] start = new double[dimension];
    double[] center = new double[dimension];
    Arrays.fill(start, -10);
    Arrays.fill(center, -4.5);
    return of(
        "Rosenbrock " + dimension,
        new Term(PaperFunctions::rosenbrock, Curvature.lipschitz(60)),
        new Term(
            PaperFunctions.bowl(-1, center, 0.4 * 11 * Math.sqrt(dimension)),
            Curvature.lipschitz(2)),
        start,
        0,
        builder -> builder.keepConstants(true));
  }

  private static PaperProblem of(
      String name,
      Term objective,
      Term constraint,
      double[] start,
      double minimum,
      UnaryOperator<Optimizer.Builder> changes) {
    Problem.Builder problem =
        Problem.builder().minimize(objective.curvature()).subjectTo("H", constraint.curvature());
    for (int i = 1; i <= start.length; i++) {
      problem.variable("x" + i, -10, 10);
    }
    Optimizer.Builder builder =
        Optimizer.builder(problem.build())
            .strategy(Strategy.COVERING)
            .start(start)
            .budget(400)
            .gapTolerance(0.1)
            .constraintTolerance(1e-5);
    return new PaperProblem(
        name,
        changes.apply(builder).settings(),
        x -> Evaluation.of(objective.function().apply(x), List.of(constraint.function().apply(x))),
        minimum);
  }
}

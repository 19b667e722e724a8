package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.covertune.format.Lines;
import org.covertune.format.ProblemFile;
import org.covertune.format.Text;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.junit.jupiter.api.Test;

class SafeStrategyTest {
  private static Optimizer.Builder safe(Curvature constraint) {
    return Optimizer.builder(
            Runs.cube(2).minimize(Curvature.lipschitz(3)).subjectTo("disc", constraint).build())
        .strategy(Strategy.SAFE);
  }

  private static Evaluation inDisc(double[] x) {
    return Runs.bowl(x).withConstraint(Vectors.dot(x, x) - 1, Vectors.scaled(2, x));
  }

  @Test
  void refusesWhatItCannotVouchFor() {
    Curvature convex = Curvature.stronglyConvex(1, 3);
    assertThatThrownBy(() -> safe(convex).build()).hasMessageContaining("feasible start");
    assertThatThrownBy(() -> safe(Curvature.lipschitz(3)).start(0, 0).build())
        .hasMessageContaining("strongConvexity");
    assertThatThrownBy(() -> safe(Curvature.atLeast(1)).start(0, 0).build())
        .hasMessageContaining("lipschitz");
    assertThatThrownBy(
            () -> safe(convex).start(0, 0).gradients(Gradients.FINITE_DIFFERENCE).build())
        .hasMessageContaining("exact gradients");
  }

  @Test
  void anInfeasibleStartIsKeptAndEndsTheRun() {
    Optimizer optimizer = safe(Curvature.stronglyConvex(1, 3)).start(2, 2).batchSize(4).build();
    assertThatThrownBy(() -> Runs.finish(optimizer, SafeStrategyTest::inDisc))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("a constraint is 7.0");
    assertThat(optimizer.history()).hasSize(1);
  }

  @Test
  void aContradictedConstraintStopsIt() {
    Optimizer optimizer = safe(Curvature.stronglyConvex(1, 1.5)).start(0, 0).build();
    assertThatThrownBy(() -> Runs.finish(optimizer, SafeStrategyTest::inDisc))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("'disc'")
        .hasMessageContaining("[1, 2]");
    assertThat(optimizer.history()).hasSize(2);
    assertThat(optimizer.result().certificate()).isEqualTo(Certificate.VOID);
  }

  @Test
  void certifiesFromTheBoundaryWithAnExactConstant() {
    Optimizer optimizer =
        Runs.run(safe(Curvature.stronglyConvex(1, 2)).start(-1, 0), SafeStrategyTest::inDisc);
    assertThat(optimizer.status()).isEqualTo(Status.OPTIMAL);
    assertThat(optimizer.result().infeasibleEvaluations()).isZero();
  }

  @Test
  void goesOnFromACornerOfTwoConstraints() {
    Optimizer optimizer = Optimizer.of(ProblemFile.parse(resource("corner.toml")));
    Trial start = optimizer.ask();
    optimizer.tell(
        start, Lines.readTells(resource("corner.jsonl"), optimizer.problem()).get(0).evaluation());
    double[] x = optimizer.ask().x();
    assertThat(Vectors.distance(x, start.x())).isGreaterThan(1_000);
    for (int k = 0; k < 3; k++) {
      assertThat(optimizer.constraintEnvelope(k).majorant(x)).isNotPositive();
    }
  }

  /** With no gap to stop at, and from starts that are barely inside several constraints. */
  @Property(tries = 60, seed = "1")
  void goesOnToAVerdictOrItsBudget(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 4) int dimension,
      @ForAll @IntRange(min = 1, max = 3) int constraints,
      @ForAll @IntRange(max = 7) int zeros) {
    RandomProblem problem =
        new RandomProblem(seed, dimension).withConstraints(constraints, true).withWalls();
    problem.constraints.forEach(each -> each.through(problem.feasible, -Math.pow(10, -zeros)));
    Result result =
        Runs.run(
                problem
                    .optimizer()
                    .strategy(Strategy.SAFE)
                    .start(problem.feasible)
                    .gapTolerance(0)
                    .budget(60),
                problem::at)
            .result();
    assertThat(result.infeasibleEvaluations()).isZero();
    assertThat(result.status() == Status.OPTIMAL || result.evaluations() == 60).isTrue();
  }

  /** Each constraint's ball is safe, and the two only touch, at the start. */
  @Test
  void endsWithAStatusWhenNoFurtherPointIsSafe() {
    Curvature range = Curvature.stronglyConvex(1, 3);
    Problem problem =
        Runs.cube(2).minimize(range).subjectTo("left", range).subjectTo("right", range).build();
    Optimizer optimizer =
        Optimizer.builder(problem).strategy(Strategy.SAFE).start(0, 0).gapTolerance(0).build();
    optimizer.tell(
        optimizer.ask(), Runs.bowl(new double[2]).withConstraint(0, 1, 0).withConstraint(0, -1, 0));
    assertThat(optimizer.status()).isEqualTo(Status.BUDGET_EXHAUSTED);
    assertThat(optimizer.ask(3)).isEmpty();
  }

  private static Text resource(String name) {
    return Text.read(name, SafeStrategyTest.class.getResourceAsStream(name), null);
  }
}

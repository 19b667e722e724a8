package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.geometry.Vectors;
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
}

package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DomainTest {
  private static Problem.Builder square() {
    return Runs.cube(2).minimize(Curvature.lipschitz(3));
  }

  @Test
  void anEmptyDomainIsAnInputError() {
    for (Problem.Builder builder :
        List.of(
            square().linear(new double[] {1, 1}, -7),
            square().linear(new double[] {1, 1}, 1).linear(new double[] {-1, -1}, -1.001),
            square().linear(new double[] {0, 0}, -1),
            square().ball(new double[] {4, 4}, 1.4),
            square().ball(new double[] {1, 1}, 1).ball(new double[] {0, 0}, 0.4),
            square().ball(new double[] {1, 1}, 1).linear(new double[] {1, 1}, 0.5),
            square().variable("fixed", 2, 2).ball(new double[3], 1))) {
      assertThatThrownBy(builder::build)
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("empty");
    }
  }

  @Test
  void badVariablesAreNamed() {
    assertThatThrownBy(() -> Runs.cube(20_001)).hasMessageContaining("2,000");
    Optimizer.Builder large =
        Optimizer.builder(Runs.cube(2_001).minimize(Curvature.unknown()).build());
    assertThatThrownBy(large::build).hasMessageContaining("2,000");
    assertThatThrownBy(() -> Study.resume(null, large.settings())).hasMessageContaining("2,000");
    assertThatThrownBy(() -> Runs.cube(1).variable("x0", 0, 1).build())
        .hasMessageContaining("'x0'");
    assertThatThrownBy(() -> Runs.cube(0).variable("rate", 1, 0)).hasMessageContaining("'rate'");
    assertThatThrownBy(() -> square().linear(new double[3], 1).build())
        .hasMessageContaining("row 1 has 3 numbers");
    assertThatThrownBy(
            () -> Optimizer.builder(square().ball(new double[2], 1).build()).start(1, 1).build())
        .hasMessageContaining("the start is outside");
  }

  @ParameterizedTest
  @EnumSource(Gradients.class)
  void aFixedVariableNeverMoves(Gradients gradients) {
    Optimizer optimizer =
        Runs.run(
            Optimizer.builder(square().variable("fixed", 3, 3).build()).gradients(gradients),
            Runs::bowl);
    assertThat(optimizer.history()).allMatch(seen -> seen.x()[2] == 3);
    assertThat(optimizer.status()).isEqualTo(Status.OPTIMAL);
    assertThat(Runs.best(optimizer)).isCloseTo(4, within(1e-3));
  }

  @ParameterizedTest
  @EnumSource(Gradients.class)
  void aSinglePointTakesOneEvaluation(Gradients gradients) {
    Result result =
        Runs.run(
                Optimizer.builder(Runs.cube(0).variable("fixed", 3, 3).build())
                    .gradients(gradients)
                    .batchSize(3),
                Runs::bowl)
            .result();
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.evaluations()).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTO", "COVERING"})
  void anEqualityIsKept(Strategy strategy) {
    Optimizer.Builder builder =
        Optimizer.builder(
                Runs.cube(3)
                    .minimize(Curvature.lipschitz(3))
                    .linear(new double[] {1, 2, 3}, 1)
                    .linear(new double[] {-1, -2, -3}, -1)
                    .build())
            .strategy(strategy);
    for (Gradients gradients : Gradients.values()) {
      Optimizer optimizer = Runs.run(builder.gradients(gradients), Runs::bowl);
      assertThat(optimizer.history())
          .allMatch(seen -> Math.abs(Vectors.dot(seen.x(), new double[] {1, 2, 3}) - 1) < 1e-9);
      assertThat(optimizer.status()).isEqualTo(Status.OPTIMAL);
      assertThat(Runs.best(optimizer)).isCloseTo(25 / 14.0, within(1e-3));
      assertThat(optimizer.result().certificate())
          .isEqualTo(gradients == Gradients.GIVEN ? Certificate.PROVEN : Certificate.ESTIMATED);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTO", "COVERING"})
  void differencesCertifyTheTipOfAWedge(Strategy strategy) {
    Problem wedge =
        square().linear(new double[] {1, -0.9}, 0).linear(new double[] {-1, 1.1}, 0).build();
    Optimizer optimizer =
        Runs.run(
            Optimizer.builder(wedge)
                .strategy(strategy)
                .gradients(Gradients.FINITE_DIFFERENCE)
                .gapTolerance(1e-6),
            Runs::bowl);
    assertThat(optimizer.history())
        .allMatch(seen -> seen.x()[0] <= 0.9 * seen.x()[1] && 1.1 * seen.x()[1] <= seen.x()[0]);
    assertThat(optimizer.status()).isEqualTo(Status.OPTIMAL);
    assertThat(Runs.best(optimizer)).isCloseTo(2, within(1e-6));
  }

  @Test
  void theBoundIsExactWhenAWholeSphereAttainsIt() {
    Optimizer optimizer =
        Optimizer.builder(
                Runs.cube(5).ball(new double[5], 2).minimize(Curvature.lipschitz(1)).build())
            .build();
    optimizer.tell(new double[5], Evaluation.of(0, new double[5]));
    assertThat(optimizer.result().lowerBound().orElseThrow()).isBetween(-2 - 1e-9, -2.0);
  }

  @Test
  void manyVariablesWithARowAndABall() {
    double[] ones = new double[200];
    Arrays.fill(ones, 1);
    Problem problem = Runs.cube(200).linear(ones, -20).ball(new double[200], 5).build();
    Optimizer optimizer = Runs.run(Optimizer.builder(problem).budget(40), Runs::bowl);
    assertThat(optimizer.history())
        .allMatch(seen -> Vectors.dot(ones, seen.x()) <= -20 && Vectors.norm(seen.x()) <= 5);
    assertThat(Runs.best(optimizer)).isCloseTo(200 * 1.1 * 1.1, within(1e-4));
  }
}

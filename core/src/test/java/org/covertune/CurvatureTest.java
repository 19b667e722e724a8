package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class CurvatureTest {
  private static Optimizer.Builder line(Curvature curvature) {
    return Optimizer.builder(Runs.cube(1).minimize(curvature).build());
  }

  @Test
  void aContradictionNamesThePairAndTheConstantNeeded() {
    Optimizer optimizer = line(Curvature.lipschitz(0.5)).build();
    optimizer.tell(new double[] {-1}, Runs.bowl(new double[] {-1}));
    optimizer.tell(new double[] {2}, Runs.bowl(new double[] {2}));
    Result result = optimizer.result();
    assertThat(result.certificate()).isEqualTo(Certificate.ESTIMATED);
    assertThat(result.contradictions().get(0).message())
        .isEqualTo(
            "trials 0 at [-1] and 1 at [2] contradict the curvature of 'objective': they need a Lipschitz constant of 2, but the problem gives a Lipschitz constant of 0.5");
    assertThat(optimizer.objectiveEnvelope().curvature().lower()).isLessThanOrEqualTo(-2);
  }

  @Test
  void aKeptConstantVoidsTheCertificateAndGivesNoVerdict() {
    Result result =
        Runs.run(line(Curvature.lipschitz(0.5)).keepConstants(true).budget(60), Runs::bowl)
            .result();
    assertThat(result.certificate()).isEqualTo(Certificate.VOID);
    assertThat(result.status()).isEqualTo(Status.BUDGET_EXHAUSTED);
  }

  /** Each cut allows the other value, but no function is flat at both points and rises so fast. */
  @Test
  void twoFlatPointsLimitTheRiseBetweenThem() {
    for (double rise : new double[] {1, 1.01}) {
      Optimizer optimizer = line(Curvature.lipschitz(1)).build();
      optimizer.tell(new double[] {0}, Evaluation.of(0, 0));
      optimizer.tell(new double[] {2}, Evaluation.of(rise, 0));
      assertThat(optimizer.result().certificate())
          .isEqualTo(rise == 1 ? Certificate.PROVEN : Certificate.ESTIMATED);
    }
  }

  @ParameterizedTest
  @EnumSource(Gradients.class)
  void anExactConstantIsNotContradictedByRounding(Gradients gradients) {
    for (Curvature curvature : List.of(Curvature.lipschitz(2), Curvature.between(2, 2))) {
      Result result =
          Runs.run(
                  Optimizer.builder(Runs.cube(3).minimize(curvature).build())
                      .gradients(gradients)
                      .gapTolerance(0)
                      .budget(200),
                  Runs::bowl)
              .result();
      assertThat(result.certificate()).isEqualTo(Certificate.PROVEN);
      assertThat(result.lowerBound().orElseThrow()).isLessThanOrEqualTo(0);
    }
  }

  @Test
  void differentValuesAtOnePointAreNoProof() {
    Optimizer optimizer = line(Curvature.between(2, 2)).build();
    optimizer.tell(new double[] {1}, Evaluation.of(5, 0));
    optimizer.tell(new double[] {1}, Evaluation.of(0, 0));
    assertThat(optimizer.result().certificate()).isEqualTo(Certificate.ESTIMATED);
    assertThat(optimizer.result().lowerBound().orElseThrow()).isLessThanOrEqualTo(0);
    assertThat(optimizer.result().contradictions().get(0).message()).contains("same point");
  }

  @Test
  void onlyTheEndsThatTheBoundUsesMakeAProof() {
    assertThat(certificate(line(Curvature.atLeast(0)))).isEqualTo(Certificate.PROVEN);
    assertThat(certificate(line(Curvature.atMost(2)))).isEqualTo(Certificate.ESTIMATED);
    assertThat(certificate(line(Curvature.unknown()))).isEqualTo(Certificate.ESTIMATED);
    assertThat(certificate(line(Curvature.atLeast(3)))).isEqualTo(Certificate.ESTIMATED);
    assertThat(certificate(line(Curvature.atLeast(0)).gradients(Gradients.FINITE_DIFFERENCE)))
        .isEqualTo(Certificate.ESTIMATED);
    assertThat(certificate(line(Curvature.lipschitz(3)).gradients(Gradients.FINITE_DIFFERENCE)))
        .isEqualTo(Certificate.PROVEN);
    assertThat(certificate(line(Curvature.lipschitz(3)).guessedConstants(true)))
        .isEqualTo(Certificate.ESTIMATED);
  }

  @Test
  void aPlateauOfUnknownCurvatureGetsNoVerdict() {
    assertThat(Runs.run(line(Curvature.unknown()).budget(80), x -> Evaluation.of(1, 0)).status())
        .isEqualTo(Status.BUDGET_EXHAUSTED);
    Problem problem = Runs.cube(1).subjectTo("flat", Curvature.unknown()).build();
    assertThat(
            Runs.run(Optimizer.builder(problem).budget(80), x -> Runs.bowl(x).withConstraint(1, 0))
                .status())
        .isEqualTo(Status.BUDGET_EXHAUSTED);
  }

  @Test
  void aConstantThatOverflowsGivesNoBound() {
    Result result = Runs.run(line(Curvature.lipschitz(1e308)).budget(20), Runs::bowl).result();
    assertThat(result.status()).isEqualTo(Status.BUDGET_EXHAUSTED);
    assertThat(result.bound()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 50})
  void aConvexProblemIsCertifiedInAnyDimension(int dimension) {
    Problem problem =
        Runs.cube(dimension)
            .minimize(Curvature.stronglyConvex(1, 4))
            .subjectTo("ball", Curvature.stronglyConvex(1, 4))
            .build();
    Optimizer optimizer =
        Runs.run(
            Optimizer.builder(problem),
            x ->
                Runs.bowl(x)
                    .withConstraint(Vectors.dot(x, x) - dimension / 4.0, Vectors.scaled(2, x)));
    assertThat(optimizer.status()).isEqualTo(Status.OPTIMAL);
    assertThat(optimizer.result().lowerBound().orElseThrow())
        .isBetween(dimension / 4.0 - 2e-3, dimension / 4.0);
  }

  private static Certificate certificate(Optimizer.Builder builder) {
    Optimizer optimizer = Runs.run(builder.gapTolerance(1e-3), Runs::bowl);
    assertThat(optimizer.status()).isEqualTo(Status.OPTIMAL);
    assertThat(Runs.best(optimizer)).isLessThan(1e-3);
    return optimizer.result().certificate();
  }
}

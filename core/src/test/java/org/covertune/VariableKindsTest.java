package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.Random;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VariableKindsTest {
  private static Problem.Builder learner() {
    return Problem.builder()
        .variable(Variable.integer("layers", 1, 8))
        .variable(new Variable("rate", 1e-6, 1).onLogScale())
        .variable(Variable.categorical("optimizer", List.of("sgd", "adam", "rms")))
        .variable(Variable.integer("units", 4, 1024).onLogScale());
  }

  private static Evaluation loss(double[] x) {
    return Evaluation.of(
        Math.pow(x[0] - 3, 2) / 4
            + Math.pow(Math.log10(x[1]) + 4, 2)
            + (x[2] == 1 ? 0 : 1)
            + Math.pow(Math.log(x[3] / 48), 2));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void everyKindIsTunedTogether(int batchSize) {
    Optimizer optimizer =
        Runs.run(
            Optimizer.builder(learner().build()).budget(90).batchSize(batchSize),
            VariableKindsTest::loss);
    // The best of 90 random points is about 1.
    assertThat(Runs.best(optimizer)).isLessThan(0.01);
    assertThat(optimizer.history())
        .allMatch(seen -> optimizer.problem().domain().contains(seen.x()));
    assertThat(optimizer.result().bound()).isEmpty();
    assertThat(optimizer.result().estimate()).isEmpty();
    Runs.assertOnlyChecksRepeat(optimizer);
  }

  @Test
  void noiseIsNoticedBesideWholeNumbers() {
    Random random = new Random(0);
    Optimizer optimizer =
        Runs.run(
            Optimizer.builder(learner().build()).budget(12),
            x -> Evaluation.of(loss(x).objective().value() + random.nextGaussian()));
    assertThat(optimizer.result().estimate()).isPresent();
  }

  private static Optimizer.Builder grid() {
    return Optimizer.builder(
        Problem.builder()
            .variable(Variable.integer("a", -0.5, 4.5))
            .variable(Variable.categorical("b", List.of("x", "y", "z")))
            .variable("fixed", 0.3, 0.3)
            .subjectTo("limit", Curvature.unknown())
            .build());
  }

  @ParameterizedTest
  @CsvSource({"-1, false, OPTIMAL", "1, false, INFEASIBLE", "1, true, BUDGET_EXHAUSTED"})
  void aSmallGridEndsWhenEveryPointHasRunAndTheBestHasAgain(
      double limit, boolean oneFails, Status status) {
    Optimizer optimizer =
        Runs.run(
            grid().batchSize(4),
            x ->
                oneFails && x[0] + x[1] == 0
                    ? Evaluation.failed("crashed")
                    : Evaluation.of(x[0] - x[1]).withConstraint(limit));
    assertThat(optimizer.history()).hasSize(15 + 1);
    assertThat(optimizer.status()).isEqualTo(status);
    assertThat(optimizer.result().certificate()).isEqualTo(Certificate.ESTIMATED);
    Runs.assertOnlyChecksRepeat(optimizer);
  }

  @Test
  void aBudgetOfOneTrialAPointStillEndsInAVerdict() {
    Optimizer optimizer =
        Runs.run(grid().budget(15), x -> Evaluation.of(x[0] - x[1]).withConstraint(-1));
    assertThat(optimizer.status()).isEqualTo(Status.OPTIMAL);
    Runs.assertNoRepeats(optimizer);
  }

  @Test
  void undeclaredNoiseOnAGridGivesNoVerdict() {
    Random random = new Random(0);
    Result result =
        Runs.run(
                grid().budget(20),
                x -> Evaluation.of(x[0] + random.nextGaussian()).withConstraint(-1))
            .result();
    assertThat(result.status()).isEqualTo(Status.BUDGET_EXHAUSTED);
    assertThat(result.estimate()).isPresent();
  }

  @Test
  void aLuckyOutlierAmongStepsIsNotTheBest() {
    int[] calls = {0};
    Optimizer optimizer =
        Runs.run(
            Optimizer.builder(learner().build()).budget(40),
            x -> ++calls[0] == 12 ? Evaluation.of(-100) : loss(x));
    assertThat(optimizer.result().estimate().orElseThrow().value()).isGreaterThan(-1);
  }

  @Test
  void aNoisyGridRepeatsItsPoints() {
    Random random = new Random(0);
    Optimizer optimizer =
        Runs.run(
            grid().noisy(true).budget(60),
            x -> Evaluation.of(x[0] - x[1] + 0.5 * random.nextGaussian()).withConstraint(-1));
    assertThat(optimizer.history()).hasSize(60);
    assertThat(Runs.bestX(optimizer)).containsExactly(0, 2, 0.3);
  }

  @ParameterizedTest
  @CsvSource({
    "GIVEN, AUTO",
    "GIVEN, COVERING",
    "FINITE_DIFFERENCE, AUTO",
    "FINITE_DIFFERENCE, COVERING"
  })
  void constantsOnALogScaleAreThoseOfTheLogarithm(Gradients gradients, Strategy strategy) {
    Problem problem =
        Problem.builder()
            .variable(new Variable("rate", 1e-6, 1).onLogScale())
            .minimize(Curvature.lipschitz(1))
            .build();
    Optimizer optimizer =
        Runs.run(
            Optimizer.builder(problem).gradients(gradients).strategy(strategy).start(0.001),
            x -> Evaluation.of(Math.sin(Math.log(x[0])), Math.cos(Math.log(x[0])) / x[0]));
    Result result = optimizer.result();
    assertThat(optimizer.history().get(0).x()).containsExactly(0.001);
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.certificate()).isEqualTo(Certificate.PROVEN);
    assertThat(result.lowerBound().orElseThrow()).isBetween(-1.001, -1.0);
  }

  @Test
  void aContradictoryVariableIsRefusedByName() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Variable("rate", 0, 1).onLogScale())
        .withMessageContainingAll("'rate'", "above 0");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Variable.integer("layers", 1.2, 1.8))
        .withMessageContainingAll("'layers'", "widen");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Variable.categorical("loss", List.of("l1", "l1")))
        .withMessageContainingAll("'loss'", "'l1' twice");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> learner().linear(new double[] {0, 1, 0, 0}, 3).build())
        .withMessageContainingAll("'rate'", "as a constraint");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> learner().ball(new double[4], 1e4).build())
        .withMessageContainingAll("'layers'", "as a constraint");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> grid().strategy(Strategy.COVERING).build())
        .withMessageContainingAll("'a'", "auto");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> grid().start(0.5, 0, 0.3).build())
        .withMessageContaining("'a' is 0.5, not a whole number");
  }
}

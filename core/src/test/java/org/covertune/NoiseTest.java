package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Functions that give values alone, with noise or rounding that nobody has declared. */
class NoiseTest {
  private static double bowl(double[] x) {
    return Runs.bowl(x).objective().value();
  }

  private static Function<double[], Evaluation> noisy(long seed) {
    Random random = new Random(seed);
    return x -> Evaluation.of(bowl(x) + 0.1 * random.nextGaussian());
  }

  @Test
  void theReportedPointIsNotTheLuckiestDrawAndItsErrorCoversTheTruth() {
    int covered = 0;
    for (int seed = 0; seed < 8; seed++) {
      Result result = Runs.run(Runs.byValues(Runs.cube(3), 90).seed(seed), noisy(seed)).result();
      double truth = bowl(result.best().orElseThrow().x());
      Estimate estimate = result.estimate().orElseThrow();
      // The best of 90 random points is about 0.5, and the luckiest draw about -0.2.
      assertThat(truth).isLessThan(0.06);
      assertThat(estimate.value()).isCloseTo(truth, within(0.1));
      assertThat(result.bound()).isEmpty();
      covered += Math.abs(estimate.value() - truth) < 2 * estimate.standardError() ? 1 : 0;
    }
    assertThat(covered).isGreaterThanOrEqualTo(6);
  }

  @Test
  void theErrorCoversTheTruthAfterFewTrialsToo() {
    int covered = 0;
    for (int seed = 0; seed < 40; seed++) {
      Random random = new Random(seed);
      Result result =
          Runs.run(
                  Runs.byValues(Runs.cube(3), 10).noisy(true).seed(seed),
                  x -> Evaluation.of(bowl(x) / 10 + random.nextGaussian()))
              .result();
      double truth = bowl(result.best().orElseThrow().x()) / 10;
      Estimate estimate = result.estimate().orElseThrow();
      covered += Math.abs(estimate.value() - truth) < 2 * estimate.standardError() ? 1 : 0;
    }
    // With the fitted noise taken for certain, it covers about half.
    assertThat(covered).isGreaterThanOrEqualTo(34);
  }

  @Test
  void slightNoiseStillLetsACurvedValleyBeFollowed() {
    int reached = 0;
    ToDoubleFunction<double[]> rosenbrock =
        x -> 100 * Math.pow(x[1] - x[0] * x[0], 2) + Math.pow(1 - x[0], 2);
    for (int seed = 0; seed < 8; seed++) {
      Random random = new Random(seed);
      Optimizer optimizer =
          Runs.run(
              Runs.byValues(Runs.cube(2), 100).seed(seed),
              x -> Evaluation.of(rosenbrock.applyAsDouble(x) + 1e-4 * random.nextGaussian()));
      reached += rosenbrock.applyAsDouble(Runs.bestX(optimizer)) < 1e-3 ? 1 : 0;
    }
    assertThat(reached).isGreaterThanOrEqualTo(5);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nothingNoisyIsProvenOrOptimal(boolean isDeclared) {
    Problem.Builder problem = Runs.cube(2).minimize(Curvature.lipschitz(2));
    Result result =
        Runs.run(Runs.byValues(problem, 30).gapTolerance(1e9).noisy(isDeclared), noisy(0)).result();
    assertThat(result.status()).isEqualTo(Status.BUDGET_EXHAUSTED);
    assertThat(result.certificate()).isEqualTo(Certificate.ESTIMATED);
    assertThat(result.estimate()).isPresent();
  }

  @Test
  void aNoisySlopeAtTheBoxsEdgeProvesNothing() {
    Problem.Builder problem = Runs.cube(1).minimize(Curvature.between(2, 2));
    for (int seed = 0; seed < 6; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Result result =
          Runs.run(
                  Runs.byValues(problem, 12).start(-3),
                  x -> Evaluation.of(1000 + bowl(x) + 1e-3 * random.nextGaussian()))
              .result();
      assertThat(result.status()).isEqualTo(Status.BUDGET_EXHAUSTED);
    }
  }

  @Test
  void wholeValuesWithNoSlopeProveNothing() {
    Problem.Builder problem = Runs.cube(2).minimize(Curvature.lipschitz(1e-6));
    Optimizer optimizer =
        Runs.run(Runs.byValues(problem, 30), x -> Evaluation.of(Math.rint(1e3 * (x[0] + x[1]))));
    assertThat(optimizer.result().certificate()).isEqualTo(Certificate.ESTIMATED);
    assertThat(optimizer.isSmooth()).isFalse();
  }

  @Test
  void aMaximumIsEstimatedWithItsOwnSign() {
    Random random = new Random(0);
    Result result =
        Runs.run(
                Runs.byValues(Runs.cube(2).maximize(Curvature.unknown()), 50),
                x -> Evaluation.of(7 - bowl(x) + 0.05 * random.nextGaussian()))
            .result();
    assertThat(result.estimate().orElseThrow().value()).isCloseTo(7, within(0.08));
  }

  @Test
  void aNoisyConstraintIsKeptInTruth() {
    for (int seed = 0; seed < 4; seed++) {
      Random random = new Random(seed);
      Optimizer optimizer =
          Runs.run(
              Runs.byValues(Runs.cube(2).subjectTo("left", Curvature.unknown()), 70).seed(seed),
              x -> Evaluation.of(bowl(x)).withConstraint(x[0] + 0.1 * random.nextGaussian()));
      // The luckiest draw would lie near 0.2.
      assertThat(Runs.bestX(optimizer)[0]).isBetween(-0.2, 0.06);
    }
  }

  @Test
  void rareOutliersAreNoticedAndIgnored() {
    Random random = new Random(0);
    Optimizer optimizer =
        Runs.run(
            Runs.byValues(Runs.cube(3), 100),
            x -> Evaluation.of(bowl(x) + (random.nextInt(8) == 0 ? random.nextDouble(-3, 3) : 0)));
    assertThat(optimizer.isSmooth()).isFalse();
    assertThat(bowl(Runs.bestX(optimizer))).isLessThan(0.02);
  }

  @ParameterizedTest
  @CsvSource({"4, 0.02", "6, 2e-4", "0, 1e-4"})
  void roundedValuesAreSearchedToTheirLastDigit(int digits, double reached) {
    DoubleUnaryOperator rounding =
        value ->
            digits == 0
                ? (float) value
                : new BigDecimal(value, new MathContext(digits)).doubleValue();
    for (int seed = 0; seed < 4; seed++) {
      Optimizer optimizer =
          Runs.run(
              Runs.byValues(Runs.cube(3), 110).seed(seed),
              x -> Evaluation.of(rounding.applyAsDouble(10 + bowl(x))));
      assertThat(Runs.best(optimizer)).isCloseTo(10, within(reached));
      assertThat(optimizer.result().estimate()).isEmpty();
      Runs.assertOnlyChecksRepeat(optimizer);
    }
  }

  @Test
  void exactFunctionsKeepTheirDifferencesWhateverTheirKinksAndCliffs() {
    List<ToDoubleFunction<double[]>> functions =
        List.of(
            NoiseTest::bowl,
            x -> Math.abs(x[0]) + Math.abs(x[1] - 1),
            x -> 0.5 + x[0] + 2 * x[1],
            x -> bowl(x) + (x[0] > 0.3 ? 50 : 0),
            x -> Math.sin(40 * x[0]) * Math.cos(30 * x[1]) + bowl(x),
            x -> 1e6 * Math.pow(x[0] - x[1], 2) + bowl(x));
    for (ToDoubleFunction<double[]> function : functions) {
      for (int seed = 0; seed < 20; seed++) {
        Optimizer.Builder builder = Runs.byValues(Runs.cube(2), 120).seed(seed);
        Optimizer optimizer =
            Runs.run(
                seed % 2 == 0 ? builder : builder.start(0, 1),
                x -> Evaluation.of(function.applyAsDouble(x)));
        assertThat(optimizer.isSmooth())
            .as("function %s, seed %s", functions.indexOf(function), seed)
            .isTrue();
      }
    }
  }

  @Test
  void aReplayedRunGoesOnAsTheFirstDoes() {
    Optimizer.Builder builder = Runs.byValues(Runs.cube(2), 30).batchSize(3);
    Optimizer first = builder.build();
    Optimizer second = builder.build();
    Function<double[], Evaluation> function = noisy(0);
    while (!first.isDone()) {
      List<Trial> batch = first.askBatch();
      batch.forEach(trial -> second.replayAsk(trial.x()));
      for (Trial trial : batch) {
        Evaluation evaluation = function.apply(trial.x());
        first.tell(trial, evaluation);
        second.tell(trial, evaluation);
        first.result();
      }
    }
    first.extendBudget(40);
    second.extendBudget(40);
    assertThat(second.result()).isEqualTo(first.result());
    assertThat(second.askBatch()).isEqualTo(first.askBatch());
  }

  @Test
  void failuresAreLeftAlone() {
    Function<double[], Evaluation> function = noisy(0);
    Optimizer optimizer =
        Runs.run(
            Runs.byValues(Runs.cube(2), 70),
            x -> x[0] < -1 ? Evaluation.failed("diverged") : function.apply(x));
    assertThat(optimizer.result().failedEvaluations()).isLessThan(15);
    assertThat(bowl(Runs.bestX(optimizer))).isLessThan(0.06);
  }
}

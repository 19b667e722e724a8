package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class AskTellTest {
  private static Optimizer.Builder bowl(int dimension) {
    return Optimizer.builder(Runs.cube(dimension).minimize(Curvature.lipschitz(4)).build());
  }

  @Test
  void aBadTellChangesNothing() {
    Optimizer optimizer = bowl(2).build();
    Trial trial = optimizer.ask();
    assertThatThrownBy(() -> optimizer.tell(trial, Evaluation.of(1, 2)))
        .hasMessageContaining("has 1 numbers");
    assertThatThrownBy(() -> optimizer.tell(trial, Evaluation.of(1)))
        .hasMessageContaining("finite-difference");
    assertThatThrownBy(() -> optimizer.tell(trial, Evaluation.of(1, 2, 3).withConstraint(0, 1, 1)))
        .hasMessageContaining("has 1 constraints");
    assertThatThrownBy(() -> optimizer.tell(trial, Evaluation.of(Double.NaN, 2, 3)))
        .hasMessageContaining("NaN");
    assertThatThrownBy(() -> optimizer.tell(trial, Evaluation.of(1, 2, Double.POSITIVE_INFINITY)))
        .hasMessageContaining("Infinity");
    assertThatThrownBy(() -> optimizer.tell(trial, Evaluation.of(1e300, 2, 3)))
        .hasMessageContaining("rescale");
    assertThatThrownBy(() -> optimizer.tell(new Trial(7, trial.x()), Evaluation.of(1, 2, 3)))
        .hasMessageContaining("not asked for");
    assertThatThrownBy(() -> optimizer.tell(new double[] {9, 0}, Evaluation.of(1, 2, 3)))
        .hasMessageContaining("'x0' is 9.0");
    optimizer.tell(trial, Runs.bowl(trial.x()));
    assertThatThrownBy(() -> optimizer.tell(trial, Runs.bowl(trial.x())))
        .hasMessageContaining("already finished");
    assertThat(Runs.finish(optimizer, Runs::bowl).history())
        .isEqualTo(Runs.run(bowl(2), Runs::bowl).history());
  }

  @Test
  void maximizingMirrorsMinimizing() {
    Result low =
        Runs.run(
                Optimizer.builder(Runs.cube(2).minimize(Curvature.atLeast(-1)).build()), Runs::bowl)
            .result();
    Result high =
        Runs.run(
                Optimizer.builder(Runs.cube(2).maximize(Curvature.atMost(1)).build()),
                x -> {
                  Sample sample = Runs.bowl(x).objective();
                  return Evaluation.of(-sample.value(), Vectors.scaled(-1, sample.gradient()));
                })
            .result();
    assertThat(high.status()).isEqualTo(Status.OPTIMAL);
    assertThat(high.certificate()).isEqualTo(Certificate.PROVEN);
    assertThat(high.lowerBound()).isEmpty();
    assertThat(high.upperBound()).hasValue(-low.lowerBound().orElseThrow());
    assertThat(high.gap()).isEqualTo(low.gap());
  }

  @ParameterizedTest
  @CsvSource({"AUTO, 2", "COVERING, 2", "COVERING, 10"})
  void pendingPointsAreApartAndMayBeToldInAnyOrder(Strategy strategy, int dimension) {
    Optimizer optimizer = bowl(dimension).strategy(strategy).gapTolerance(0.1).budget(200).build();
    while (!optimizer.isDone()) {
      List<Trial> trials = new ArrayList<>(optimizer.ask(8));
      assertThat(trials).hasSize(8);
      Collections.reverse(trials);
      for (Trial trial : trials) {
        assertThat(trials)
            .filteredOn(other -> Vectors.distance(other.x(), trial.x()) < 1e-3)
            .hasSize(1);
        optimizer.tell(trial, Runs.bowl(trial.x()));
      }
    }
    assertThat(optimizer.status())
        .isEqualTo(dimension == 2 ? Status.OPTIMAL : Status.BUDGET_EXHAUSTED);
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTO", "COVERING"})
  void aRegionThatFailsIsLeftAndNeverCertified(Strategy strategy) {
    Optimizer optimizer =
        Runs.run(
            bowl(2).strategy(strategy).budget(150),
            x -> x[0] < -1 ? Evaluation.failed("diverged") : Runs.bowl(x));
    assertThat(optimizer.status()).isEqualTo(Status.BUDGET_EXHAUSTED);
    assertThat(Runs.best(optimizer)).isLessThan(1e-3);
    assertThat(optimizer.history().stream().map(seen -> Arrays.toString(seen.x())))
        .doesNotHaveDuplicates();
    Optimizer successes = bowl(2).build();
    optimizer.history().stream()
        .filter(seen -> !seen.evaluation().isFailed())
        .forEach(seen -> successes.tell(seen.x(), seen.evaluation()));
    assertThat(optimizer.result().bound()).isEqualTo(successes.result().bound());
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTO", "COVERING"})
  void occasionalFailuresStillEndInAProof(Strategy strategy) {
    for (int seed = 1; seed <= 10; seed++) {
      Random random = new Random(seed);
      Result result =
          Runs.run(
                  bowl(2).strategy(strategy),
                  x -> random.nextInt(4) == 0 ? Evaluation.failed("lost") : Runs.bowl(x))
              .result();
      assertThat(result.failedEvaluations()).isPositive();
      assertThat(result.status()).as("seed " + seed).isEqualTo(Status.OPTIMAL);
    }
  }

  @Test
  void aLargerBudgetContinuesTheSameRun() {
    Optimizer optimizer = Runs.run(bowl(3).budget(10), Runs::bowl);
    assertThat(optimizer.status()).isEqualTo(Status.BUDGET_EXHAUSTED);
    assertThat(optimizer.ask(3)).isEmpty();
    assertThatThrownBy(optimizer::ask).hasMessageContaining("done");
    optimizer.extendBudget(30);
    assertThat(Runs.finish(optimizer, Runs::bowl).history())
        .isEqualTo(Runs.run(bowl(3).budget(30), Runs::bowl).history());
  }

  @Test
  void replayKeepsStoredPointsAndRegroupsProbesUnderAnotherStrategy() {
    Optimizer.Builder builder = bowl(2).gradients(Gradients.FINITE_DIFFERENCE).budget(60);
    Optimizer original = Runs.run(builder.strategy(Strategy.COVERING), Runs::bowl);
    Optimizer replayed = builder.strategy(Strategy.AUTO).seed(5).build();
    original
        .history()
        .forEach(seen -> replayed.tell(replayed.replayAsk(seen.x()), seen.evaluation()));
    assertThat(replayed.history()).isEqualTo(original.history());
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTO", "COVERING"})
  void aToleranceOfZeroEndsAtAnExactlyFeasiblePoint(Strategy strategy) {
    Problem problem =
        Runs.cube(2)
            .minimize(Curvature.lipschitz(4))
            .subjectTo("disc", Curvature.lipschitz(3))
            .build();
    Optimizer optimizer =
        Runs.run(
            Optimizer.builder(problem).strategy(strategy).constraintTolerance(0),
            x -> Runs.bowl(x).withConstraint(Vectors.dot(x, x) - 0.5, Vectors.scaled(2, x)));
    assertThat(optimizer.status()).isEqualTo(Status.OPTIMAL);
    assertThat(Runs.best(optimizer)).isBetween(0.5, 0.501);
  }

  @Test
  void sufficientBudgetsFollowTheFormulasBeyondALong() {
    Problem problem =
        Runs.cube(2)
            .minimize(Curvature.lipschitz(4))
            .subjectTo("h", Curvature.stronglyConvex(1, 2))
            .build();
    Settings settings =
        Optimizer.builder(problem).gapTolerance(0.5).constraintTolerance(0.125).settings();
    assertThat(SufficientBudget.covering(settings)).isEqualTo(144 * (8 + 16) + 1);
    assertThat(SufficientBudget.safe(settings, 6, 3)).isEqualTo(144 * 36 + 1);
    assertThat(SufficientBudget.covering(bowl(10).gapTolerance(4e-3).settings()))
        .isEqualTo(BigInteger.valueOf(3_600_000).pow(5).add(BigInteger.ONE));
  }
}

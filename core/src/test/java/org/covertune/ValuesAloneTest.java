package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Exact functions with neither gradients nor constants, whose local steps cost one evaluation. */
class ValuesAloneTest {
  private static final int SEEDS = 5;

  /** A quadratic whose axes are skew, and whose curvatures differ by a factor of 10,000. */
  private static Evaluation valley(double[] x) {
    double sum = 0;
    double along = 0;
    for (int i = 0; i < x.length; i++) {
      along = along / 2 + x[i] - 1;
      sum += Math.pow(1e4, i / (x.length - 1.0)) * along * along;
    }
    return Evaluation.of(sum);
  }

  /** Its minimum is minus the number of variables, on a ball's surface. */
  private static Evaluation slopeInABall(double[] x) {
    return Evaluation.of(Arrays.stream(x).sum()).withConstraint(Vectors.dot(x, x) - x.length);
  }

  private static Problem.Builder constrained(int dimension) {
    return Runs.cube(dimension).subjectTo("ball", Curvature.unknown());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void aNarrowValleyCostsLittleMoreThanAQuadraticHasTerms(int batchSize) {
    for (int seed = 0; seed < SEEDS; seed++) {
      Optimizer.Builder builder = Runs.byValues(Runs.cube(6), 80).seed(seed).batchSize(batchSize);
      assertThat(Runs.best(Runs.run(builder, ValuesAloneTest::valley))).isLessThan(1e-6);
    }
  }

  @Test
  void aCurvedConstraintIsMetWithNoTolerance() {
    for (int seed = 0; seed < SEEDS; seed++) {
      Optimizer.Builder builder =
          Runs.byValues(constrained(5), 60).seed(seed).constraintTolerance(0);
      assertThat(Runs.best(Runs.run(builder, ValuesAloneTest::slopeInABall)))
          .isCloseTo(-5, within(1e-6));
    }
  }

  @Test
  void stepsKeepToRowsAndBalls() {
    Problem.Builder problem = Runs.cube(3).ball(new double[3], 1).linear(new double[] {1, 0, 0}, 0);
    for (int seed = 0; seed < SEEDS; seed++) {
      Optimizer optimizer = Runs.run(Runs.byValues(problem, 30).seed(seed), Runs::bowl);
      assertThat(optimizer.history())
          .allMatch(seen -> optimizer.problem().domain().contains(seen.x()));
      assertThat(Runs.best(optimizer)).isCloseTo(4 - 2 * Math.sqrt(2), within(1e-6));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aCornerThatEverySearchEndsInIsAskedOnce(int dimension) {
    for (int seed = 0; seed < SEEDS; seed++) {
      Optimizer optimizer =
          Runs.run(
              Runs.byValues(Runs.cube(dimension), 200).seed(seed),
              x -> Evaluation.of(-Vectors.dot(x, x) - 0.1 * Arrays.stream(x).sum()));
      assertThat(Runs.best(optimizer)).isCloseTo(-9.3 * dimension, within(1e-9));
      Runs.assertNoRepeats(optimizer);
    }
  }

  @Test
  void onceAPointHasFailedOthersFailWithoutTheirProbes() {
    int failures = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Optimizer optimizer =
          Runs.run(
              Runs.byValues(Runs.cube(4), 300).seed(seed),
              x -> x[0] > 1.2 ? Evaluation.failed("diverged") : Runs.bowl(x));
      assertThat(Runs.best(optimizer)).isLessThan(1e-9);
      failures += optimizer.result().failedEvaluations();
    }
    // Three tenths of the box fail, which with probes would be about 80 trials a run.
    assertThat(failures).isLessThan(35 * SEEDS);
  }

  @Test
  void aConstantKeepsTheProbesThatAProofNeeds() {
    Optimizer optimizer =
        Runs.byValues(Runs.cube(3).minimize(Curvature.lipschitz(2)), 100).start(-2, -2, 0).build();
    for (int step = 0; step < 2; step++) {
      List<Trial> batch = optimizer.askBatch();
      assertThat(batch).hasSize(4);
      batch.forEach(trial -> optimizer.tell(trial, Runs.bowl(trial.x())));
    }
  }

  @Test
  void aRunThatWasStoredWithProbesGoesOn() {
    Function<double[], Evaluation> function = ValuesAloneTest::slopeInABall;
    Optimizer probed =
        Runs.run(Runs.byValues(constrained(3), 30).strategy(Strategy.COVERING), function);
    Optimizer replayed = Runs.byValues(constrained(3), 100).build();
    probed
        .history()
        .forEach(seen -> replayed.tell(replayed.replayAsk(seen.x()), seen.evaluation()));
    assertThat(Runs.best(Runs.finish(replayed, function))).isCloseTo(-3, within(1e-4));
  }
}

package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.junit.jupiter.api.Test;

class StepsAndRowsTest {
  @Test
  void stepsAreCountedInDecimalsFromTheLowerBound() {
    Problem.Builder problem =
        Problem.builder().variable(new Variable("x", -0.2, 0.65).withStep(0.1));
    Optimizer optimizer =
        Runs.run(Runs.byValues(problem, 30), x -> Evaluation.of(Math.abs(x[0] - 0.31)));
    assertThat(optimizer.history().stream().map(seen -> seen.x()[0]).distinct())
        .containsExactlyInAnyOrder(-0.2, -0.1, 0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6);
    assertThat(Runs.bestX(optimizer)).containsExactly(0.3);
    assertThat(optimizer.result().status()).isEqualTo(Status.OPTIMAL);
    assertThat(optimizer.result().certificate()).isEqualTo(Certificate.ESTIMATED);
    assertThat(optimizer.result().bound()).isEmpty();
  }

  @Test
  void findsADoseInHalfSteps() {
    Problem.Builder problem = Problem.builder();
    IntStream.range(0, 4)
        .forEach(i -> problem.variable(new Variable("x" + i, 0, 20).withStep(0.5)));
    double[] dose = {3.5, 12, 7.5, 16};
    Optimizer optimizer =
        Runs.run(Runs.byValues(problem, 50), x -> Evaluation.of(Vectors.squaredDistance(x, dose)));
    assertThat(Runs.bestX(optimizer)).containsExactly(dose);
  }

  @Test
  void sharesOutMachinesAndNeverAsksForTooMany() {
    Problem.Builder problem = Problem.builder().linear(Vectors.filled(5, 1), 30);
    IntStream.range(0, 5).forEach(i -> problem.variable(Variable.integer("m" + i, 1, 20)));
    Optimizer optimizer =
        Runs.run(
            Runs.byValues(problem, 100),
            x -> Evaluation.of(4 / x[0] + 16 / x[1] + 36 / x[2] + 64 / x[3] + 100 / x[4]));
    assertThat(optimizer.history()).allMatch(seen -> Arrays.stream(seen.x()).sum() <= 30);
    assertThat(Runs.best(optimizer)).isEqualTo(30);
  }

  /** Half of the problems have an equality. */
  @Test
  void aSmallDomainIsRefusedIfEmptyAndElseEvaluatedWhole() {
    SplittableRandom random = new SplittableRandom(0);
    int empty = 0;
    for (int run = 0; run < 40; run++) {
      double[] row = random.ints(3, -4, 6).asDoubleStream().toArray();
      double limit = random.nextInt(-3, 9);
      boolean isEquality = run % 2 == 0;
      Problem.Builder problem =
          Problem.builder()
              .variable(Variable.integer("a", 0, 2))
              .variable(Variable.integer("b", -1, 1))
              .variable(new Variable("c", 0, 1).withStep(0.5))
              .linear(row, limit);
      if (isEquality) {
        problem.linear(Vectors.scaled(-1, row), -limit);
      }
      List<String> points =
          IntStream.range(0, 27)
              .mapToObj(
                  i -> new double[] {i % 3, Math.floorDiv(i, 3) % 3 - 1, Math.floorDiv(i, 9) / 2.0})
              .filter(x -> isEquality ? Vectors.dot(row, x) == limit : Vectors.dot(row, x) <= limit)
              .map(Arrays::toString)
              .toList();
      if (points.isEmpty()) {
        empty++;
        assertThatIllegalArgumentException()
            .isThrownBy(() -> Runs.byValues(problem, 40).build())
            .withMessageContaining("loosen");
        continue;
      }
      Optimizer optimizer =
          Runs.run(
              Runs.byValues(problem, 40).seed(run).batchSize(1 + run % 3),
              x -> Evaluation.of(Vectors.dot(x, x)));
      assertThat(optimizer.history().stream().map(seen -> Arrays.toString(seen.x())).distinct())
          .containsExactlyInAnyOrderElementsOf(points);
      assertThat(optimizer.status()).isEqualTo(Status.OPTIMAL);
    }
    assertThat(empty).isBetween(3, 20);
  }

  @Test
  void aFixedIntegerInAnEqualityLeavesNoBound() {
    double[] row = {1, 1, 1};
    Problem.Builder problem =
        Runs.cube(2)
            .variable(Variable.integer("n", 1, 1))
            .linear(row, 3)
            .linear(Vectors.scaled(-1, row), -3);
    Optimizer optimizer = Runs.run(Runs.byValues(problem, 25), Runs::bowl);
    assertThat(Runs.best(optimizer)).isLessThan(1e-3);
    assertThat(optimizer.result().bound()).isEmpty();
  }

  @Test
  void realVariablesMakeUpWhatWholeNumbersLeaveOfAnEquality() {
    double[] row = {1, 1, 2.5};
    Problem.Builder problem =
        Problem.builder()
            .variable("x", 0, 3)
            .variable("y", 0, 3)
            .variable(Variable.integer("n", 0, 10))
            .linear(row, 11)
            .linear(Vectors.scaled(-1, row), -11);
    Optimizer optimizer =
        Runs.run(
            Runs.byValues(problem, 50),
            x -> Evaluation.of(Vectors.squaredDistance(x, new double[] {1, 2.5, 3})));
    assertThat(optimizer.history())
        .allMatch(seen -> Math.abs(Vectors.dot(row, seen.x()) - 11) < 1e-10);
    assertThat(Runs.best(optimizer)).isLessThan(1e-3);
    assertThat(optimizer.result().estimate()).isEmpty();
  }
}

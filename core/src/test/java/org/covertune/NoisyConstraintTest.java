package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The largest x whose gauge reads at most 0.5 on average. */
class NoisyConstraintTest {
  enum Input {
    DECLARED,
    UNDECLARED,
    GRADIENTS,
    INTEGERS
  }

  private static Optimizer.Builder edge(Input input, int budget) {
    Variable x =
        input == Input.INTEGERS ? Variable.integer("x", 0, 100) : new Variable("x", 0, 100);
    Problem problem = Problem.builder().variable(x).subjectTo("gauge", Curvature.unknown()).build();
    return Optimizer.builder(problem)
        .gradients(input == Input.GRADIENTS ? Gradients.GIVEN : Gradients.FINITE_DIFFERENCE)
        .noisy(input == Input.DECLARED)
        .budget(budget);
  }

  private static Function<double[], Evaluation> gauge(double limit, long seed) {
    SplittableRandom random = new SplittableRandom(~seed);
    return x ->
        Evaluation.of(-x[0], -1).withConstraint(x[0] - limit + 10 * random.nextGaussian(), 1);
  }

  @ParameterizedTest
  @EnumSource
  void theReturnedPointKeepsTheLimitInTruthAndItsErrorCoversIt(Input input) {
    List<Result> results =
        IntStream.range(0, 12)
            .mapToObj(seed -> Runs.run(edge(input, 36).seed(seed), gauge(50, seed)).result())
            .filter(result -> result.best().isPresent())
            .toList();
    assertThat(results).hasSizeGreaterThanOrEqualTo(10);
    assertThat(results).filteredOn(result -> x(result) > 50).hasSizeLessThanOrEqualTo(1);
    assertThat(results.stream().mapToDouble(result -> x(result)).average().orElseThrow())
        .isGreaterThan(43);
    assertThat(results)
        .filteredOn(
            result -> {
              Estimate gauge = result.constraintEstimates().get(0);
              return Math.abs(gauge.value() - (x(result) - 50)) > 2 * gauge.standardError();
            })
        .hasSizeLessThanOrEqualTo(2);
  }

  private static double x(Result result) {
    return result.best().orElseThrow().x()[0];
  }

  @Test
  void luckyDrawsDoNotMakeAnInfeasibleProblemFeasible() {
    Result result = Runs.run(edge(Input.UNDECLARED, 40), gauge(-5, 0)).result();
    assertThat(result.infeasibleEvaluations()).isLessThan(40);
    assertThat(result.best()).isEmpty();
    assertThat(result.estimate()).isEmpty();
    assertThat(result.unconfirmed().orElseThrow().constraints().get(0).value()).isPositive();
  }

  @Test
  void oneDrawConfirmsNothingAndHasNoKnownError() {
    Optimizer optimizer = edge(Input.DECLARED, 9).build();
    optimizer.tell(new double[] {55}, Evaluation.of(-55).withConstraint(-1));
    assertThat(optimizer.result().best()).isEmpty();
    assertThat(optimizer.result().unconfirmed().orElseThrow().objective().standardError())
        .isInfinite();
  }

  @Test
  void aLongTailCountsTowardTheMean() {
    int kept = 0;
    for (int seed = 0; seed < 10; seed++) {
      SplittableRandom random = new SplittableRandom(~seed);
      Optimizer optimizer =
          Runs.run(
              edge(Input.DECLARED, 36).seed(seed),
              x ->
                  Evaluation.of(-x[0])
                      .withConstraint(x[0] - 55 + (random.nextInt(4) == 0 ? 20 : 0)));
      kept += optimizer.result().best().filter(best -> best.x()[0] <= 50).isPresent() ? 1 : 0;
    }
    assertThat(kept).isGreaterThanOrEqualTo(9);
  }

  @Test
  void aGaugeThatSeldomErrsIsNoticed() {
    SplittableRandom random = new SplittableRandom(0);
    Optimizer optimizer =
        Runs.run(
            edge(Input.UNDECLARED, 60),
            x ->
                Evaluation.of(-x[0])
                    .withConstraint(
                        x[0] - 50 + (random.nextInt(8) == 0 ? random.nextDouble(-40, 40) : 0)));
    assertThat(optimizer.isSmooth()).isFalse();
    assertThat(Runs.bestX(optimizer)[0]).isBetween(40.0, 50.0);
  }

  @Test
  void anExactConstraintBesideANoisyObjectiveNeedsNoMargin() {
    SplittableRandom random = new SplittableRandom(0);
    Result result =
        Runs.run(
                edge(Input.INTEGERS, 30).noisy(true),
                x -> Evaluation.of(0.1 * random.nextGaussian() - x[0]).withConstraint(x[0] - 50))
            .result();
    assertThat(result.best().orElseThrow().x()).containsExactly(50);
    assertThat(result.constraintEstimates()).containsExactly(new Estimate(0, 0));
  }

  @Test
  void theJitterOfArithmeticLeavesGradientsInUse() {
    SplittableRandom random = new SplittableRandom(0);
    Optimizer optimizer =
        Runs.run(
            edge(Input.GRADIENTS, 40),
            x ->
                Evaluation.of(-x[0] * (1 + 1e-7 * random.nextGaussian()), -1)
                    .withConstraint(x[0] - 50 + 1e-7 * random.nextGaussian(), 1));
    assertThat(optimizer.isSmooth()).isTrue();
  }
}

package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.junit.jupiter.api.Test;

class ConditionsTest {
  private static final List<String> KINDS = List.of("pid", "lead", "lqr");

  /** The best kind is also the one that a poor setting hurts the most. */
  @Test
  void findsTheBranchThatIsBestOnceItIsTuned() {
    Problem.Builder problem = Problem.builder().variable(Variable.categorical("kind", KINDS));
    IntStream.range(0, 6)
        .forEach(i -> problem.variable(new Variable("x" + i, 0, 1).when("kind", KINDS.get(i / 2))));
    double[][] kinds = {{0.5, 1, 0.3, 0.6}, {0.3, 1, 0.7, 0.4}, {0, 8, 0.15, 0.85}};
    for (int seed = 0; seed < 3; seed++) {
      Optimizer optimizer =
          Runs.run(
              Runs.byValues(problem, 60).seed(seed),
              x -> {
                double[] kind = kinds[(int) x[0]];
                int at = 1 + 2 * (int) x[0];
                return Evaluation.of(
                    kind[0]
                        + kind[1]
                            * (Math.pow(x[at] - kind[2], 2) + Math.pow(x[at + 1] - kind[3], 2)));
              });
      assertThat(Runs.best(optimizer)).isLessThan(0.01);
      assertThat(optimizer.result().bound()).isEmpty();
      assertThat(optimizer.history())
          .allMatch(
              seen ->
                  IntStream.range(0, 6)
                      .allMatch(i -> Math.floorDiv(i, 2) == seen.x()[0] || seen.x()[1 + i] == 0));
    }
  }

  @Test
  void pointsThatDifferOnlyInWhatDoesNotApplyAreOne() {
    Problem.Builder problem =
        Problem.builder()
            .variable(Variable.integer("order", 1, 3).when("filter", "on"))
            .variable(
                Variable.categorical("filter", List.of("off", "on")).when("kind", "pid", "lead"))
            .variable(Variable.categorical("kind", KINDS));
    Optimizer optimizer = Runs.byValues(problem, 30).start(3, 1, 2).build();
    assertThat(optimizer.tell(new double[] {2, 0, 1}, Evaluation.of(1)).x())
        .containsExactly(1, 0, 1);
    Runs.finish(optimizer, x -> Evaluation.of(x[2] - x[0] * x[1]));
    // Two kinds of four points each, one of a single point, and a repeat of the best.
    assertThat(optimizer.history()).hasSize(10);
    assertThat(optimizer.history().get(1).x()).containsExactly(1, 0, 2);
    assertThat(optimizer.status()).isEqualTo(Status.OPTIMAL);
    assertThat(Runs.bestX(optimizer)).containsExactly(3, 1, 0);
  }

  @Test
  void aBranchWithoutSettingsOrThatAlwaysFailsTakesFewTrials() {
    Problem.Builder problem =
        Problem.builder()
            .variable(Variable.categorical("kind", KINDS))
            .variable(new Variable("gain", 0, 1).when("kind", "pid"))
            .variable(new Variable("zero", 0, 1).when("kind", "lead"));
    Optimizer optimizer =
        Runs.run(
            Runs.byValues(problem, 30),
            x ->
                x[0] == 1
                    ? Evaluation.failed("unstable")
                    : Evaluation.of(x[0] + Math.pow(x[1] - 0.3, 2)));
    assertThat(Runs.best(optimizer)).isLessThan(1e-4);
    assertThat(optimizer.result().failedEvaluations()).isBetween(1, 7);
  }
}

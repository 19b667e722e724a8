package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Without constants and tolerances, a result depends on no unit. */
class UnitsTest {
  /** The weight of a tension spring, under four constraints; at least 0.012665. */
  private static Evaluation spring(double wire, double coil, double turns, double[] units) {
    double shear =
        (4 * coil * coil - wire * coil) / (12566 * (coil * Math.pow(wire, 3) - Math.pow(wire, 4)))
            + 1 / (5108 * wire * wire);
    return Evaluation.of(units[0] * (turns + 2) * coil * wire * wire)
        .withConstraint(units[1] * (1 - Math.pow(coil, 3) * turns / (71785 * Math.pow(wire, 4))))
        .withConstraint(units[2] * (shear - 1))
        .withConstraint(1 - 140.45 * wire / (coil * coil * turns))
        .withConstraint((wire + coil) / 1.5 - 1);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1, 1, 1",
    "1e-12, 1, 1, 1",
    "1e12, 1, 1, 1",
    "1, 1e-12, 1e12, 1",
    "1, 1, 1, 1e-12",
    "1, 1, 1, 1e12"
  })
  void theSpringIsFoundInAnyUnits(double objective, double first, double second, double length) {
    double[] units = {objective, first, second};
    Problem.Builder problem =
        Problem.builder()
            .variable("wire", 0.05 * length, 2 * length)
            .variable("coil", 0.25, 1.3)
            .variable("turns", 2, 15);
    IntStream.range(0, 4).forEach(k -> problem.subjectTo("g" + k, Curvature.unknown()));
    List<Double> weights = new ArrayList<>();
    for (int seed = 0; seed < 12; seed++) {
      Optimizer optimizer =
          Runs.run(
              Runs.byValues(problem, 400).seed(seed),
              x -> spring(x[0] / length, x[1], x[2], units));
      weights.add(optimizer.result().best().map(Observation::objective).orElse(0.0) / objective);
    }
    assertThat(weights).allMatch(weight -> weight > 0.012664);
    // About one run in 25 is not within 0.1%.
    assertThat(weights).filteredOn(weight -> weight < 0.012678).hasSizeGreaterThanOrEqualTo(10);
  }

  @Test
  void manyVariablesAskNoPointTwice() {
    Runs.assertNoRepeats(
        Runs.run(
            Runs.byValues(Runs.cube(8), 600),
            x -> Evaluation.of(Arrays.stream(x).map(v -> Math.sin(3 * v) + v * v / 9).sum())));
  }

  @Test
  void aNearlyFlatFunctionIsSearchedToTheEndOfTheBudget() {
    Problem.Builder square = Problem.builder().variable("x", 0, 1).variable("y", 0, 1);
    int found = 0;
    for (int seed = 0; seed < 10; seed++) {
      Optimizer optimizer =
          Runs.run(
              Runs.byValues(square, 400).seed(seed),
              x ->
                  Evaluation.of(
                      0.01 * Vectors.squaredDistance(x, new double[] {0.4, 0.6})
                          - Math.exp(-Vectors.squaredDistance(x, new double[] {0.7, 0.2}) / 9e-4)));
      assertThat(optimizer.status()).isEqualTo(Status.BUDGET_EXHAUSTED);
      found += Runs.best(optimizer) < -0.99 ? 1 : 0;
    }
    assertThat(found).isGreaterThanOrEqualTo(7);
  }
}

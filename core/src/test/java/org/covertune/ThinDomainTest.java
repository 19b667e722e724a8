package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Domain;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ThinDomainTest {
  @ParameterizedTest
  @CsvSource({"0, GIVEN", "1e-9, GIVEN", "0, FINITE_DIFFERENCE", "1e-9, FINITE_DIFFERENCE"})
  void aStripInAHugeBoxIsSearched(double width, Gradients gradients) {
    Problem.Builder strip =
        Problem.builder()
            .variable("x", 0, 1)
            .variable("y", 0, 1e8)
            .linear(new double[] {1, -1}, 0.5)
            .linear(new double[] {-1, 1}, width - 0.5);
    Optimizer optimizer = Runs.run(Runs.byValues(strip, 40).gradients(gradients), Runs::bowl);
    assertThat(Runs.best(optimizer)).isCloseTo(0.25, within(1e-7));
  }

  @Test
  void rowsMayPinAVariableAtZero() {
    Problem.Builder problem =
        Problem.builder()
            .variable(Variable.integer("n", -1, 0))
            .variable("x", -3, 3)
            .linear(new double[] {-2, 0}, 0)
            .linear(new double[] {-1, 0}, 0)
            .linear(new double[] {1, 0}, 0);
    assertThat(Runs.bestX(Runs.run(Runs.byValues(problem, 20), Runs::bowl)))
        .containsExactly(new double[] {0, 1}, within(1e-2));
  }

  @Test
  void sharesThatSumToOneAreFoundFromValuesAlone() {
    Problem.Builder problem = Problem.builder().variable("fixed", 2, 2);
    IntStream.range(0, 4).forEach(i -> problem.variable("share" + i, 0, 1));
    for (int sign = -1; sign <= 1; sign += 2) {
      problem.linear(Vectors.scaled(sign, new double[] {1, 1, 1, 1, 1}), 3 * sign);
      problem.linear(Vectors.scaled(sign, new double[] {0, 1, -2, 0, 0}), 0);
      problem.linear(Vectors.scaled(sign, new double[] {0, 0, 3, 1, 1}), sign);
    }
    double[] target = {2, 0.2, 0.1, 0.3, 0.4};
    Optimizer optimizer =
        Runs.run(
            Runs.byValues(problem, 80), x -> Evaluation.of(Vectors.squaredDistance(x, target)));
    assertThat(optimizer.history())
        .allMatch(seen -> optimizer.problem().domain().contains(seen.x()));
    assertThat(Runs.bestX(optimizer)).containsExactly(target, within(1e-4));
  }

  /** Each ball holds the point, most of them barely. */
  @Test
  void ballsThatShareAPointAreNotCalledEmpty() {
    for (int seed = 0; seed < 300; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      double[] point = random.doubles(random.nextInt(2, 6), 0, 1).toArray();
      Problem.Builder problem = Runs.cube(point.length);
      for (int b = 0; b < 4; b++) {
        double[] offset = random.doubles(point.length, -1, 1).toArray();
        double[] center = Vectors.plus(point, Math.pow(10, random.nextInt(-2, 3)), offset);
        problem.ball(
            center, Vectors.distance(center, point) * (1 + Math.pow(10, -random.nextInt(9))));
      }
      Domain domain = problem.build().domain();
      assertThat(domain.contains(domain.region().innerPoint())).isTrue();
    }
  }

  /** Rows through or near one point, in boxes whose sides differ by up to ten powers of 10. */
  @Test
  void aDomainThatHoldsAPointIsNeverCalledEmpty() {
    List<String> refused = new ArrayList<>();
    // The last leave a box far smaller than the bounds, or only a rounded point.
    IntStream seeds =
        IntStream.concat(IntStream.range(0, 400), IntStream.of(912, 2106, 2761, 3737, 3969));
    for (int seed : seeds.toArray()) {
      SplittableRandom random = new SplittableRandom(seed);
      double[] point = random.doubles(random.nextInt(2, 6), 0, 1).toArray();
      Problem.Builder problem = Problem.builder();
      for (int i = 0; i < point.length; i++) {
        double upper = Math.pow(10, random.nextInt(11));
        problem.variable("x" + i, random.nextBoolean() ? 0 : -upper, upper);
      }
      for (int r = random.nextInt(1, point.length + 1); r > 0; r--) {
        double[] normal = random.doubles(point.length, -1, 1).toArray();
        double slack = random.nextBoolean() ? 1e-14 : Math.pow(10, -random.nextInt(12));
        problem.linear(normal, Vectors.dot(normal, point) + slack);
        problem.linear(Vectors.scaled(-1, normal), slack - Vectors.dot(normal, point));
      }
      try {
        Runs.run(Runs.byValues(problem, 10), Runs::bowl)
            .history()
            .forEach(seen -> problem.build().domain().require("a trial", seen.x()));
      } catch (IllegalArgumentException e) {
        refused.add(seed + ": " + e.getMessage().substring(0, 22));
      }
    }
    assertThat(refused).isEmpty();
  }
}

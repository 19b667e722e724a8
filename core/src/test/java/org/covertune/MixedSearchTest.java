package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Exact functions of whole numbers and real ones. */
class MixedSearchTest {
  private static final double[] BOTTOM = {1, 0, 2, 11, 4, 1.234};

  private static Problem.Builder mixed() {
    return Problem.builder()
        .variable(Variable.integer("a", 0, 1))
        .variable(Variable.integer("b", 0, 1))
        .variable(Variable.integer("c", 0, 7))
        .variable(Variable.integer("d", 0, 15))
        .variable(Variable.integer("e", 0, 15))
        .variable("x", -5, 5);
  }

  /** A narrow valley across the axes, with 0 at {@link #BOTTOM} and many local minima. */
  private static ToDoubleFunction<double[]> valley(int seed) {
    Random random = new Random(seed);
    double[][] rows = new double[BOTTOM.length][];
    Arrays.setAll(rows, i -> random.doubles(BOTTOM.length, -1, 1).toArray());
    return x -> {
      double sum = 0;
      for (int i = 0; i < rows.length; i++) {
        double along = Vectors.dot(rows[i], Vectors.plus(BOTTOM, -1, x));
        sum += Math.pow(10, i) * along * along;
      }
      return sum;
    };
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-12, 1e12})
  void aValleyAcrossTheAxesIsFollowedToItsLowestWholeNumbers(double unit) {
    for (int seed = 0; seed < 3; seed++) {
      ToDoubleFunction<double[]> valley = valley(seed);
      Optimizer optimizer =
          Runs.run(
              Runs.byValues(mixed(), 70).seed(seed),
              x -> Evaluation.of(unit * valley.applyAsDouble(x)));
      assertThat(Runs.best(optimizer) / unit).isLessThan(1e-6);
      Runs.assertOnlyChecksRepeat(optimizer);
    }
  }

  @Test
  void aChoiceAndALimitDoNotHideTheValley() {
    ToDoubleFunction<double[]> valley = valley(0);
    Problem.Builder problem =
        mixed()
            .variable(Variable.categorical("kind", List.of("plain", "dear")))
            .subjectTo("size", Curvature.unknown());
    Optimizer optimizer =
        Runs.run(
            Runs.byValues(problem, 120).batchSize(3),
            x ->
                Evaluation.of(valley.applyAsDouble(x) + 1e6 * x[6])
                    .withConstraint(x[3] + x[4] - 20));
    assertThat(Runs.best(optimizer)).isLessThan(1e-6);
    Runs.assertOnlyChecksRepeat(optimizer);
  }

  @Test
  void aRealVariableIsPolishedAtAKink() {
    double[] bests = new double[5];
    for (int seed = 0; seed < bests.length; seed++) {
      Optimizer.Builder builder = Runs.byValues(mixed(), 200).seed(seed);
      bests[seed] = Runs.best(Runs.run(builder, x -> Evaluation.of(Vectors.distance(x, BOTTOM))));
    }
    Arrays.sort(bests);
    // With views of all variables alone, the median is 2e-4.
    assertThat(bests[2]).isLessThan(3e-5);
  }

  @Test
  void pointsThatALogarithmRoundsToOneAreAskedOnce() {
    Problem.Builder problem =
        Problem.builder()
            .variable(Variable.integer("n", 0, 1))
            .variable(new Variable("rate", 1e-6, 1).onLogScale());
    for (int seed = 0; seed < 8; seed++) {
      Runs.assertOnlyChecksRepeat(
          Runs.run(
              Runs.byValues(problem, 100).seed(seed).batchSize(1 + seed % 4),
              x -> Evaluation.of(x[0] + Math.pow(Math.log(x[1] / 0.7), 2))));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aReplayedRunGoesOnAsTheFirstDid(int batchSize) {
    Problem.Builder line = Problem.builder().variable(Variable.integer("n", 0, 1000));
    Optimizer.Builder builder = Runs.byValues(line, 150).batchSize(batchSize);
    Function<double[], Evaluation> distance = x -> Evaluation.of(Math.abs(x[0] - 300));
    List<Observation> first = Runs.run(builder, distance).history();
    Optimizer second = builder.build();
    for (int i = 0; i < 120; i += batchSize) {
      first.subList(i, i + batchSize).stream()
          .map(seen -> second.replayAsk(seen.x()))
          .toList()
          .forEach(trial -> second.tell(trial, distance.apply(trial.x())));
    }
    assertThat(Runs.finish(second, distance).history())
        .extracting(Observation::x)
        .containsExactlyElementsOf(first.stream().map(Observation::x).toList());
  }

  @Test
  void aStalledSearchStartsAnewAndKeepsItsBest() {
    // A wide basin, and a lower one that shows on a twentieth of the line.
    Problem.Builder problem = Problem.builder().variable(Variable.integer("n", 0, 1_000_000));
    int found = 0;
    for (int seed = 0; seed < 5; seed++) {
      Optimizer optimizer =
          Runs.run(
              Runs.byValues(problem, 250).seed(seed),
              x -> {
                double share = x[0] / 1e6;
                return Evaluation.of(
                    Math.min(Math.pow(share - 0.3, 2), 40 * Math.abs(share - 0.83) - 1));
              });
      found += Runs.best(optimizer) < -0.99 ? 1 : 0;
      Runs.assertOnlyChecksRepeat(optimizer);
    }
    // One attempt finds it in half of the runs.
    assertThat(found).isEqualTo(5);
  }
}

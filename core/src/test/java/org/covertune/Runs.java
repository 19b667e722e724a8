package org.covertune;

import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;

/** Drives optimizers in tests. */
final class Runs {
  private Runs() {}

  static Optimizer run(Optimizer.Builder builder, Function<double[], Evaluation> function) {
    return finish(builder.build(), function);
  }

  static Optimizer finish(Optimizer optimizer, Function<double[], Evaluation> function) {
    while (!optimizer.isDone()) {
      for (Trial trial : optimizer.askBatch()) {
        optimizer.tell(trial, function.apply(trial.x()));
      }
    }
    return optimizer;
  }

  /** The cube {@code [-3, 3]^d}. */
  static Problem.Builder cube(int dimension) {
    Problem.Builder builder = Problem.builder();
    for (int i = 0; i < dimension; i++) {
      builder.variable("x" + i, -3, 3);
    }
    return builder;
  }

  /** {@code |x - 1|^2}, whose curvature is 2. */
  static Evaluation bowl(double[] x) {
    double[] offset = Arrays.stream(x).map(value -> value - 1).toArray();
    return Evaluation.of(Vectors.dot(offset, offset), Vectors.scaled(2, offset));
  }

  /** A run whose function gives values alone. */
  static Optimizer.Builder byValues(Problem.Builder problem, int budget) {
    return Optimizer.builder(problem.build()).gradients(Gradients.FINITE_DIFFERENCE).budget(budget);
  }

  static double[] bestX(Optimizer optimizer) {
    return optimizer.result().best().orElseThrow().x();
  }

  static void assertNoRepeats(Optimizer optimizer) {
    assertThat(optimizer.history())
        .extracting(seen -> Arrays.toString(seen.x()))
        .doesNotHaveDuplicates();
  }

  /** Where values move in steps, a best point is asked once more, ever more rarely. */
  static void assertOnlyChecksRepeat(Optimizer optimizer) {
    Map<String, List<Observation>> byPoint =
        optimizer.history().stream().collect(groupingBy(seen -> Arrays.toString(seen.x())));
    List<List<Observation>> repeated =
        byPoint.values().stream().filter(trials -> trials.size() > 1).toList();
    assertThat(4 << repeated.size()).isLessThanOrEqualTo(2 * optimizer.history().size());
    for (List<Observation> trials : repeated) {
      assertThat(trials).hasSize(2);
      Observation first = trials.get(0);
      assertThat(first.bestValue().orElse(first.objective())).isEqualTo(first.objective());
    }
  }

  static double best(Optimizer optimizer) {
    return optimizer.result().best().orElseThrow().objective();
  }
}

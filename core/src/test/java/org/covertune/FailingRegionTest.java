package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.junit.jupiter.api.Test;

class FailingRegionTest {
  private static final double[] TARGET = {0.9, 0.7, 0.6, 0.8};

  private static Problem.Builder nozzle() {
    Problem.Builder problem = Problem.builder();
    IntStream.range(0, 4).forEach(i -> problem.variable("x" + i, 0, 1));
    return problem;
  }

  /** The least value that can be evaluated is 0.25, on the region's edge. */
  private static Evaluation loss(double[] x) {
    return Arrays.stream(x).sum() > 2
        ? Evaluation.failed("diverged")
        : Evaluation.of(
            Vectors.squaredDistance(x, TARGET), Vectors.scaled(2, Vectors.plus(x, -1, TARGET)));
  }

  @Test
  void findsAnOptimumOnTheEdgeWithFewFailures() {
    for (Gradients gradients : Gradients.values()) {
      Optimizer optimizer =
          Runs.run(Runs.byValues(nozzle(), 150).gradients(gradients), FailingRegionTest::loss);
      assertThat(Runs.best(optimizer)).isLessThan(1.05 * 0.25);
      assertThat(optimizer.result().failedEvaluations()).isLessThanOrEqualTo(150 / 4);
      Runs.assertNoRepeats(optimizer);
    }
  }

  @Test
  void theBoundStillCoversWhatFailed() {
    Result result =
        Runs.run(
                Optimizer.builder(nozzle().minimize(Curvature.stronglyConvex(2, 2)).build())
                    .budget(40),
                FailingRegionTest::loss)
            .result();
    assertThat(result.status()).isEqualTo(Status.BUDGET_EXHAUSTED);
    assertThat(result.bound().orElseThrow()).isBetween(-0.01, 1e-12);
  }

  @Test
  void aReplayedRunGoesOnAlongTheEdgeAsTheFirstDoes() {
    Optimizer first = Runs.byValues(nozzle(), 60).build();
    Optimizer replayed = Runs.byValues(nozzle(), 60).build();
    while (!first.isDone()) {
      Trial trial = first.ask();
      assertThat(trial.id() < 45 ? replayed.replayAsk(trial.x()) : replayed.ask()).isEqualTo(trial);
      List.of(first, replayed).forEach(each -> each.tell(trial, loss(trial.x())));
    }
    assertThat(first.result().failedEvaluations()).isGreaterThan(5);
  }
}

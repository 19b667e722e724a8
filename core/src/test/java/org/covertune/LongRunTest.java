package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.junit.jupiter.api.Test;

/** In many variables {@code auto} retires old cuts, which must cost no truth. */
class LongRunTest {
  @Property(tries = 6, seed = "1")
  void staysProvenAndRepeatsNoPoint(
      @ForAll long seed, @ForAll @IntRange(min = 7, max = 20) int dimension) {
    RandomProblem problem = new RandomProblem(seed, dimension).withConstraints(1, false);
    Optimizer optimizer = Runs.run(problem.optimizer().budget(900).seed(seed), problem::at);
    assertThat(optimizer.result().certificate()).isEqualTo(Certificate.PROVEN);
    assertThat(optimizer.result().lowerBound().orElseThrow())
        .isLessThanOrEqualTo(problem.sampledMinimum());
    Runs.assertNoRepeats(optimizer);
  }

  /** The two that clash are close to each other, and 700 evaluations apart. */
  @Property(tries = 24, seed = "2")
  void aRetiredEvaluationStillContradicts(
      @ForAll long seed,
      @ForAll @IntRange(min = 7, max = 21) int dimension,
      @ForAll boolean lowOneIsOld,
      @ForAll boolean lowOneHasGradient) {
    RandomProblem problem = new RandomProblem(seed, dimension);
    Optimizer optimizer = problem.optimizer().build();
    double[] x = problem.feasible;
    double[] beside = Vectors.scaled(1 - 1e-5, x);
    double tooLow = problem.objective.at(beside).value() - 1e-6;
    Evaluation low =
        lowOneHasGradient
            ? Evaluation.of(tooLow, problem.objective.at(beside).gradient())
            : Evaluation.of(tooLow);
    optimizer.tell(lowOneIsOld ? beside : x, lowOneIsOld ? low : problem.at(x));
    for (int i = 0; i < 700; i++) {
      double[] other = problem.random.doubles(dimension, -3, 3).toArray();
      optimizer.tell(
          other,
          i % 3 == 0 ? Evaluation.of(problem.objective.at(other).value()) : problem.at(other));
    }
    assertThat(optimizer.result().certificate()).isEqualTo(Certificate.PROVEN);
    optimizer.tell(lowOneIsOld ? x : beside, lowOneIsOld ? problem.at(x) : low);
    assertThat(optimizer.result().certificate()).isEqualTo(Certificate.ESTIMATED);
    assertThat(optimizer.result().contradictions().get(0).first().id()).isZero();
  }

  /** The minorant touches an evaluation only while its cut is in use. */
  @Test
  void onlyAutoRetiresCutsAndALateOptimumIsStillProven() {
    for (Strategy strategy : new Strategy[] {Strategy.AUTO, Strategy.COVERING}) {
      Optimizer optimizer =
          Optimizer.builder(Runs.cube(10).minimize(Curvature.between(0.5, 3)).build())
              .strategy(strategy)
              .budget(1_000)
              .build();
      RandomProblem points = new RandomProblem(0, 10);
      for (int i = 0; i < 600; i++) {
        double[] x = points.random.doubles(10, -3, 0).toArray();
        optimizer.tell(x, Runs.bowl(x));
      }
      Observation first = optimizer.history().get(0);
      assertThat(first.objective() - optimizer.objectiveEnvelope().minorant(first.x()) > 1)
          .isEqualTo(strategy == Strategy.AUTO);
      double[] optimum = new double[10];
      Arrays.fill(optimum, 1);
      optimizer.tell(optimum, Runs.bowl(optimum));
      for (int i = 0; i < 5 && !optimizer.isDone(); i++) {
        Trial trial = optimizer.ask();
        optimizer.tell(trial, Runs.bowl(trial.x()));
      }
      assertThat(optimizer.status()).isEqualTo(Status.OPTIMAL);
    }
  }
}

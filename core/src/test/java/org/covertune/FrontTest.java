package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Direction;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FrontTest {
  private static Problem.Builder beam() {
    return Problem.builder()
        .variable("a", 1, 5)
        .variable("b", 1, 5)
        .objective("mass", Direction.MINIMIZE)
        .objective("sag", Direction.MINIMIZE);
  }

  private static Evaluation bend(double[] x) {
    return Evaluation.ofObjectives(x[0] * x[1], 1 / (x[0] * Math.pow(x[1], 3)));
  }

  @Test
  void findsABeamsFrontAndClaimsNoBound(@TempDir Path folder) {
    Optimizer optimizer = Runs.run(Runs.byValues(beam(), 40), FrontTest::bend);
    Result result = optimizer.result();
    double[] masses = result.front().stream().mapToDouble(point -> point.objectives()[0]).toArray();
    assertThat(masses).hasSizeGreaterThan(20).isSorted();
    assertThat(masses[0]).isLessThan(1.1);
    assertThat(masses[masses.length - 1]).isGreaterThan(15);
    assertThat(result.front())
        .filteredOn(
            point -> {
              double mass = point.objectives()[0];
              return point.objectives()[1] < 1.05 * Math.max(Math.pow(mass, -3), 1 / (25 * mass));
            })
        .hasSizeGreaterThan(20);
    assertThat(result.best()).isEmpty();
    assertThat(result.bound()).isEmpty();
    assertThat(result.certificate()).isEqualTo(Certificate.ESTIMATED);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> optimizer.writeCertificate(folder.resolve("proof.json")))
        .withMessageContaining("several objectives");
  }

  @Test
  void theFrontIsExactlyTheFeasibleTrialsThatNoOtherBeats() {
    Problem.Builder problem = Runs.cube(3).subjectTo("floor", Curvature.unknown());
    IntStream.range(0, 4)
        .forEach(k -> problem.objective("f" + k, k == 2 ? Direction.MAXIMIZE : Direction.MINIMIZE));
    Optimizer optimizer =
        Runs.run(
            Runs.byValues(problem, 40).batchSize(4),
            x ->
                x[1] > 2
                    ? Evaluation.failed("diverged")
                    : Evaluation.ofObjectives(
                            Vectors.dot(x, x),
                            Math.abs(x[0] - 1),
                            x[1] - x[2] * x[2],
                            Math.abs(x[2] - 1))
                        .withConstraint(0.2 - x[0]));
    List<Observation> feasible =
        optimizer.history().stream().filter(Observation::feasible).toList();
    BiPredicate<Observation, Observation> beats =
        (a, b) ->
            IntStream.range(0, 4)
                    .allMatch(k -> (k == 2 ? -1 : 1) * (a.objectives()[k] - b.objectives()[k]) <= 0)
                && (a.trial().id() < b.trial().id()
                    || !Arrays.equals(a.objectives(), b.objectives()));
    assertThat(optimizer.result().front())
        .extracting(FrontPoint::observation)
        .hasSizeGreaterThan(10)
        .containsExactlyInAnyOrderElementsOf(
            feasible.stream()
                .filter(one -> feasible.stream().noneMatch(other -> beats.test(other, one)))
                .toList());
  }

  /** The second objective is exact, and the noise is not declared. */
  @Test
  void underNoiseItIsOfEstimatesAndKeepsANoisyConstraint() {
    SplittableRandom random = new SplittableRandom(1);
    Problem.Builder problem =
        Runs.cube(2)
            .objective("near", Direction.MAXIMIZE)
            .objective("cost", Direction.MINIMIZE)
            .subjectTo("gauge", Curvature.unknown());
    ToDoubleFunction<double[]> near = x -> -Math.pow(x[0] - 2, 2) - x[1] * x[1];
    Result result =
        Runs.run(
                Runs.byValues(problem, 60),
                x ->
                    Evaluation.ofObjectives(
                            near.applyAsDouble(x) + 0.3 * random.nextGaussian(), Vectors.dot(x, x))
                        .withConstraint(x[0] - 1.5 + 0.1 * random.nextGaussian()))
            .result();
    assertThat(result.front()).hasSizeGreaterThan(5);
    for (FrontPoint point : result.front()) {
      double[] x = point.observation().x();
      Estimate estimate = point.estimates().get(0);
      assertThat(x[0]).isLessThan(1.5);
      assertThat(estimate.standardError()).isBetween(0.01, 1.0);
      assertThat(estimate.value())
          .isCloseTo(near.applyAsDouble(x), within(3 * estimate.standardError()));
      assertThat(point.estimates().get(1)).isEqualTo(new Estimate(Vectors.dot(x, x), 0));
      assertThat(point.constraintEstimates()).hasSize(1);
    }
  }

  @Test
  void aProblemOfOnePointHasThatForItsFront() {
    Problem.Builder problem =
        Problem.builder()
            .variable("a", 1, 1)
            .objective("f", Direction.MINIMIZE)
            .objective("g", Direction.MAXIMIZE);
    Result result =
        Runs.run(Runs.byValues(problem, 5), x -> Evaluation.ofObjectives(2, 3)).result();
    assertThat(result.front())
        .singleElement()
        .extracting(FrontPoint::objectives)
        .isEqualTo(new double[] {2, 3});
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.bound()).isEmpty();
  }

  @Test
  void whatNeedsOneObjectiveIsRefused() {
    Optimizer optimizer = Runs.byValues(beam(), 5).build();
    Trial trial = optimizer.ask();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> optimizer.tell(trial, Evaluation.of(1)))
        .withMessageContaining("has 1 objectives, but the problem has 2");
    assertThat(optimizer.pending()).containsExactly(trial);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Runs.byValues(beam(), 5).strategy(Strategy.COVERING).build())
        .withMessageContainingAll("several objectives", "auto");
  }
}

package org.covertune.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.Certificate;
import org.covertune.Gradients;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.Status;
import org.covertune.Strategy;
import org.covertune.verify.Verification;
import org.covertune.verify.Verifier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PaperProblemsTest {
  @TempDir private Path folder;

  private static Stream<PaperProblem> benchmarks() {
    return IntStream.rangeClosed(1, 8)
        .boxed()
        .flatMap(
            number ->
                Stream.of(false, true).map(feasible -> PaperProblems.benchmark(number, feasible)));
  }

  private static Optimizer certified(PaperProblem problem, Strategy strategy) {
    Optimizer optimizer = problem.run(builder -> builder.strategy(strategy));
    Result result = optimizer.result();
    assertThat(result.status()).as(problem.name()).isEqualTo(Status.OPTIMAL);
    assertThat(result.best().orElseThrow().objective())
        .isCloseTo(problem.minimum(), within(problem.settings().gapTolerance()));
    assertThat(result.lowerBound().orElseThrow()).isLessThan(problem.minimum() + 1e-6);
    return optimizer;
  }

  private static long evaluationsToReach(Optimizer optimizer, double value) {
    return 1
        + optimizer.history().stream()
            .takeWhile(seen -> seen.bestValue().orElse(Double.POSITIVE_INFINITY) > value)
            .count();
  }

  @Test
  void startsAreFeasibleAsLabelled() {
    for (int number = 1; number <= 8; number++) {
      for (boolean feasible : new boolean[] {false, true}) {
        assertThat(
                PaperProblems.benchmark(number, feasible)
                    .run(builder -> builder.budget(1))
                    .history()
                    .get(0)
                    .feasible())
            .isEqualTo(feasible);
      }
    }
  }

  @Test
  void bothStrategiesCertifyEveryBenchmarkAndAutoGetsThereSooner() {
    long[] toReach = new long[2];
    long[] toCertify = new long[2];
    for (PaperProblem problem : benchmarks().toList()) {
      for (int i = 0; i < 2; i++) {
        Optimizer optimizer = certified(problem, i == 0 ? Strategy.COVERING : Strategy.AUTO);
        toReach[i] += evaluationsToReach(optimizer, problem.minimum() + 0.1);
        toCertify[i] += optimizer.history().size();
      }
    }
    assertThat(toReach[1]).isLessThanOrEqualTo(toReach[0] / 2);
    assertThat(toCertify[1]).isLessThanOrEqualTo(toCertify[0] * 5 / 4);
  }

  private Verification verified(Optimizer optimizer) throws IOException {
    Path file = folder.resolve("proof.json");
    optimizer.writeCertificate(file);
    assertThat(Files.size(file)).isLessThan(1_000_000);
    return Verifier.verify(file);
  }

  @Test
  void everyBenchmarksProofVerifies() throws IOException {
    for (PaperProblem problem : benchmarks().toList()) {
      Optimizer optimizer = problem.run();
      double slack = problem.settings().gapTolerance() / 10;
      assertThat(verified(optimizer).lowerBound().orElseThrow())
          .as(problem.name())
          .isBetween(optimizer.result().lowerBound().orElseThrow() - slack, problem.minimum());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theProofOfInfeasibilityVerifies(boolean first) throws IOException {
    Optimizer optimizer =
        PaperProblems.infeasible().run(builder -> builder.feasibilityFirst(first).budget(1000));
    assertThat(verified(optimizer).infeasible()).isTrue();
  }

  @Test
  void example1TakesAboutAsManyEvaluationsAsInThePaper() {
    Result result = certified(PaperProblems.example1(0.2), Strategy.COVERING).result();
    assertThat(result.evaluations()).isBetween(13, 15);
    assertThat(result.infeasibleEvaluations()).isBetween(3, 5);
  }

  @Test
  void safeCertifiesWithNoViolation() {
    for (PaperProblem problem :
        List.of(
            PaperProblems.benchmark(7, true),
            PaperProblems.benchmark(8, true),
            PaperProblems.example2())) {
      Result result = certified(problem, Strategy.SAFE).result();
      assertThat(result.certificate()).isEqualTo(Certificate.PROVEN);
      assertThat(result.infeasibleEvaluations()).isZero();
    }
  }

  @Test
  void valuesAloneGiveAProof() {
    for (int number : new int[] {3, 8}) {
      PaperProblem problem = PaperProblems.benchmark(number, false);
      Result result =
          problem
              .run(builder -> builder.gradients(Gradients.FINITE_DIFFERENCE).budget(1200))
              .result();
      assertThat(result.status()).isEqualTo(Status.OPTIMAL);
      assertThat(result.certificate()).isEqualTo(Certificate.PROVEN);
      assertThat(result.lowerBound().orElseThrow()).isLessThan(problem.minimum() + 1e-6);
    }
  }

  @Test
  void gammaIsSmallAndALargerBudgetProvesInfeasibility() {
    Result early =
        PaperProblems.infeasible().run(builder -> builder.feasibilityFirst(true)).result();
    assertThat(early.status()).isEqualTo(Status.BUDGET_EXHAUSTED);
    assertThat(early.gamma().orElseThrow()).isBetween(0.0, 0.5);
    for (boolean first : new boolean[] {false, true}) {
      Result late =
          PaperProblems.infeasible()
              .run(builder -> builder.feasibilityFirst(first).budget(1000))
              .result();
      assertThat(late.status()).isEqualTo(Status.INFEASIBLE);
      assertThat(late.certificate()).isEqualTo(Certificate.PROVEN);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 4, 5, 20})
  void autoSolvesRosenbrock(int dimension) {
    assertThat(
            PaperProblems.rosenbrock(dimension)
                .run(builder -> builder.strategy(Strategy.AUTO))
                .result()
                .best()
                .orElseThrow()
                .objective())
        .isLessThan(1e-6);
  }
}

package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.covertune.Runs.cube;
import static org.covertune.Runs.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.covertune.verify.Limits;
import org.covertune.verify.Verification;
import org.covertune.verify.Verifier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WriteCertificateTest {
  private static final Curvature BOWL = Curvature.stronglyConvex(2, 2);

  @TempDir private Path folder;

  private Path file() {
    return folder.resolve("proof.json");
  }

  /** The file's bound lies between the true optimum and the result's bound, less its slack. */
  private Verification assertCertified(Optimizer optimizer, double optimum) {
    Verification verification = optimizer.writeCertificate(file());
    assertThat(Verifier.verify(file())).isEqualTo(verification);
    double slack = optimizer.settings().gapTolerance() / 10;
    Result result = optimizer.result();
    if (result.lowerBound().isPresent()) {
      assertThat(verification.lowerBound().orElseThrow())
          .isBetween(result.lowerBound().getAsDouble() - slack, optimum);
    } else {
      assertThat(verification.upperBound().orElseThrow())
          .isBetween(optimum, result.upperBound().orElseThrow() + slack);
    }
    return verification;
  }

  private void assertRefused(Optimizer optimizer, String... words) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> optimizer.writeCertificate(file()))
        .withMessageContainingAll(words);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void randomRunsAreCertifiedFinishedOrNot() {
    for (int seed = 0; seed < 36; seed++) {
      RandomProblem random = new RandomProblem(seed, 1 + seed % 4).withConstraints(seed % 3, false);
      random = seed % 5 < 2 ? random.withWalls() : random;
      Optimizer.Builder builder =
          Optimizer.builder(seed % 7 < 3 ? random.mostlyEverywhere() : random.builder.build())
              .strategy(Strategy.COVERING)
              .gradients(seed % 9 < 2 ? Gradients.FINITE_DIFFERENCE : Gradients.GIVEN)
              .budget(40);
      assertCertified(run(builder, random::at), random.sampledMinimum());
    }
  }

  @Test
  void aMaximumOnALogScaleWithFixedVariables() {
    Problem problem =
        Problem.builder()
            .variable(Variable.integer("n", 1.5, 2.5))
            .variable(new Variable("rate", 1e-3, 30).onLogScale())
            .variable("y", -2, 2)
            .maximize(Curvature.lipschitz(2).everywhere())
            .build();
    Optimizer.Builder builder =
        Optimizer.builder(problem).strategy(Strategy.AUTO).start(2, 0.3, 1).gapTolerance(0.05);
    assertCertified(
        run(builder, x -> Evaluation.of(Math.sin(Math.log(x[1])) - x[2] * x[2] + x[0])), 3);
  }

  @Test
  void aGradientOnALogScaleIsToldAlongTheVariable() {
    Problem.Builder problem =
        Problem.builder().variable(new Variable("c", 1e-9, 1e-3).onLogScale());
    Optimizer optimizer =
        run(
            Optimizer.builder(problem.minimize(Curvature.lipschitz(1)).build()),
            x -> Evaluation.of(Math.sin(Math.log(x[0])), Math.cos(Math.log(x[0])) / x[0]));
    assertThat(assertCertified(optimizer, -1).gap().orElseThrow()).isLessThan(0.0011);
  }

  @ParameterizedTest
  @ValueSource(ints = {7, 60})
  void aConvexProblemInManyVariables(int dimension) {
    Problem problem = cube(dimension).ball(new double[dimension], 2).minimize(BOWL).build();
    double distance = Math.sqrt(dimension) - 2;
    assertCertified(run(Optimizer.builder(problem).budget(60), Runs::bowl), distance * distance);
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 12})
  void infeasibility(int dimension) {
    Problem problem = cube(dimension).minimize(BOWL).subjectTo("h", BOWL).build();
    Optimizer optimizer =
        run(
            Optimizer.builder(problem),
            x -> Runs.bowl(x).withConstraint(Vectors.dot(x, x) + 0.1, Vectors.scaled(2, x)));
    assertThat(optimizer.writeCertificate(file()).infeasible()).isTrue();
  }

  @Test
  void aWholeSphereOfMinimaTakesFewParts() {
    Problem problem = cube(5).ball(new double[5], 2).minimize(Curvature.atLeast(-2)).build();
    Optimizer optimizer =
        run(
            Optimizer.builder(problem).gapTolerance(1e-8).budget(20),
            x -> Evaluation.of(-Vectors.dot(x, x), Vectors.scaled(-2, x)));
    assertThat(assertCertified(optimizer, -4).parts()).isLessThan(30);
  }

  @Test
  void boundsThatRowsMakeFarTooWideAreCoveredToo() {
    Problem problem =
        Problem.builder()
            .variable("x", 0, 1e30)
            .variable("y", 0, 1e30)
            .linear(new double[] {1, -1}, 0)
            .linear(new double[] {0, 1}, 0.5)
            .minimize(Curvature.lipschitz(2))
            .build();
    assertCertified(run(Optimizer.builder(problem), Runs::bowl), 0.5);
  }

  /** Rounding then leaves each slope from probes in doubt by up to a hundredth. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void differencesOfLargeValuesWithACurvatureThatHoldsEverywhere(boolean isLinear) {
    for (int seed = 0; seed < 6; seed++) {
      Curvature range = Curvature.between(0, isLinear ? 0 : 1).everywhere();
      Problem.Builder problem =
          cube(2).minimize(range).subjectTo("h", Curvature.lipschitz(1).everywhere());
      Optimizer optimizer =
          run(
              Runs.byValues(problem, 60).strategy(Strategy.COVERING).gapTolerance(1e-6).seed(seed),
              x ->
                  Evaluation.of(3e7 + (isLinear ? x[0] + 3 : x[0] * x[0] / 2)).withConstraint(-50));
      assertCertified(optimizer, 3e7);
    }
  }

  @Test
  void aConstraintThatOnePointMeetsAndRoundingMayExclude() {
    for (int seed = 0; seed < 10; seed++) {
      double size = 1e5 + seed / 7.0;
      Problem.Builder problem =
          cube(2).minimize(Curvature.lipschitz(3)).subjectTo("h", Curvature.between(size, size));
      Optimizer optimizer = Optimizer.builder(problem.build()).gapTolerance(1e-3).build();
      SplittableRandom random = new SplittableRandom(seed);
      for (double reach : new double[] {3, 3, 3, 0}) {
        double[] x = Vectors.scaled(reach, random.doubles(2, -1, 1).toArray());
        double roundedUp = (1 + 0x1p-51) * size * Vectors.dot(x, x) / 2;
        optimizer.tell(x, Runs.bowl(x).withConstraint(roundedUp, Vectors.scaled(size, x)));
      }
      assertCertified(optimizer, 2);
    }
  }

  @Test
  void aProblemOfOnePoint() {
    Problem problem = Problem.builder().variable("x", 3, 3).minimize(Curvature.atLeast(0)).build();
    assertCertified(run(Optimizer.builder(problem), Runs::bowl), 4);
  }

  @Test
  void aGapToleranceOfZero() {
    RandomProblem random = new RandomProblem(1, 2).withConstraints(1, false);
    Optimizer.Builder builder = random.optimizer().strategy(Strategy.COVERING).gapTolerance(0);
    assertCertified(run(builder.budget(15), random::at), random.sampledMinimum());
  }

  /** The function is 1 or -1, but for a rounding that is too small to be a contradiction. */
  @ParameterizedTest
  @CsvSource({"1, 1", "4, 1", "20, 1", "4, -1", "20, -1"})
  void aBoundIsShortOfAValueThatRoundingPutBeyondACut(int ulps, int sign) {
    Problem.Builder problem = Problem.builder().variable("x", 0, 1e-9);
    Curvature flat = Curvature.lipschitz(0);
    Optimizer optimizer =
        Optimizer.builder((sign > 0 ? problem.minimize(flat) : problem.maximize(flat)).build())
            .gapTolerance(0)
            .build();
    double low = 1 - ulps * Math.ulp(1.0);
    optimizer.tell(new double[] {1e-9}, Evaluation.of(sign, 0));
    assertThat(sign * optimizer.result().bound().orElseThrow()).isLessThan(1 - 4 * Math.ulp(1.0));
    optimizer.tell(new double[] {0}, Evaluation.of(sign * low, 0));
    double bound = optimizer.result().bound().orElseThrow();
    assertThat(sign * bound).isStrictlyBetween(low - 1e-14, low);
    Verification verification = optimizer.writeCertificate(file());
    assertThat(sign > 0 ? verification.lowerBound() : verification.upperBound()).hasValue(bound);
  }

  /** The solver would see a single point, and prove its value optimal. */
  @Test
  void boundsWithOneLogarithmAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Variable("x", 1e15 + 1, 1e15 + 2).onLogScale())
        .withMessageContaining("too close for a log scale");
  }

  @Test
  void aLogScaleThatRoundingBlursProvesNothing() {
    for (double upper : new double[] {1e12 + 1, 2e12}) {
      Problem problem =
          Problem.builder()
              .variable(new Variable("x", 1e12, upper).onLogScale())
              .minimize(Curvature.lipschitz(1))
              .build();
      Optimizer optimizer = Optimizer.builder(problem).strategy(Strategy.COVERING).build();
      Trial trial = optimizer.ask();
      optimizer.tell(trial, Evaluation.of(Math.log(trial.x()[0]), 1 / trial.x()[0]));
      assertThat(optimizer.result().certificate())
          .isEqualTo(upper == 2e12 ? Certificate.PROVEN : Certificate.ESTIMATED);
    }
  }

  @Test
  void writingGivesTheSameBytesAndLeavesTheRunAsItWas() throws IOException {
    RandomProblem random = new RandomProblem(2, 2).withConstraints(1, false);
    Settings settings = Optimizer.builder(random.everywhereIf(() -> true)).budget(8).settings();
    Optimizer written = Runs.finish(Optimizer.of(settings), random::at);
    Optimizer untouched = Runs.finish(Optimizer.of(settings), random::at);
    written.writeCertificate(file());
    byte[] first = Files.readAllBytes(file());
    written.writeCertificate(file());
    assertThat(file()).hasBinaryContent(first);
    written.extendBudget(16);
    untouched.extendBudget(16);
    assertThat(Runs.finish(written, random::at).history())
        .isEqualTo(Runs.finish(untouched, random::at).history());
  }

  @Test
  void aProofPastTheLimitLeavesTheOldFile() throws IOException {
    RandomProblem random = new RandomProblem(3, 2);
    Optimizer optimizer = run(random.optimizer(), random::at);
    int parts = optimizer.writeCertificate(file()).parts();
    byte[] old = Files.readAllBytes(file());
    assertThatIllegalArgumentException()
        .isThrownBy(() -> optimizer.writeCertificate(file(), parts - 1))
        .isInstanceOf(Limits.Exceeded.class)
        .withMessageContaining("past the limit of " + (parts - 1) + " parts");
    assertThat(file()).hasBinaryContent(old);
    assertThat(folder.toFile().list()).containsExactly("proof.json");
  }

  @Test
  void aResultThatIsNoProofSaysWhichConstantIsMissing() {
    Problem unknown = cube(1).minimize(BOWL).subjectTo("heat\n", Curvature.atMost(1)).build();
    assertRefused(Optimizer.builder(unknown).build(), "estimated", "'heat?' lacks minCurvature");
    Problem.Builder convex = cube(1).minimize(Curvature.atLeast(0));
    assertRefused(Runs.byValues(convex, 9).build(), "the objective lacks maxCurvature");
    assertRefused(Optimizer.builder(convex.build()).build(), "no bound to certify yet");
    assertRefused(
        Optimizer.builder(convex.build()).guessedConstants(true).build(), "guessedConstants");
    assertRefused(Optimizer.builder(convex.build()).noisy(true).build(), "noisy");
    Problem wrong = cube(1).minimize(Curvature.lipschitz(1)).build();
    Optimizer.Builder kept = Optimizer.builder(wrong).keepConstants(true).budget(5);
    assertRefused(run(kept, Runs::bowl), "void", "'objective'", "need a Lipschitz constant of 2");
  }
}

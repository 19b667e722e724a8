package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;
import org.junit.jupiter.api.Test;

/** Numbers that are usable one by one, and overflow together. */
class ExtremeNumbersTest {
  private static final List<Curvature> CURVATURES =
      List.of(
          Curvature.unknown(),
          Curvature.atLeast(0),
          Curvature.lipschitz(1),
          Curvature.lipschitz(1e300),
          Curvature.between(-1e-200, 1e-200).everywhere(),
          Curvature.lipschitz(1e100).everywhere(),
          Curvature.lipschitz(1e300).everywhere());

  @Property(tries = 600, seed = "1")
  void anyUsableNumbersAreTakenAndEveryTrialIsInTheDomain(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int dimension = pick(random, List.of(1, 2, 8));
    double width = pick(random, List.of(1e-320, 1e-160, 1e-100, 1e-30, 1.0, 1e100));
    double size = pick(random, List.of(1e-300, 1.0, 1e100));
    int constraints = random.nextInt(3);
    Problem.Builder builder = Problem.builder().minimize(pick(random, CURVATURES));
    for (int i = 0; i < dimension; i++) {
      builder.variable("x" + i, 0, width);
    }
    for (int k = 0; k < constraints; k++) {
      builder.subjectTo("c" + k, pick(random, CURVATURES));
    }
    Problem problem = builder.build();
    Optimizer optimizer =
        Runs.run(
            Optimizer.builder(problem)
                .budget(40)
                .batchSize(1 + random.nextInt(3))
                .strategy(pick(random, List.of(Strategy.AUTO, Strategy.COVERING)))
                .gradients(pick(random, List.of(Gradients.values()))),
            x -> {
              List<Sample> samples = new ArrayList<>();
              for (int k = 0; k <= constraints; k++) {
                double[] gradient = random.doubles(dimension, -size / 3, size / 3).toArray();
                samples.add(new Sample(random.nextDouble(-size, size), gradient));
              }
              return Evaluation.of(samples.get(0), samples.subList(1, samples.size()));
            });
    assertThat(optimizer.history())
        .isNotEmpty()
        .allMatch(each -> problem.domain().contains(each.x()));
  }

  @Test
  void aCurvatureThatOverflowsEndsTheProofAndTheBound() {
    Problem problem =
        Problem.builder().variable("x", 0, 1e-110).minimize(Curvature.lipschitz(1)).build();
    Optimizer optimizer = Optimizer.builder(problem).build();
    optimizer.tell(new double[] {0}, Evaluation.of(0, 0));
    assertThat(optimizer.result().certificate()).isEqualTo(Certificate.PROVEN);
    optimizer.tell(new double[] {1e-110}, Evaluation.of(-1e100, 0));
    Result result = optimizer.result();
    assertThat(result.status()).isEqualTo(Status.RUNNING);
    assertThat(result.certificate()).isEqualTo(Certificate.ESTIMATED);
    assertThat(result.bound()).isEmpty();
    assertThat(result.contradictions()).hasSize(1);
  }

  @Test
  void aSlopeThatIsTooSteepGivesNoCutAndItsValuesStillContradict() {
    Problem problem = Runs.cube(1).minimize(Curvature.lipschitz(2)).build();
    Optimizer optimizer = Optimizer.builder(problem).gradients(Gradients.FINITE_DIFFERENCE).build();
    List<Trial> cliff = optimizer.askBatch();
    optimizer.tell(cliff.get(0), Evaluation.of(0));
    optimizer.tell(cliff.get(1), Evaluation.of(1e100));
    assertThat(optimizer.result().bound()).isEmpty();
    optimizer.askBatch().forEach(trial -> optimizer.tell(trial, Runs.bowl(trial.x())));
    assertThat(optimizer.result().certificate()).isEqualTo(Certificate.ESTIMATED);
    assertThat(optimizer.result().contradictions()).hasSize(1);
  }

  private static <T> T pick(SplittableRandom random, List<T> options) {
    return options.get(random.nextInt(options.size()));
  }
}

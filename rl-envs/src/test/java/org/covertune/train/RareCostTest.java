package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Costs that training has seen, and a validation of 100 episodes has not. */
class RareCostTest {
  private static Assessment assessed(long seed, Totals.Plant plant) {
    try (TrainingSession session =
        Totals.finish(
            Totals.session("evolution", 400, "sum(cost) <= 2")
                .seed(seed)
                .validationEpisodes(100)
                .open(),
            plant)) {
      return session.status().validation().orElseThrow().assessments().get(0);
    }
  }

  private static double reward(double action, SplittableRandom random) {
    return -Math.abs(action - 0.3) + 0.05 * random.nextGaussian();
  }

  @ParameterizedTest
  @ValueSource(ints = {60, 150, 250, 340, 370})
  void aRepairThatNoPolicyCausesCountsWhereverItFalls(int episode) {
    Assessment found =
        assessed(
            episode,
            (action, random, asked) ->
                new double[] {
                  reward(action, random),
                  asked.number() == episode ? 500 : random.nextDouble(0.9, 1.1)
                });
    assertThat(found.worseElsewhere()).hasValue(500);
    assertThat(found.verdict()).isEqualTo(Verdict.UNCLEAR);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 1, 2, 3})
  void aCrashThatComesWithTheSeedCountsThoughItRuinsTheReturn(long seed) {
    Assessment found =
        assessed(
            seed,
            (action, random, asked) ->
                !Totals.validates(asked) && random.nextInt(15) == 0
                    ? new double[] {-100, 500}
                    : new double[] {
                      reward(action, random), random.nextDouble(0.9, 1.1) + Math.abs(action - 0.3)
                    });
    assertThat(found.worseElsewhere()).hasValue(500);
    assertThat(found.verdict()).isEqualTo(Verdict.UNCLEAR);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 1, 2, 3})
  void whatBadPoliciesCostDoesNotCount(long seed) {
    Assessment found =
        assessed(
            seed,
            (action, random, asked) ->
                action > 0.5
                    ? new double[] {-100, 500}
                    : new double[] {reward(action, random), random.nextDouble(0.9, 1.1)});
    assertThat(found.verdict()).isEqualTo(Verdict.MET);
    assertThat(found.bound()).isBetween(0.99, 1.03);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 25})
  void onePoorPolicyInAShortRunSaysNothingOfTheResult(double costOfWorseOnes) {
    double[][] search = {{-12, 1}, {-1_200, costOfWorseOnes}, {-61, 70}, {-1_100, 1}};
    Totals.Plant plant =
        (action, random, asked) ->
            asked.number() < search.length
                ? search[asked.number()]
                : new double[] {
                  Math.abs(action - 0.3) < 1e-9 ? -12 + random.nextGaussian() : -1_400,
                  random.nextDouble(0.9, 1.1) + Math.abs(action - 0.3)
                };
    try (TrainingSession session =
        Totals.finish(
            Totals.session("evolution", 10, "sum(cost) <= 2")
                .policy(Totals.acting(0.3))
                .explore("wide")
                .validationEpisodes(100)
                .open(),
            plant)) {
      assertThat(session.status().validation().orElseThrow().confirmsConstraints()).isTrue();
    }
  }

  @Test
  void aRepairOnTheSeedOfManyPoliciesIsStillRare() {
    try (TrainingSession session =
        Totals.session("evolution", 100, "sum(cost) <= 2").validationEpisodes(100).open()) {
      List<AskedEpisode> screened = session.ask(100);
      assertThat(screened)
          .hasSizeGreaterThan(20)
          .allMatch(asked -> asked.seed() == screened.get(0).seed());
      Totals.tell(
          session, screened, (action, random, asked) -> new double[] {reward(action, random), 500});
      Totals.finish(
          session,
          (action, random, asked) ->
              new double[] {reward(action, random), random.nextDouble(0.9, 1.1)});
      assertThat(session.status().validation().orElseThrow().assessments().get(0).worseElsewhere())
          .hasValue(500);
    }
  }

  @Test
  void whatEveryOtherPolicyCostsSaysNothingOfDoingNothing() {
    Totals.Plant plant =
        (action, random, asked) -> new double[] {random.nextGaussian(), 1_000 * Math.abs(action)};
    try (TrainingSession session =
        Totals.finish(
            Totals.session("evolution", 30, "sum(cost) <= 1").validationEpisodes(100).open(),
            plant)) {
      assertThat(session.status().baseline().orElseThrow().isReturned()).isTrue();
      assertThat(session.status().validation().orElseThrow().confirmsConstraints()).isTrue();
    }
  }

  /** Costs 1, and 500 on one seed in 20 of those that training uses. */
  public static final class Repairs implements Env {
    private double cost;

    @Override
    public Space observationSpace() {
      return Box.of(-1, 1);
    }

    @Override
    public Space actionSpace() {
      return Box.of(-1, 1);
    }

    @Override
    public double[] reset(long seed) {
      cost = seed >= 1 << 30 && seed % 20 == 0 ? 500 : 1;
      return new double[1];
    }

    @Override
    public Step step(double[] action) {
      return new Step(new double[1], -Math.abs(action[0] - 0.3), true, false, Map.of("cost", cost));
    }
  }

  @Test
  void anEvaluationRemembersTheTraining(@TempDir Path out) {
    EnvSpec repairs = EnvSpec.of("java:" + Repairs.class.getName());
    Validation first =
        Trainer.builder(repairs)
            .strategy("evolution")
            .episodes(400)
            .subjectTo(EpisodeConstraint.parse("sum(cost) <= 2"))
            .out(out)
            .train()
            .validation();
    assertThat(first.assessments().get(0).verdict()).isEqualTo(Verdict.UNCLEAR);
    SavedRun run = SavedRun.open(out);
    assertThat(run.evaluate(repairs, 0, 100, 1, new TrainingListener() {}).toJson())
        .isEqualTo(first.toJson());
    assertThat(
            run.evaluate(repairs, 1_000, 200, 1, new TrainingListener() {}).confirmsConstraints())
        .isFalse();
  }
}

package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.apache.commons.lang3.SerializationUtils;
import org.covertune.Certificate;
import org.covertune.Observation;
import org.covertune.env.EnvException;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Policies;
import org.covertune.train.episode.Seeds;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TrainerTest {
  private final Slider.Factory sliders = new Slider.Factory();

  private static Trainer.Builder mountainCar() {
    return Trainer.builder(EnvSpec.of("mountain-car"));
  }

  @Test
  void thePapersSettingsSolveMountainCarOnNearlyEverySeed() {
    List<TrainingResult> runs =
        LongStream.range(0, 50)
            .mapToObj(seed -> mountainCar().strategy("covering").seed(seed).train())
            .toList();
    assertThat(runs).allMatch(run -> run.episodes() == 110 && run.history().size() == 10);
    assertThat(runs)
        .filteredOn(run -> run.validation().meanReturn() >= 90)
        .hasSizeGreaterThanOrEqualTo(45);
    assertThat(runs)
        .allMatch(
            run ->
                run.certificate()
                    == (run.contradictions().isEmpty() ? Certificate.ESTIMATED : Certificate.VOID));
  }

  @Test
  void aConstraintThatBindsIsMet() {
    Validation validation =
        sliders.trainer().subjectTo(EpisodeConstraint.sum("effort").atMost(1)).train().validation();
    // A steady push of 0.5 is the best that the limit allows.
    assertThat(validation.meanReturn()).isBetween(1.7, 2.0);
    assertThat(validation.meetsConstraints()).isTrue();
  }

  @Test
  void coveringTellsCentralDifferences() {
    EpisodeConstraint effort = EpisodeConstraint.sum("effort").atLeast(1);
    Trainer.Builder trainer = sliders.trainer().subjectTo(effort).strategy("covering").episodes(9);
    Observation seen = trainer.train().history().get(0);
    long seed = sliders.seeds.get(4);
    try (EpisodeWorker worker = trainer.build().job().newWorker()) {
      EpisodeOutcome above =
          worker.run(new EpisodeRequest(new double[] {seen.x()[0], seen.x()[1] + 0.01}, seed));
      EpisodeOutcome below =
          worker.run(new EpisodeRequest(new double[] {seen.x()[0], seen.x()[1] - 0.01}, seed));
      assertThat(seen.evaluation().objective().gradient()[1])
          .isNotZero()
          .isCloseTo((above.episodeReturn() - below.episodeReturn()) / 0.02, within(1e-12));
      assertThat(seen.evaluation().constraints().get(0).gradient()[1])
          .isCloseTo((below.measure(0) - above.measure(0)) / 0.02, within(1e-12));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "evolution", "covering"})
  void theBudgetCountsEveryEpisodeButTheValidation(String strategy) {
    TrainingResult result = sliders.trainer().strategy(strategy).episodes(99).workers(3).train();
    assertThat(result.episodes()).isEqualTo(99);
    assertThat(sliders.seeds).hasSize(109);
    assertThat(sliders.seeds.subList(0, 99)).allMatch(seed -> seed >= 1 << 30);
    assertThat(sliders.seeds.subList(99, 109))
        .containsExactlyInAnyOrderElementsOf(
            LongStream.range(0, 10).map(Seeds::mixed).boxed().toList());
    assertThat(result.certificate()).isEqualTo(Certificate.ESTIMATED);
    assertThat(sliders.open).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"evolution", "covering"})
  void neitherWorkersNorTheValidationChangeThePolicy(String strategy) {
    Trainer.Builder trainer = mountainCar().strategy(strategy).episodes(110).seed(3);
    TrainingResult one = trainer.workers(1).train();
    assertThat(trainer.workers(5).train().toJson()).isEqualTo(one.toJson());
    assertThat(trainer.validationEpisodes(1).train().parameters())
        .containsExactly(one.parameters());
    assertThat(trainer.seed(4).train().history()).isNotEqualTo(one.history());
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "evolution", "covering"})
  void theClosestPolicyIsReturnedAsViolating(String strategy) {
    TrainingResult result =
        sliders
            .trainer()
            .subjectTo(EpisodeConstraint.last("obs[0]").atMost(-10))
            .strategy(strategy)
            .episodes(300)
            .train();
    assertThat(result.feasibleInTraining()).isFalse();
    assertThat(result.validation().meetsConstraints()).isFalse();
    assertThat(result.validation().constraints().get(0).mean()).isLessThan(-3.5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "evolution", "covering"})
  void nanFailsTheTrialWithItsReason(String strategy) {
    sliders.reward = push -> push > 0.8 ? Double.NaN : push;
    TrainingResult result = sliders.trainer().strategy(strategy).episodes(200).train();
    assertThat(result.history())
        .flatMap(seen -> seen.evaluation().failure().stream().toList())
        .isNotEmpty()
        .allMatch(reason -> reason.toString().startsWith("the reward is NaN at step"));
  }

  @Test
  void aFailedValidationEpisodeIsCountedAndSatisfiesNoConstraint() {
    sliders.reward =
        push -> sliders.seeds.get(sliders.seeds.size() - 1) == Seeds.mixed(3) ? Double.NaN : 1;
    Validation validation =
        sliders
            .trainer()
            .subjectTo(EpisodeConstraint.sum("clock").atMost(11))
            .episodes(20)
            .workers(1)
            .train()
            .validation();
    assertThat(validation.failedEpisodes()).isOne();
    assertThat(validation.meanReturn()).isEqualTo(4);
    assertThat(validation.meetsConstraints()).isFalse();
    assertThat(validation.toJson().at("/returns/3").isNull()).isTrue();
  }

  @Test
  void anEndlessEpisodeAsksForATimeLimit() {
    EnvSpec endless = EnvSpec.of("pendulum").withArgs(Map.of("max_episode_steps", "2000000"));
    assertThatIllegalArgumentException()
        .isThrownBy(Trainer.builder(endless).episodes(1)::train)
        .withMessageContaining("max_episode_steps");
  }

  @ParameterizedTest
  @ValueSource(strings = {"evolution", "covering"})
  void trainingStartsFromGivenWeights(String strategy) {
    double[] start = {0.1, 40.2, 0, 0.3, 0};
    TrainingResult result =
        mountainCar()
            .policy(
                (observations, actions) ->
                    Policies.mountainCar().create(observations, actions).withParameters(start))
            .strategy(strategy)
            .episodes(22)
            .train();
    assertThat(result.history().get(0).x()).containsExactly(start);
  }

  @Test
  void manyFailuresInARowStopTheRun() {
    sliders.reward = push -> Double.POSITIVE_INFINITY;
    assertThatIllegalStateException()
        .isThrownBy(sliders.trainer()::train)
        .withMessageContainingAll("in a row", "the reward is Infinity");
    assertThat(sliders.seeds).hasSizeLessThan(Trainer.DEFAULT_EPISODES / 2);
    assertThatIllegalStateException()
        .isThrownBy(sliders.trainer().episodes(10)::train)
        .withMessageContainingAll("Every trial failed", "the reward is Infinity");
  }

  @Test
  void anEnvironmentsExceptionIsNotWrongUsage() {
    sliders.reward =
        push -> {
          if (sliders.seeds.size() > 20) {
            throw new IllegalArgumentException("jammed");
          }
          return push;
        };
    assertThatThrownBy(sliders.trainer().workers(3)::train)
        .isInstanceOf(EnvException.class)
        .hasMessageContaining("jammed");
    assertThat(sliders.open).isEmpty();
  }

  @Test
  void tooSmallABudgetIsRefusedBeforeAnyEpisode() {
    assertThatIllegalArgumentException()
        .isThrownBy(sliders.trainer().strategy("covering").episodes(3)::train)
        .withMessageContaining("at least 9 episodes");
    assertThat(sliders.seeds).isEmpty();
    assertThat(sliders.open).isEmpty();
  }

  @Test
  void aShippedJobGivesTheSameOutcome() {
    EpisodeJob job =
        Trainer.builder(EnvSpec.of("cart-pole"))
            .policy(Policies.mlp(2))
            .subjectTo(EpisodeConstraint.of("steps", Trajectory::length).atMost(9))
            .build()
            .job();
    EpisodeRequest request =
        new EpisodeRequest(new Random(1).doubles(13).toArray(), 5, true, new double[0][]);
    try (EpisodeWorker here = job.newWorker();
        EpisodeWorker there = SerializationUtils.roundtrip(job).newWorker()) {
      assertThat(SerializationUtils.roundtrip(there.run(SerializationUtils.roundtrip(request))))
          .usingRecursiveComparison()
          .isEqualTo(here.run(request));
    }
  }
}

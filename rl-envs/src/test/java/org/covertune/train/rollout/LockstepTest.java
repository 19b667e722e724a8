package org.covertune.train.rollout;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.policy.PolicySpec;
import org.covertune.train.EpisodeConstraint;
import org.covertune.train.EpisodeJob;
import org.covertune.train.EpisodeOutcome;
import org.covertune.train.EpisodeRequest;
import org.covertune.train.EpisodeRunner;
import org.covertune.train.EpisodeWorker;
import org.covertune.train.Trainer;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Signals;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LockstepTest {
  @ParameterizedTest
  @CsvSource({
    "mountain-car,TANH TANH,999,0,1",
    "linear,TANH,150,0.02,2",
    "auto,'',400,0,2",
    "'mlp:3,2',TANH TANH TANH,400,0,3",
    "'mlp:3,5,2',RELU SOFTMAX SIGMOID IDENTITY,400,0,1"
  })
  void lanesGiveTheSameBitsAsSingleEpisodes(
      String policy, String activations, String limit, String goalVelocity, int workers) {
    Trainer.Builder trainer =
        Trainer.builder(
                EnvSpec.of("mountain-car")
                    .withArgs(Map.of("max_episode_steps", limit, "goal_velocity", goalVelocity)))
            .policy(
                activations.isEmpty()
                    ? Policies.parse(policy)
                    : withActivations(policy, activations.split(" ", -1)));
    for (String measure :
        List.of(
            "final(energy)",
            "mean(energy)",
            "sum(effort)",
            "min(obs[0])",
            "max(obs[1])",
            "max(abs(obs[0]))",
            "sum(abs(reward))",
            "sum(steps)")) {
      trainer.subjectTo(EpisodeConstraint.parse(measure + " <= 1"));
    }
    EpisodeJob job = trainer.build().job();
    Random random = new Random(1);
    List<EpisodeRequest> batch = new ArrayList<>();
    for (int seed = 0; seed < 203; seed++) {
      double[] parameters =
          job.policy().tuned().stream()
              .mapToDouble(p -> random.nextDouble(p.lower(), p.upper()))
              .toArray();
      if (seed == 7) {
        Arrays.fill(parameters, 1, parameters.length, Double.NaN);
      }
      batch.add(new EpisodeRequest(parameters, seed, seed == 9, new double[0][]));
    }
    Job plain =
        new Job(
            EnvSource.of(job.environment().orElseThrow()),
            Signals.of(Box.unbounded(2), Box.of(-1, 1)),
            job.policy(),
            new Goal(
                job.constraints().stream().map(each -> Limit.parse(each.expression())).toList()), null);
 try (Worker worker = plain.newWorker();
        EpisodeWorker single = job.newWorker();
        EpisodeRunner runner = EpisodeRunner.local(job, workers)) {
      assertThat(worker.lockstep()).isNotNull();
      List<EpisodeOutcome> expected = batch.stream().map(single::run).toList();
      assertThat(expected).anyMatch(outcome -> outcome.episodeReturn() > 50);
      List<EpisodeOutcome> actual = runner.run(batch);
      assertThat(actual.stream().map(LockstepTest::totals))
          .containsExactlyElementsOf(expected.stream().map(LockstepTest::totals).toList());
      assertThat(actual.get(7).failure()).isPresent();
      assertThat(actual.get(9).trajectory()).isPresent();
    }
  }

  private static PolicySpec withActivations(String policy, String[] activations) {
    return (observations, actions) -> {
      ObjectNode json = Policies.parse(policy).create(observations, actions).toJson();
      for (int l = 0; l < activations.length; l++) {
        json.withObject("/layers/" + l).put("activation", activations[l]);
      }
      return Policy.fromJson(json);
    };
  }

  private static List<Object> totals(EpisodeOutcome outcome) {
    return List.of(
        outcome.episodeReturn(),
        IntStream.range(0, 8).mapToObj(outcome::measure).toList(),
        outcome.steps(),
        outcome.failure());
  }
}

package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Policies;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LockstepTest {
  @ParameterizedTest
  @CsvSource({"mountain-car,999,0,1", "linear,150,0.02,2", "'mlp:3,2',400,0,3"})
  void lanesGiveTheSameBitsAsSingleEpisodes(
      String policy, String limit, String goalVelocity, int workers) {
    Trainer.Builder trainer =
        Trainer.builder(
                EnvSpec.of("mountain-car")
                    .withArgs(Map.of("max_episode_steps", limit, "goal_velocity", goalVelocity)))
            .policy(Policies.parse(policy));
    for (String measure :
        List.of("final(energy)", "mean(energy)", "sum(effort)", "min(obs[0])", "max(obs[1])")) {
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
        parameters[0] = Double.NaN;
      }
      batch.add(new EpisodeRequest(parameters, seed, seed == 9));
    }
    try (EpisodeWorker single = job.newWorker();
        EpisodeRunner runner = EpisodeRunner.local(job, workers)) {
      assertThat(single.lockstep()).isNotNull();
      List<EpisodeOutcome> expected = batch.stream().map(single::run).toList();
      assertThat(expected).anyMatch(outcome -> outcome.episodeReturn() > 50);
      List<EpisodeOutcome> actual = runner.run(batch);
      assertThat(new Batch(0, 0, actual).toJson(5)).isEqualTo(new Batch(0, 0, expected).toJson(5));
      assertThat(actual.get(7).failure()).isPresent();
      assertThat(actual.get(9).trajectory()).isPresent();
    }
  }
}

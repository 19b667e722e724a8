package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.env.TimeLimit;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Seeds;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SeedsTest {
  private static final String LIMIT = "max(load) <= 0.75 in 95% of episodes";

  /** Three quarters of its loads are at most 0.75, but seeds 0 to 99 all draw about 0.73. */
  public static final class Loads implements Env {
    private double load;

    @Override
    public Space observationSpace() {
      return Box.of(0, 1);
    }

    @Override
    public Space actionSpace() {
      return Box.of(0, 1);
    }

    @Override
    public double[] reset(long seed) {
      load = new Random(seed).nextDouble();
      return new double[] {load};
    }

    @Override
    public Step step(double[] action) {
      return new Step(new double[] {load}, -action[0], false, true, Map.of("load", load));
    }
  }

  @Test
  void aJavaEnvironmentAndARigGetSeedsThatDrawApart(@TempDir Path out) {
    EnvSpec loads = EnvSpec.of("java:" + Loads.class.getName());
    EpisodeConstraint limit = EpisodeConstraint.parse(LIMIT);
    Validation trained =
        Trainer.builder(loads)
            .strategy("evolution")
            .episodes(8)
            .subjectTo(limit)
            .out(out)
            .train()
            .validation();
    Validation evaluated =
        SavedRun.open(out).evaluate(loads, 1_000, 100, 1, new TrainingListener() {});
    try (TrainingSession session =
        TrainingSession.builder(Box.of(0, 1), Box.of(0, 1))
            .strategy("evolution")
            .episodes(8)
            .subjectTo(limit)
            .validationEpisodes(100)
            .open()) {
      Rig.finish(session, new Loads());
      for (Validation each :
          List.of(trained, evaluated, session.status().validation().orElseThrow())) {
        assertThat(each.assessments().get(0).verdict()).isEqualTo(Verdict.VIOLATED);
        assertThat(each.assessments().get(0).share()).isCloseTo(0.75, within(0.1));
        assertThat(each.outcomes().get(7).measure(0))
            .isEqualTo(new Random(each.seed(7)).nextDouble());
      }
    }
  }

  @Test
  void aBuiltInTaskKeepsItsSeeds() {
    EnvSpec limited = EnvSpec.of("battery").withArgs(Map.of("max_episode_steps", "2"));
    Validation validation =
        Trainer.builder(() -> new TimeLimit(limited.create(), 1))
            .strategy("evolution")
            .episodes(2)
            .train()
            .validation();
    assertThat(validation.seed(7)).isEqualTo(7);
  }

  @Test
  void mixedSeedsAreDistinctAndNeverThoseOfTraining() {
    long[] seeds = LongStream.range(0, 200_000).map(Seeds::mixed).distinct().toArray();
    assertThat(seeds).hasSize(200_000);
    assertThat(LongStream.of(seeds).max().orElseThrow()).isLessThan(Request.FIRST_SEED);
    assertThat(Seeds.mixed(Request.FIRST_SEED + 3))
        .isBetween(Request.FIRST_SEED, (long) Integer.MAX_VALUE);
  }
}

package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FrontTest {
  private static final int HOURS = 6;
  private static final EnvSpec BATTERY =
      EnvSpec.of("battery").withArgs(Map.of("max_episode_steps", Integer.toString(HOURS)));
  private static final EpisodeConstraint.Measure ENERGY = EpisodeConstraint.sum("energy");

  private static Trainer.Builder trainer(String strategy, int episodes) {
    return Trainer.builder(BATTERY)
        .policy(Policies.linear())
        .strategy(strategy)
        .episodes(episodes)
        .validationEpisodes(200);
  }

  /** The best return at a mean cost: cover each hour's demand down to one level. */
  private static double ceiling(double cost) {
    double[] demands = new double[200 * HOURS];
    try (Env env = BATTERY.create()) {
      Arrays.setAll(
          demands,
          i -> i % HOURS == 0 ? env.reset(i / HOURS)[0] : env.step(new double[1]).observation(0));
    }
    double level =
        IntStream.rangeClosed(0, 1_000)
            .mapToDouble(i -> i / 1e3)
            .filter(
                each -> Arrays.stream(demands).map(d -> Math.max(0, d - each)).sum() / 200 <= cost)
            .findFirst()
            .orElseThrow();
    return -10 * Arrays.stream(demands).map(d -> Math.pow(Math.min(d, level), 2)).sum() / 200;
  }

  @ParameterizedTest
  @CsvSource({"auto,60,0.1", "evolution,3000,0.2"})
  void aFrontSpansTheTradeOffNearItsCeiling(String strategy, int episodes, double slack) {
    Front front = trainer(strategy, episodes).front(ENERGY);
    double range = -ceiling(0);
    assertThat(front.status().episodes()).isEqualTo(episodes);
    assertThat(front.points()).hasSizeBetween(5, 15);
    assertThat(front.points().stream().map(Front.Point::cost).toList()).isSorted();
    assertThat(front.points().get(0).validation().meanReturn()).isLessThan(-0.3 * range);
    assertThat(front.best().validation().meanReturn()).isGreaterThan(-0.02 * range);
    for (Front.Point point : front.points()) {
      assertThat(ceiling(point.cost()) - point.validation().meanReturn())
          .isBetween(-0.01 * range, slack * range);
    }
  }

  @Test
  void aFrontKeepsItsConstraints() {
    Front front =
        trainer("auto", 60).subjectTo(EpisodeConstraint.parse("max(energy) <= 0.3")).front(ENERGY);
    assertThat(front.points())
        .hasSizeGreaterThanOrEqualTo(5)
        .allMatch(point -> point.validation().meetsConstraints());
  }

  @ParameterizedTest
  @CsvSource({"auto,24", "evolution,300"})
  void aStoppedFrontResumesToTheSameFiles(String strategy, int episodes, @TempDir Path out) {
    TrainingListener stop =
        new TrainingListener() {
          @Override
          public void trained(int done, int budget, Optional<Candidate> best) {
            if (done > 0.6 * budget) {
              throw new IllegalStateException("stopped");
            }
          }
        };
    assertThatIllegalStateException()
        .isThrownBy(() -> trainer(strategy, episodes).out(out).listener(stop).front(ENERGY));
    Front resumed = trainer(strategy, episodes).out(out).workers(1).front(ENERGY);
    List<Front.Point> whole = trainer(strategy, episodes).workers(2).front(ENERGY).points();
    assertThat(resumed.points()).hasSameSizeAs(whole);
    for (int i = 0; i < whole.size(); i++) {
      SavedRun saved = SavedRun.open(out.resolve("policy-" + (i + 1) + ".zip"));
      assertThat(saved.evaluate(BATTERY, 0, 200, 1, new TrainingListener() {}).toJson())
          .isEqualTo(whole.get(i).validation().toJson());
    }
    assertThat(Policy.load(out.resolve("policy.zip")).parameters())
        .isEqualTo(resumed.best().policy().parameters());
    assertThatIllegalArgumentException()
        .isThrownBy(trainer(strategy, episodes).out(out)::train)
        .withMessageContaining("cost is");
    assertThat(trainer(strategy, episodes + 20).out(out).front(ENERGY).status().episodes())
        .isEqualTo(episodes + 20);
  }

  /** Its generator is unknown, so it is validated on the seeds that a rig gets. */
  private record UsersOwn(Env env) implements Env {
    @Override
    public Space observationSpace() {
      return env.observationSpace();
    }

    @Override
    public Space actionSpace() {
      return env.actionSpace();
    }

    @Override
    public double[] reset(long seed) {
      return env.reset(seed);
    }

    @Override
    public Step step(double[] action) {
      return env.step(action);
    }
  }

  @Test
  void toldEpisodesGiveTheSameFront() {
    try (Env env = BATTERY.create();
        TrainingSession session =
            TrainingSession.builder(env.observationSpace(), env.actionSpace())
                .policy(Policies.linear())
                .strategy("evolution")
                .front(ENERGY)
                .episodes(200)
                .open()) {
      assertThat(session.status().front()).isEmpty();
      Rig.finish(session, env);
      assertThat(session.status().episodes()).isEqualTo(200);
      assertThat(session.status().front().orElseThrow().toJson().get("front"))
          .isEqualTo(
              Trainer.builder(() -> new UsersOwn(BATTERY.create()))
                  .policy(Policies.linear())
                  .strategy("evolution")
                  .episodes(200)
                  .validationEpisodes(20)
                  .front(ENERGY)
                  .toJson()
                  .get("front"));
    }
  }

  @Test
  void totalsAloneGiveAFrontWhoeverReopensTheRun(@TempDir Path out) {
    TrainingSession.Builder builder =
        TrainingSession.builder(Box.of(0, 1), Box.of(0, 1))
            .front(ENERGY)
            .episodes(120)
            .validationEpisodes(2);
    try (TrainingSession whole = builder.open()) {
      while (tellTotals(whole)) {
        try (TrainingSession reopened = builder.out(out).open()) {
          assertThat(tellTotals(reopened)).isTrue();
        }
      }
      assertThat(whole.status().searchNote().orElseThrow()).contains("without their steps");
      assertThat(
              TrainingStatus.read(out).front().orElseThrow().points().stream()
                  .map(Front.Point::cost))
          .hasSizeGreaterThanOrEqualTo(5)
          .containsExactlyElementsOf(
              whole.status().front().orElseThrow().points().stream()
                  .map(Front.Point::cost)
                  .toList());
    }
  }

  private static boolean tellTotals(TrainingSession session) {
    List<AskedEpisode> round = session.ask(1_000);
    for (AskedEpisode asked : round) {
      double energy = asked.policy().actor().act(new double[] {0.2})[0];
      session.tell(ToldEpisode.totals(asked.number(), Math.sqrt(energy), energy));
    }
    return !round.isEmpty();
  }

  @Test
  void coveringFindsNoFront() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> trainer("covering", 50).front(ENERGY))
        .withMessageContaining("For a front");
  }
}

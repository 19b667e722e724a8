package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.covertune.Observation;
import org.covertune.Status;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Policies;
import org.covertune.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResumeTest {
  @TempDir Path out;
  private final Slider.Factory sliders = new Slider.Factory();

  private Trainer.Builder stored() {
    return sliders.trainer().out(out);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "evolution", "covering"})
  void anInterruptedRunEndsAsAnUninterruptedOneAndRepeatsNoEpisode(String strategy) {
    sliders.reward = push -> push > 0.9 ? Double.NaN : push;
    EpisodeConstraint effort = EpisodeConstraint.sum("effort").atMost(1);
    TrainingResult whole =
        sliders.trainer().subjectTo(effort).strategy(strategy).episodes(204).train();
    sliders.seeds.clear();
    Trainer.Builder trainer = stored().subjectTo(effort).strategy(strategy).episodes(204);
    for (int stop : new int[] {1, 100}) {
      TrainingListener interrupter =
          new TrainingListener() {
            @Override
            public void trained(int episodes, int budget, Optional<Candidate> best) {
              if (episodes >= stop) {
                Thread.currentThread().interrupt();
              }
            }
          };
      assertThatThrownBy(trainer.listener(interrupter)::train)
          .isInstanceOf(CancellationException.class);
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThat(trainer.listener(new TrainingListener() {}).train().toJson())
        .isEqualTo(whole.toJson());
    assertThat(sliders.seeds).hasSize(214);
    try (Study study = Study.read(out.resolve("study.db"))) {
      assertThat(study.history().stream().map(Observation::evaluation))
          .containsExactlyElementsOf(
              whole.history().stream().map(Observation::evaluation).toList());
      assertThat(study.result().status()).isNotEqualTo(Status.RUNNING);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 6, 41})
  void episodesThatFinishedInsideARoundAreCountedAndNotRunAgain(int finished) {
    TrainingResult whole = sliders.trainer().episodes(200).train();
    sliders.seeds.clear();
    sliders.reward =
        push -> {
          if (sliders.seeds.size() > finished) {
            Thread.currentThread().interrupt();
          }
          return push;
        };
    List<Integer> counts = new ArrayList<>();
    TrainingListener counter =
        new TrainingListener() {
          @Override
          public void trained(int episodes, int budget, Optional<Candidate> best) {
            counts.add(episodes);
          }
        };
    assertThatThrownBy(stored().episodes(200).workers(1).listener(counter)::train)
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(counts).endsWith(TrainingStatus.read(out).episodes()).endsWith(finished);
    assertThat(out.toFile().list()).containsExactly("study.db");

    sliders.seeds.clear();
    sliders.reward = push -> push;
    assertThat(stored().train().toJson()).isEqualTo(whole.toJson());
    assertThat(sliders.seeds).hasSize(200 - finished + 10);
  }

  @Test
  void aSignalThatIsMissedLateCostsNoEpisode() {
    EpisodeConstraint late =
        EpisodeConstraint.of(
                "late", episode -> episode.signal(sliders.seeds.size() > 100 ? "gone" : "clock")[0])
            .atMost(9);
    assertThatIllegalArgumentException()
        .isThrownBy(stored().subjectTo(late).episodes(200).workers(1)::train);
    assertThat(TrainingStatus.read(out).episodes()).isEqualTo(100);
  }

  @Test
  void aFinishedRunContinuesWithALargerBudgetAndKeepsIt() {
    TrainingResult first = stored().episodes(50).train();
    TrainingResult second = stored().episodes(120).train();
    assertThat(second.history()).containsAll(first.history());
    assertThat(sliders.seeds).hasSize(120 + 2 * 10);
    assertThat(stored().train().toJson()).isEqualTo(second.toJson());
    assertThatIllegalArgumentException()
        .isThrownBy(stored().episodes(50)::train)
        .withMessageContaining("already used 120 episodes");
  }

  @Test
  void anotherRunIsRefusedByWhatDiffers() throws IOException {
    stored().episodes(20).train();
    byte[] before = Files.readAllBytes(out.resolve("study.db"));
    Map<String, UnaryOperator<Trainer.Builder>> changes =
        Map.of(
            "environment", trainer -> Trainer.builder(EnvSpec.of("pendulum")).out(out),
            "policy", trainer -> trainer.policy(Policies.mlp(2)),
            "constraints", trainer -> trainer.subjectTo(EpisodeConstraint.sum("effort").atMost(1)),
            "seed", trainer -> trainer.seed(1),
            "strategy", trainer -> trainer.strategy("covering"),
            "batch size", trainer -> trainer.batchSize(99));
    changes.forEach(
        (field, change) ->
            assertThatIllegalArgumentException()
                .isThrownBy(change.apply(stored())::train)
                .withMessageContaining("another run: " + field + " is"));
    assertThat(out.resolve("study.db")).hasBinaryContent(before);
  }

  @Test
  void aMistypedSignalLeavesNothingInTheWay() {
    assertThatIllegalArgumentException()
        .isThrownBy(stored().subjectTo(EpisodeConstraint.sum("clok").atMost(1))::train);
    assertThat(out).isEmptyDirectory();
  }

  @Test
  void someoneElsesPolicyIsNotOverwritten() throws IOException {
    Path theirs = Files.writeString(out.resolve("policy.zip"), "theirs");
    assertThatIllegalArgumentException()
        .isThrownBy(stored()::train)
        .withMessageContaining("would overwrite");
    assertThat(theirs).hasContent("theirs");
  }

  @Test
  void aRunThatBeganWithALinearPolicyGoesOnWithIt(@TempDir Path out) {
    Supplier<Trainer.Builder> trainer =
        () -> Trainer.builder(EnvSpec.of("pendulum")).strategy("evolution").out(out);
    trainer.get().policy(Policies.linear()).episodes(20).train();
    TrainingResult longer = trainer.get().episodes(1_000).train();
    assertThat(longer.policy().name()).isEqualTo("linear");
    assertThat(longer.episodes()).isEqualTo(1_000);
  }
}

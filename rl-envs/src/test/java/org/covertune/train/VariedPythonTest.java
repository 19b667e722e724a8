package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Python;
import org.covertune.env.check.EnvCheck;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Training on the environments of {@code varied_envs.py}. */
class VariedPythonTest {
  private final List<String> notes = new ArrayList<>();
  private final TrainingListener listener =
      new TrainingListener() {
        @Override
        public void note(String message) {
          notes.add(message);
        }
      };

  @BeforeEach
  void needsGymnasium() {
    Python.require("gymnasium");
  }

  private static EnvSpec spec(String name) {
    return EnvSpec.of("py:" + Python.script("varied_envs.py") + ":" + name);
  }

  private Trainer.Builder trainer(EnvSpec spec) {
    return Trainer.builder(spec)
        .strategy("evolution")
        .episodes(60)
        .validationEpisodes(20)
        .workers(1)
        .listener(listener);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void actionsAndEffortAreThoseThatTheEnvironmentReceived(boolean isNoisy) {
    EpisodeJob job =
        trainer(spec("Everything"))
            .subjectTo(EpisodeConstraint.sum("effort").atMost(1))
            .subjectTo(EpisodeConstraint.sum("squares").atMost(1))
            .build()
            .job();
    Random random = new Random(1);
    try (EpisodeWorker worker = job.newWorker()) {
      for (int seed = 0; seed < 10; seed++) {
        double[] parameters = random.doubles(job.policy().tuned().size(), -1, 1).toArray();
        // Noise takes an episode through Java, step by step.
        double[][] noise = new double[isNoisy ? 1 : 0][14];
        EpisodeOutcome outcome = worker.run(new EpisodeRequest(parameters, seed, true, noise));
        assertThat(outcome.measure(0)).isCloseTo(outcome.measure(1), within(1e-12));
        Trajectory steps = outcome.trajectory().orElseThrow();
        for (int t = 0; t < 5; t++) {
          for (int i = 0; i < 9; i++) {
            assertThat(steps.action(t)[i])
                .isEqualTo(steps.signal("got[" + i + "]")[t], within(0.0));
          }
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"info", "parts", "observation", "method"})
  void aMaskedChoiceIsNeverTaken(String where, @TempDir Path out) {
    EnvSpec spec = spec("Machines").withArgs(Map.of("where", where));
    Validation validation = trainer(spec).episodes(600).out(out).train().validation();
    // The best allowed machine pays 8/3 a step, and the second best 4/3.
    assertThat(validation.meanReturn()).isGreaterThan(12.5);
    assertThat(notes).isEmpty();
    assertThat(SavedRun.open(out).evaluate(spec, 0, 20, 1, listener).meanReturn())
        .isEqualTo(validation.meanReturn());
    assertThat(EnvCheck.run(spec::create).problems()).isEmpty();
  }

  @Test
  void theMasksOfADictFollowTheOrderOfItsSpace() {
    try (Env env = spec("MaskedParts").create()) {
      env.reset(0);
      assertThat(env.actionMask().orElseThrow()).containsExactly(true, false, false, false, true);
    }
  }

  @Test
  void aMaskOfAnotherSizeIsPointedOut() {
    trainer(spec("Machines").withArgs(Map.of("where", "short"))).build().job();
    assertThat(notes).singleElement().asString().contains("2 numbers", "3 choices");
  }

  @Test
  void partsThatAreNoNumbersAreLeftOutWithANote() {
    trainer(spec("Labelled")).train();
    assertThat(notes)
        .singleElement()
        .asString()
        .contains("['level'][0] (Text)", "['jobs'] (Sequence)");
    try (Env env = spec("Labelled").create()) {
      env.reset(0);
      assertThat(env.step(new double[1]).observation()).containsExactly(0.2f);
    }
    assertThatIllegalArgumentException()
        .isThrownBy(spec("OnlyText")::create)
        .withMessageContaining("holds no numbers");
  }

  @Test
  void aVectorRewardNeedsAnObjective() {
    Trainer.Builder trainer = trainer(spec("TwoRewards"));
    assertThatIllegalArgumentException()
        .isThrownBy(trainer::train)
        .withMessageContaining("--objective 'reward[0]'");
    assertThat(trainer.objective("reward[0]").train().validation().meanReturn())
        .isBetween(4.5, 5.0);
  }

  @Test
  void globalGeneratorsGiveOneResultForAnyWorkers() {
    assertThat(trainer(spec("GlobalDice")).train().toJson())
        .isEqualTo(trainer(spec("GlobalDice")).workers(2).train().toJson());
    assertThat(notes).isEmpty();
  }

  @Test
  void anEnvironmentThatDoesNotRepeatIsWarnedOf() {
    trainer(spec("OwnDice")).train();
    assertThat(notes).singleElement().asString().contains("not repeatable");
  }

  @Test
  void runningStatisticsAreRefusedAndFrozenOnesAreNoted() {
    for (String name : List.of("normalized", "normalized_rewards")) {
      assertThatIllegalArgumentException()
          .isThrownBy(EnvSpec.of("py:" + Python.script("wrapped_envs.py") + ":" + name)::create)
          .withMessageContainingAll("Normalize", "Remove the wrapper");
    }
    trainer(EnvSpec.of("py:" + Python.script("wrapped_envs.py") + ":frozen")).train();
    assertThat(notes)
        .anyMatch(note -> note.contains("NormalizeObservation") && note.contains("will lack"));
  }
}

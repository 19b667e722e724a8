package org.covertune.env.gymnasium;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.covertune.env.gymnasium.OddEnvs.STEADY;
import static org.covertune.env.gymnasium.OddEnvs.UNLUCKY;
import static org.covertune.env.gymnasium.OddEnvs.faulty;
import static org.covertune.env.gymnasium.OddEnvs.spec;
import static org.covertune.env.gymnasium.OddEnvs.start;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.DensePolicy.Layer;
import org.covertune.env.DensePolicy.Scaling;
import org.covertune.env.Discrete;
import org.covertune.env.Env;
import org.covertune.env.EnvException;
import org.covertune.env.EnvSpec;
import org.covertune.env.Episode;
import org.covertune.env.EpisodeEnv;
import org.covertune.env.Python;
import org.covertune.env.Step;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PythonEnvTest {
  @BeforeEach
  void needsGymnasium() {
    Python.require("gymnasium");
  }

  @Test
  void copesWithPrintsNumpyScalarsAndOtherThingsInInfo() {
    try (Env env = spec("Untidy").create()) {
      assertThat(env.reset(5)).containsExactly(5, 0);
      Step step = env.step(new double[] {0});
      assertThat(step.observation()).containsExactly(5, 1);
      assertThat(step.reward()).isEqualTo(0.25);
      assertThat(step.info())
          .isEqualTo(
              Map.of(
                  "float32",
                  0.5,
                  "int64",
                  2.0,
                  "flag",
                  1.0,
                  "single",
                  3.0,
                  "7",
                  7.0,
                  "vector[0]",
                  4.0,
                  "vector[1]",
                  5.0,
                  "list[0]",
                  6.0,
                  "list[1]",
                  1.0));
    }
  }

  @Test
  void speaksTheOldApi() {
    try (Env env = spec("OldApi").create()) {
      double[] start = env.reset(5);
      assertThat(start[0]).isEqualTo(5);
      Step done = env.step(new double[] {1});
      assertThat(List.of(done.terminated(), done.truncated())).containsExactly(true, false);
      assertThat(env.reset(5)).containsExactly(start);
      env.step(new double[] {0});
      Step cut = env.step(new double[] {0});
      assertThat(List.of(cut.terminated(), cut.truncated())).containsExactly(false, true);
    }
  }

  @Test
  void takesTheCostOfSixValuesAsASignal() {
    try (EpisodeEnv env = start(spec("Safety"))) {
      assertThat(env.runEpisode(STEADY, 0, 100, false).steps())
          .hasSize(3)
          .allSatisfy(step -> assertThat(step.info()).isEqualTo(Map.of("cost", 1.5, "other", 2.0)));
    }
  }

  @Test
  void flattensNestedSpacesAsGymnasiumDoes() {
    try (Env env = spec("Nested").create()) {
      assertThat(env.actionSpace()).isEqualTo(new Discrete(3, -1));
      assertThat(env.observationSpace().flatSize()).isEqualTo(15);
      env.reset(1);
      for (int action = -1; action <= 1; action++) {
        Step step = env.step(new double[] {action});
        assertThat(step.reward()).isEqualTo(action);
        assertThat(step.info()).hasSize(15);
        step.info()
            .forEach((i, x) -> assertThat(step.observation(Integer.parseInt(i))).isEqualTo(x));
      }
    }
  }

  @Test
  void runsEveryActivationAndClipsTheAction() {
    try (EpisodeEnv env = start(spec("Counter"))) {
      Map<Activation, Double> firstOutputs =
          Map.of(
              Activation.IDENTITY,
              -1.5,
              Activation.TANH,
              Math.tanh(-1.5),
              Activation.RELU,
              0.0,
              Activation.SIGMOID,
              1 / (1 + Math.exp(1.5)),
              Activation.SOFTMAX,
              1 / (1 + Math.exp(2.5)));
      for (Activation activation : Activation.values()) {
        // The observation (4, 0) scales to (1, 2), and the first layer's sums are (-1.5, 1).
        DensePolicy policy =
            new DensePolicy(
                new Scaling(new double[] {0.5, 1}, new double[] {-1, 2}),
                List.of(
                    new Layer(new double[] {1, -1, 0, 0.5}, new double[] {-0.5, 0}, activation),
                    new Layer(new double[] {1, 0}, new double[1], Activation.IDENTITY)),
                new Scaling(new double[] {0.9}, new double[] {0.1}));
        assertThat(env.runEpisode(policy, 4, 1, false).action(0)[0])
            .isCloseTo(Math.max(-1, 0.9 * firstOutputs.get(activation) + 0.1), within(1e-14));
      }
    }
  }

  @Test
  void choosesTheFirstLargestScore() {
    Layer scores = new Layer(new double[45], new double[] {0, 2, 2}, Activation.IDENTITY);
    DensePolicy policy =
        new DensePolicy(Scaling.identity(15), List.of(scores), Scaling.identity(3));
    try (EpisodeEnv env = start(spec("Nested"))) {
      Episode capped = env.runEpisode(policy, 0, 4, false);
      assertThat(capped.steps()).hasSize(4).noneMatch(Step::isLast);
      assertThat(capped.action(3)).containsExactly(0);
      assertThatIllegalArgumentException()
          .isThrownBy(() -> env.runEpisode(STEADY, 0, 4, false))
          .withMessageContaining("needs 15 and 3");
    }
  }

  @Test
  void scalingAnInfiniteOutputLeavesTheOthersAlone() {
    double[] bias = {0, Double.POSITIVE_INFINITY, 2};
    DensePolicy policy =
        new DensePolicy(
            Scaling.identity(15),
            List.of(new Layer(new double[45], bias, Activation.IDENTITY)),
            new Scaling(new double[] {2, -2, 2}, new double[3]));
    try (EpisodeEnv env = start(spec("Nested"))) {
      Episode episode = env.runEpisode(policy, 0, 1, false);
      assertThat(episode.failure()).isEmpty();
      assertThat(episode.action(0)).containsExactly(1);
    }
  }

  @Test
  void aWholeEpisodeEqualsItsStepsInMujoco() {
    Python.require("gymnasium.envs.mujoco");
    double[] weights = new double[16];
    Arrays.setAll(weights, Math::sin);
    Layer layer = new Layer(weights, new double[2], Activation.TANH);
    DensePolicy policy = new DensePolicy(Scaling.identity(8), List.of(layer), Scaling.identity(2));
    EnvSpec swimmer = EnvSpec.of("gym:Swimmer-v5").withArgs(Map.of("max_episode_steps", "30"));
    try (EpisodeEnv env = start(swimmer)) {
      assertThat(env.actionSpace()).isEqualTo(Box.of(-1, 1, 2));
      Episode episode = env.runEpisode(policy, -1, 1000, true);
      assertThat(episode.steps()).hasSize(30);
      assertThat(env.reset(-1)).containsExactly(episode.start());
      for (int i = 0; i < 30; i++) {
        assertThat(env.step(episode.action(i)))
            .usingRecursiveComparison()
            .isEqualTo(episode.steps().get(i));
      }
    }
  }

  @Test
  void aGroupEqualsItsEpisodesAndAnErrorLeavesNoAnswerBehind() {
    try (EpisodeEnv env = start(faulty("raise"))) {
      EpisodeEnv.Call brief = new EpisodeEnv.Call(STEADY, 0, 1, true);
      EpisodeEnv.Call longer = new EpisodeEnv.Call(STEADY, 1, 3, false);
      EpisodeEnv.Call unlucky = new EpisodeEnv.Call(STEADY, UNLUCKY, 100, false);
      assertThatThrownBy(() -> env.runEpisodes(List.of(brief, unlucky, brief)))
          .hasMessageContaining("the boiler burst");
      assertThat(env.runEpisodes(List.of(longer, brief)))
          .usingRecursiveComparison()
          .isEqualTo(
              List.of(env.runEpisode(STEADY, 1, 3, false), env.runEpisode(STEADY, 0, 1, true)));
    }
  }

  @Test
  void keepsARegisteredTimeLimit() {
    try (EpisodeEnv env = start(EnvSpec.of("gym:MountainCarContinuous-v0"))) {
      List<Step> steps = env.runEpisode(STEADY, 0, 5000, false).steps();
      assertThat(steps).hasSize(999);
      assertThat(steps.get(998).truncated()).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"reward", "observation"})
  void aNanFailsOnlyItsEpisode(String fault) {
    try (EpisodeEnv env = start(faulty(fault))) {
      assertThat(env.runEpisode(STEADY, UNLUCKY, 100, false).failure())
          .hasValue("the " + fault + " was not finite at step 2");
      assertThat(env.runEpisode(STEADY, 0, 100, false).failure()).isEmpty();
      env.reset(UNLUCKY);
      assertThat(env.step(new double[1]).isFinite()).isTrue();
      assertThat(env.step(new double[1]).isFinite()).isFalse();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          raise     | (?s).*odd_envs.py", line \\d+, in step.*RuntimeError: the boiler burst
          exit      | (?s).*in step.*SystemExit: 3
          size      | .*5 numbers for a Box of 2.*
          no reward | The reward must be a number or a vector, but is None
          nothing   | step must return .* but returned None
          """)
  void reportsAnErrorAndGoesOn(String fault, String pattern) {
    try (EpisodeEnv env = start(faulty(fault))) {
      assertThatThrownBy(() -> env.runEpisode(STEADY, UNLUCKY, 100, false))
          .isInstanceOf(EnvException.class)
          .hasMessageMatching(pattern)
          .hasMessageNotContaining("covertune_bridge");
      assertThat(env.reset(1)).containsExactly(1, 0);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          needs_package     | needs the module 'no_such_simulator'
          Countr            | It defines: Counter, Hostile, Untidy
          Faulty            | missing a required argument: 'fault'
          with_text_actions | cannot act in Text
          gym:Pendulom-v1   | Did you mean: `Pendulum`?
          """)
  void explainsWrongInput(String name, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy((name.startsWith("gym:") ? EnvSpec.of(name) : spec(name))::create)
        .withMessageContaining(message);
  }

  @Test
  void passesTypedArgumentsAndCloses(@TempDir Path dir) throws IOException {
    Path file = dir.resolve("closed at last.txt");
    spec("Closing")
        .withArgs(
            Map.of(
                "path", file.toString(),
                "count", "3",
                "ratio", "1e-3",
                "flag", "False",
                "items", "[1, true]"))
        .create()
        .close();
    assertThat(Files.readString(file)).isEqualTo("(3, 0.001, False, [1, True])");
  }
}

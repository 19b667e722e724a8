package org.covertune.env.classic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Python;
import org.covertune.env.Reporting;
import org.covertune.env.Step;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClassicEnvTest {
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mountain-car",
        "mountain-car-discrete",
        "pendulum",
        "cart-pole",
        "acrobot",
        "battery"
      })
  void declaresTheSignalsThatItReports(String name) {
    try (Env env = EnvSpec.of(name).create()) {
      env.reset(0);
      assertThat(Reporting.infoKeys(env)).hasValue(env.step(new double[1]).info().keySet());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          mountain-car          | MountainCarContinuous-v0 | {}
          mountain-car-discrete | MountainCar-v0           | {}
          pendulum              | Pendulum-v1              | {}
          cart-pole             | CartPole-v1              | {}
          acrobot               | Acrobot-v1               | {}
          mountain-car          | MountainCarContinuous-v0 | {"goal_velocity": 0.05, "max_episode_steps": 150}
          pendulum              | Pendulum-v1              | {"g": 1.62, "max_episode_steps": 20}
          cart-pole             | CartPole-v1              | {"sutton_barto_reward": true}
          """)
  void matchesGymnasiumStepByStep(String name, String id, String args) throws IOException {
    Python.require("gymnasium");
    JsonNode reference = reference(id, args);
    Map<String, String> texts = new HashMap<>();
    JSON.readTree(args).forEachEntry((key, value) -> texts.put(key, value.asText()));
    Env env = EnvSpec.of(name).withArgs(texts).create();
    assertThat(env.observationSpace())
        .isEqualTo(Box.of(array(reference.get("low")), array(reference.get("high"))));
    assertThat(reference.get("episodes")).hasSize(20);
    for (JsonNode episode : reference.get("episodes")) {
      assertEqualAsFloats(env.reset(episode.get("seed").asLong()), array(episode.get("start")));
      for (JsonNode expected : episode.get("steps")) {
        if (env instanceof Acrobot chaotic) {
          double[] state = array(expected.get("state"));
          chaotic.state = new Acrobot.Joints(state[0], state[1], state[2], state[3]);
        }
        Step step = env.step(array(expected.get("action")));
        assertEqualAsFloats(step.observation(), array(expected.get("observation")));
        assertThat(step.reward()).isCloseTo(expected.get("reward").asDouble(), within(1e-6));
        assertThat(step.terminated()).isEqualTo(expected.get("terminated").asBoolean());
        assertThat(step.truncated()).isEqualTo(expected.get("truncated").asBoolean());
      }
    }
  }

  @Test
  void drawsNumpysNumbers() {
    // numpy.random.default_rng(42).random(2)
    NumpyRandom random = new NumpyRandom(42);
    assertThat(random.uniform(0, 1)).isEqualTo(0.7739560485559633);
    assertThat(random.uniform(0, 1)).isEqualTo(0.4388784397520523);
  }

  @Test
  void mountainCarReportsItsEnergy() {
    Env car = EnvSpec.of("mountain-car").create();
    car.reset(0);
    Step step = car.step(new double[] {1});
    double height = 0.45 * Math.sin(3 * step.observation(0)) + 0.55;
    assertThat(step.info().get("energy"))
        .isCloseTo(9.8 * height + Math.pow(step.observation(1), 2) / 2, within(1e-12));
    assertThat(MountainCar.GOAL_ENERGY).isCloseTo(9.69294, within(1e-5));
  }

  @Test
  void refusesAStepBeforeAResetAndAnActionOutsideItsChoices() {
    Env env = EnvSpec.of("cart-pole").create();
    assertThatIllegalStateException().isThrownBy(() -> env.step(new double[] {0}));
    env.reset(0);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> env.step(new double[] {0.5}))
        .withMessage("[0.5] is not an action of Discrete(2)");
  }

  /** Allows one float32 rounding of a number of size 1, or of the number if it is larger. */
  private static void assertEqualAsFloats(double[] actual, double[] expected) {
    assertThat(actual.length).isEqualTo(expected.length);
    for (int i = 0; i < actual.length; i++) {
      double ulp = Math.ulp((float) Math.max(1, Math.abs(expected[i])));
      assertThat(actual[i]).isCloseTo(expected[i], within(ulp));
    }
  }

  private static JsonNode reference(String id, String args) throws IOException {
    Process python =
        new ProcessBuilder(
                Python.COMMAND, Python.script("classic_reference.py").toString(), id, args)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    return JSON.readTree(python.getInputStream());
  }

  private static double[] array(JsonNode json) {
    return json.valueStream().mapToDouble(JsonNode::asDouble).toArray();
  }
}

package org.covertune.env.gymnasium;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Python;
import org.covertune.env.Step;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A registered environment behaves as under {@code gymnasium.make}, in old versions too. */
class RegisteredEnvTest {
  private static final Path SCRIPT = Python.script("wrapped_envs.py");

  @TempDir Path folder;

  /** The interpreter runs through a script that lets it import the test's ids. */
  private EnvSpec spec(String python, String id, int limit) throws IOException {
    Python.requireTool(python, "-c", "import gymnasium");
    Path launcher = folder.resolve("python");
    Files.writeString(
        launcher,
        "#!/bin/sh\nPYTHONDONTWRITEBYTECODE=1 PYTHONPATH='%s' exec '%s' \"$@\"\n"
            .formatted(SCRIPT.getParent(), python));
    assertThat(launcher.toFile().setExecutable(true)).isTrue();
    return limited(EnvSpec.of("gym:wrapped_envs:" + id).withPython(launcher.toString()), limit);
  }

  private static EnvSpec limited(EnvSpec spec, int limit) {
    return limit == 0 ? spec : spec.withArgs(Map.of("max_episode_steps", Integer.toString(limit)));
  }

  private static double[][] play(EnvSpec spec) {
    List<double[]> steps = new ArrayList<>();
    try (Env env = spec.create()) {
      for (int seed = 1; seed <= 2; seed++) {
        steps.add(env.reset(seed));
        Step step;
        int count = 0;
        do {
          step = env.step(new double[] {++count % 2});
          DoubleStream rest =
              DoubleStream.of(step.reward(), step.terminated() ? 1 : 0, step.truncated() ? 1 : 0);
          steps.add(DoubleStream.concat(Arrays.stream(step.observation()), rest).toArray());
        } while (!step.isLast());
      }
    }
    return steps.toArray(double[][]::new);
  }

  private static double[][] plainLoop(String python, String id, int limit) throws Exception {
    return new ObjectMapper()
        .readValue(
            Python.output(python, SCRIPT.toString(), id, Integer.toString(limit)),
            double[][].class);
  }

  @ParameterizedTest
  @CsvSource({
    "false,CartPole-v1,0",
    "false,Pendulum-v1,230",
    "false,Skipped-v0,0",
    "false,Skipped-v0,30",
    "false,Fined-v0,0",
    "true,Clock-v0,0",
    "true,CartPole-v1,0",
    "true,Pendulum-v1,230",
    "true,Skipped-v0,0",
    "true,Skipped-v0,30",
    "true,Fined-v0,0"
  })
  void eachStepEqualsThatOfAPlainLoop(boolean isOld, String id, int limit) throws Exception {
    String python = isOld ? Python.OLD : Python.COMMAND;
    assertThat(play(spec(python, id, limit))).isEqualTo(plainLoop(python, id, limit));
  }

  @Test
  void aLimitReplacesTheOneInsideAFactorysEnvironment() throws Exception {
    Python.require("gymnasium");
    assertThat(play(limited(EnvSpec.of("py:" + SCRIPT + ":skipped"), 30)))
        .isEqualTo(plainLoop(Python.COMMAND, "Skipped-v0", 30));
  }

  @ParameterizedTest
  @CsvSource({"FourValues-v0,returns four values", "Unseeded-v0,reset without a seed"})
  void theOldApiIsRefusedWithTheMend(String id, String symptom) throws IOException {
    EnvSpec spec = spec(Python.COMMAND, id, 0);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> play(spec))
        .withMessageContainingAll(symptom, "terminated, truncated, info");
  }

  @Test
  void sixValuesPassTheTimeLimit() throws IOException {
    assertThat(play(spec(Python.COMMAND, "SixValues-v0", 0))).hasNumberOfRows(8);
  }
}

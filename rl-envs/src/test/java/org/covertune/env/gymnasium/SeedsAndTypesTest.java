package org.covertune.env.gymnasium;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.EpisodeEnv;
import org.covertune.env.Python;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the bridge hands an environment: seeded generators, and actions of its space's types. */
class SeedsAndTypesTest {
  /** A stand-in whose draws count up from 100 more than its seed, or from 0 if it has none. */
  private static final String TORCH =
      """
      class Generator:
          state = -1

          def manual_seed(self, seed):
              self.state = seed + 99

          def draw(self):
              self.state += 1
              return self.state

      default_generator = Generator()
      """;

  private static EnvSpec spec(String name) {
    return EnvSpec.of("py:" + Python.script("rig_envs.py") + ":" + name);
  }

  @Test
  void torchIsSeededWhereverItIsFirstImported(@TempDir Path dir) throws IOException {
    Python.require("gymnasium");
    Files.writeString(Files.createDirectory(dir.resolve("torch")).resolve("__init__.py"), TORCH);
    try (Env env = spec("Torch").withArgs(Map.of("path", dir.toString())).create()) {
      assertThat(env.reset(7)).containsExactly(100, 107);
    }
    Map<String, String> lazily = Map.of("path", dir.toString(), "lazily", "true");
    try (Env env = spec("Torch").withArgs(lazily).create()) {
      assertThat(env.reset(7)).containsExactly(0, 107);
      assertThat(env.reset(7)).containsExactly(0, 107);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anActionHasTheTypesOfASample(boolean isOld) {
    String python = isOld ? Python.OLD : Python.COMMAND;
    Python.requireTool(python, "-c", "import gymnasium");
    try (EpisodeEnv env = OddEnvs.start(spec("Typed").withPython(python))) {
      Policy policy = Policies.linear().create(env.observationSpace(), env.actionSpace());
      assertThat(env.step(policy.actor().act(env.reset(0))).reward()).isEqualTo(-1);
      assertThat(env.runEpisode(policy.dense().orElseThrow(), 0, 1, false).steps().get(0).reward())
          .isEqualTo(-1);
    }
  }
}

package org.covertune.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the example's problem and script against stand-ins for PyTorch and Stable-Baselines3, which
 * take gigabytes to install. So it tests what reaches PPO and what comes back, and not PPO.
 */
@DisabledOnOs(OS.WINDOWS)
class Sb3ExampleTest {
  private static final String TORCH =
      """
      class nn:
          Tanh, ReLU = 50, 0
      def set_num_threads(count): pass
      """;

  private static final String PPO =
      """
      import math
      class PPO:
          def __init__(self, policy, env, *, n_steps, policy_kwargs, seed, learning_rate, n_epochs, gamma):
              assert type(n_epochs) is int and 0 < gamma < 1
              self.score = policy_kwargs["activation_fn"] - 20 * (math.log10(learning_rate) + 2.5) ** 2
          def learn(self, steps): return self
      """;

  @TempDir private Path folder;

  @Test
  void tunesTheSettingsThatTheLearnerIsGiven() throws Exception {
    Shell.requirePython();
    write("torch.py", TORCH);
    write("stable_baselines3/__init__.py", PPO);
    write("stable_baselines3/common/env_util.py", "def make_vec_env(name, seed): return seed");
    write(
        "stable_baselines3/common/evaluation.py",
        "def evaluate_policy(model, env, episodes): return model.score + env % 3 - 1, 0");
    String printed =
        Shell.succeed(
            "",
            "optimize",
            "../examples/sb3/problem.toml",
            "--json",
            "--",
            "env",
            "PYTHONPATH=" + folder,
            Shell.PYTHON,
            "../examples/sb3/evaluate.py");
    JsonNode best = new ObjectMapper().readTree(printed).get("best");
    assertThat(best.at("/params/activation").asText()).isEqualTo("Tanh");
    assertThat(best.at("/params/learning_rate").asDouble()).isBetween(1e-3, 1e-2);
    assertThat(best.get("estimate").asDouble()).isBetween(45.0, 53.0);
  }

  private void write(String name, String source) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.resolveSibling(""));
    Files.writeString(file, source);
  }
}

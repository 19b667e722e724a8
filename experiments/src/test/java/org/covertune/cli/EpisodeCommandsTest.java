package org.covertune.cli;
import org.covertune.policy.Policy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.covertune.cli.Shell.run;
import static org.covertune.cli.Shell.succeed;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.covertune.cli.Shell.Printed;
import org.covertune.env.Box;
import org.covertune.env.Discrete;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.env.action.ActionKinds;
import org.covertune.format.Text;
import org.covertune.policy.Policies;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EpisodeCommandsTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  private static final String TASK =
      """
      {"observation": {"low": [-1, -8], "high": [1, 8]}, "action": {"low": [-2], "high": [2]},
       "maxSteps": 2, "policy": "mlp:2", "constraints": ["sum(joules) <= 60"], "episodes": 40,
       "strategy": "evolution"}
      """;

  private static final String STEPS =
      """
      {"episode": 1, "observations": [[0.1, 0], [0.2, 1]], "actions": [[1.5]], "rewards": [-0.3], \
      "signals": {"joules": [2.25]}, "terminated": false}\
      """;

  @TempDir private Path folder;

  private String create(String task) throws IOException {
    Path file = Files.writeString(folder.resolve("task"), task);
    succeed("", "create", folder.resolve("run").toString(), file.toString());
    return folder.resolve("run").toString();
  }

  @Test
  void anAskWhoseOutputFailsGivesItsEpisodesBack() throws IOException {
    String run = create(TASK);
    assertThat(succeed("", "ask", run)).contains("\"episode\":0,");
    assertThat(Shell.runWithoutOutput("ask", run, "--count", "2")).isEqualTo(1);
    assertThat(succeed("", "ask", run)).contains("\"episode\":1,");
  }

  /** Runs an asked line with nothing but its own numbers. */
  private static double[] act(JsonNode asked, double[] observation, int step, Space actions) {
    double[] values = observation;
    for (JsonNode layer : asked.get("layers")) {
      double[] sums = new double[layer.get("biases").size()];
      for (int o = 0; o < sums.length; o++) {
        sums[o] = layer.get("biases").get(o).asDouble();
        for (int i = 0; i < values.length; i++) {
          sums[o] += layer.get("weights").get(o).get(i).asDouble() * values[i];
        }
        sums[o] = layer.get("activation").asText().equals("tanh") ? Math.tanh(sums[o]) : sums[o];
      }
      values = sums;
    }
    int largest = 0;
    for (int o = 0; o < values.length; o++) {
      values[o] += asked.get("actionNoise").path(step).path(o).asDouble();
      largest = values[o] > values[largest] ? o : largest;
    }
    return new double[] {
      actions instanceof Box box ? Math.max(box.low(0), Math.min(box.high(0), values[0])) : largest
    };
  }

  private static String episode(Env env, JsonNode asked) {
    ObjectNode told = JSON.createObjectNode().set("episode", asked.get("episode"));
    double[] observation = env.reset(asked.get("seed").asLong());
    told.putArray("observations").addPOJO(observation.clone());
    for (int t = 0; !told.has("terminated"); t++) {
      double[] action = act(asked, observation, t, env.actionSpace());
      Step step = env.step(action.clone());
      observation = step.observation();
      told.withArray("observations").addPOJO(observation);
      told.withArray("actions").add(action[0]);
      told.withArray("rewards").add(step.reward());
      if (step.isLast()) {
        told.put("terminated", step.terminated());
      }
    }
    return told.toString();
  }

  @ParameterizedTest
  @CsvSource({"cart-pole,linear,max(obs[0]) <= 0.2", "pendulum,mlp:2,sum(effort) <= 30"})
  void aRunThroughTheShellEndsWithThePolicyOfTrain(String name, String policy, String limit)
      throws IOException {
    Path trained = folder.resolve("trained");
    succeed(
        "",
        "train",
        name,
        "--env-arg",
        "max_episode_steps=50",
        "--policy",
        policy,
        "--constraint",
        limit,
        "--episodes",
        "80",
        "--seed",
        "3",
        "--strategy",
        "evolution",
        "--out",
        trained.toString());
    Env env = EnvSpec.of(name).withArgs(Map.of("max_episode_steps", "50")).create();
    ObjectNode task =
        JSON.createObjectNode()
            .put("policy", policy)
            .put("episodes", 80)
            .put("seed", 3)
            .put("strategy", "evolution");
    task.put("maxSteps", 50).putArray("constraints").add(limit);
    task.set("observation", ActionKinds.of(env.observationSpace()).toJson());
    task.set(
        "action",
        env.actionSpace() instanceof Discrete
            ? JSON.readTree("{\"choices\": 2}")
            : JSON.readTree("{\"low\": [-2], \"high\": [2]}"));
    String run = create(task.toString());
    for (String asked = succeed("", "ask", run, "--count", "7");
        !asked.isEmpty();
        asked = succeed("", "ask", run, "--count", "7")) {
      List<String> told = new ArrayList<>();
      for (String line : asked.lines().toList()) {
        told.add(0, episode(env, JSON.readTree(line)));
      }
      succeed(String.join("\r\n", told), "tell", run);
    }
    // A trainer's file also keeps some episodes of its validation.
    assertThat(Policy.load(Path.of(run, "policy.zip")).toJson()).isEqualTo(Policy.load(trained.resolve("policy.zip")).toJson().without("validation"));
    assertThat(
            succeed(
                "", "evaluate", run, "--env", name, "--env-arg", "max_episode_steps=50", "--json"))
        .isEqualTo(succeed("", "evaluate", trained.toString(), "--json"));
    assertThat(succeed("", "export", run))
        .hasLineCount((int) succeed("", "export", trained.toString()).lines().count());
    assertThat(succeed("", "status", run)).contains("budget-exhausted", "80 of 80");
    assertThat(Path.of(succeed("", "report", run).strip()))
        .content()
        .contains("This policy is not validated", "80 of 80");
    assertThat(succeed("", "ask", run, "--budget", "90")).hasLineCount(1);
    assertThat(run("", "ask", trained.toString()).err()).contains("Repeat its 'train' command");
    assertThat(run("", "evaluate", run).err()).contains("Name an environment with --env");
  }

  @Test
  void stepsTotalsFailuresAndLogsAreStoredOnce() throws IOException {
    String run = create(TASK);
    assertThat(run("", "evaluate", run, "--env", "pendulum").err()).contains("no policy yet");
    assertThat(succeed("", "ask", run, "--count", "4")).hasLineCount(4);
    String lines =
        String.join(
            "\n",
            "{\"episode\": 2, \"failed\": \"the <b>stop</b> was pressed\"}",
            STEPS,
            STEPS.replace("\"episode\": 1,", ""),
            "{\"episode\": 0, \"return\": 412.5, \"measures\": [61]}");
    assertThat(run(lines, "tell", run).err()).contains("Stored 4 episodes. 3 of 40");
    assertThat(run(lines, "tell", run).err()).contains("Stored 0 episodes; 4 stored before");
    assertThat(run(succeed("", "export", run, "--episodes"), "tell", run).err())
        .contains("Stored 0 episodes; 4 stored before");
    assertThat(succeed("", "status", run, "--json"))
        .contains(
            "\"status\":\"running\",\"episodes\":3,\"budget\":40,\"failedEpisodes\":1,\"pending\":[3],\"logs\":1",
            "\"trainingReturn\":-0.3,\"feasibleInTraining\":true");
    assertThat(Path.of(run, "policy.zip")).exists();
    succeed("", "ask", run, "--count", "99");
    assertThat(run("", "ask", run).err()).contains("no episode until others are told");
    assertThat(run("", "create", run, folder.resolve("task").toString()).err())
        .contains("holds a training run already");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [0.1, 0],       |                     | 'observations': has 1 entries, but there are 1 actions
          [0.2, 1]        | [0.2]               | 'observations[1]': has 1 numbers
          [0.2, 1]        | [0.2, NaN]          | 'observations[1][1]': NaN is not a number
          [0.2, 1]        | [0.2, null]         | 'observations[1][1]': NaN is not a number
          [0.2, 1]        | [0.2, "1"]          | 'observations[1][1]': expected a number
          [[1.5]]         | [[2.5]]             | 'actions[0]': 2.5 is outside the bounds
          [[1.5]]         | [[1, 1]]            | 'actions[0]': has 2 numbers
          [-0.3]          | [-0.3, 1]           | 'rewards': has 2 entries
          [-0.3]          | [1e120]             | 'rewards[0]': 1.0E120 is not a number from
          [2.25]          | [inf]               | 'signals.joules[0]': Infinity is not
          [2.25]          | []                  | 'signals.joules': has 0 entries
          [2.25]          | [null]              | 'signals': the task needs 'joules'
          "joules"        | "joule"             | This episode has: joule, reward
          "episode": 1    | "episode": 2        | 'episode': episode 2 was never asked for
          "episode": 1    | "episode": 999      | 'episode': episode 999 was never asked for
          "episode": 1    | "episode": -1       | 'episode': expected a whole number
          "episode": 1    | "episode": 0        | 'episode': episode 0 was told before
          "rewards"       | "reward"            | Did you mean 'rewards'?
          "terminated": false | "return": 1     | 'observations' and 'return' do not go together
          *               | {"episode": 1}      | Tell either the steps
          *               | {"return": 1}       | 'episode' is missing
          *               | {"episode": 1, "return": 1} | 'measures': has 0 numbers
          *               | {"episode": 1, "return": nan, "measures": [1]} | 'return': NaN
          *               | {"episode": 1, "observations": [[0, 0]], "actions": [], "rewards": []} | has no step
          *               | {"episode": 1, "observations": [[0,0],[0,0],[0,0],[0,0]], "actions": [0,0,0], "rewards": [0,0,0]} | maxSteps is 2
          """)
  void aBadLineIsNamedAndNoLineIsStored(String part, String replacement, String message)
      throws IOException {
    String run = create(TASK);
    succeed("", "ask", run, "--count", "2");
    byte[] before = Files.readAllBytes(Path.of(run, "study.db"));
    String bad =
        part.equals("*") ? replacement : STEPS.replace(part, Objects.toString(replacement, ""));
    Printed printed =
        run("{\"episode\": 0, \"return\": 1, \"measures\": [1]}\n" + bad, "tell", run);
    assertThat(printed.status()).isEqualTo(2);
    assertThat(printed.err()).contains("standard input, line 2", message);
    assertThat(Path.of(run, "study.db")).hasBinaryContent(before);
    assertThat(Path.of(run, "policy.zip")).doesNotExist();
  }

  @Test
  void aLinePastTheLimitIsRefused() throws IOException {
    assertThat(run(STEPS + " ".repeat(Text.MAX_LINE), "tell", create(TASK)).err())
        .contains("line 1 is longer than the limit");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          "observation"    | "observations"  | Did you mean 'observation'?
          "high": [1, 8]   | "high": [1]     | line 1, at 'observation'
          "low": [-2]      | "low": [3]      | line 1, at 'action'
          "mlp:2"          | "mlp"           | line 2, at 'policy': Unknown policy
          "mlp:2"          | "absent.zip"    | absent.zip
          <= 60            | < 60            | at 'constraints[0]'
          "episodes": 40   | "episodes": 0   | at 'episodes'
          "evolution"      | "safe" | expected one of auto
          "episodes": 40   | "episodes": 40, "episodes": 5 | given twice
          "episodes": 40   | "version": 2, "new": 1 | upgrade Covertune
          """)
  void aBadTaskIsNamedAndMakesNothing(String part, String replacement, String message)
      throws IOException {
    Path file = Files.writeString(folder.resolve("task.json"), TASK.replace(part, replacement));
    Printed printed = run("", "create", folder.resolve("run").toString(), file.toString());
    assertThat(printed.status()).isEqualTo(2);
    assertThat(printed.err()).contains(message);
    assertThat(folder.resolve("run")).doesNotExist();
  }

  @Test
  void aTaskStartsFromThePolicyBesideIt() throws IOException {
    Box unit = Box.of(-1, 1);
    Policies.linear()
        .create(unit, unit)
        .withParameters(new double[] {0.25, -0.5})
        .save(folder.resolve("old.zip"));
    String run =
        create(
            "policy = 'old.zip'\nobservation = {low = [-1], high = [1]}\naction = {low = [-1], high = [1]}");
    assertThat(succeed("", "ask", run)).contains("\"weights\":[[0.25]],\"biases\":[-0.5]");
  }

  @Test
  @Timeout(300)
  void theRigExampleLearnsFromAProcessOfItsOwn() throws Exception {
    Shell.requirePython();
    String run =
        create(
            Files.readString(Path.of("../examples/rig/task.toml"))
                .replaceAll("episodes = \\d+", "episodes = 14"));
    List<String> words = new ArrayList<>(List.of(Shell.PYTHON, "../examples/rig/rig.py", run));
    words.addAll(Shell.TRAINING_LAUNCHER);
    Process rig = new ProcessBuilder(words).redirectErrorStream(true).start();
    String printed = new String(rig.getInputStream().readAllBytes(), UTF_8);
    assertThat(rig.waitFor()).as(printed).isZero();
    assertThat(printed).contains("14 of 14 are told");
    // A cart that is left alone gets -35.3.
    assertThat(Double.parseDouble(printed.replaceAll("(?s).*return (\\S+),.*", "$1")))
        .isGreaterThan(-20);
  }
}

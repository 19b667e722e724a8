package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.Python;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.policy.CProgram;
import org.covertune.policy.Policy;
import org.covertune.policy.PolicyFormat;
import org.covertune.policy.PolicyPrecision;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Exports of a run whose observation varies by less than a float's last digit. */
class OffsetExportTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  @TempDir static Path run;
  private static EpisodeOutcome validated;

  @TempDir Path folder;

  /** Pays for an action of 0.8 x, where it shows x as 5,400,000 + 0.2 x. */
  private static final class Follower implements Env {
    private SplittableRandom random = new SplittableRandom(0);
    private double x;
    private int steps;

    @Override
    public Space observationSpace() {
      return Box.unbounded(1);
    }

    @Override
    public Space actionSpace() {
      return Box.of(-1, 1);
    }

    @Override
    public double[] reset(long seed) {
      random = new SplittableRandom(seed);
      steps = 0;
      return observe();
    }

    private double[] observe() {
      x = random.nextDouble(-1, 1);
      return new double[] {5.4e6 + 0.2 * x};
    }

    @Override
    public Step step(double[] action) {
      double reward = -Math.abs(action[0] - 0.8 * x);
      return new Step(observe(), reward, false, ++steps == 12);
    }
  }

  @BeforeAll
  static void train() {
    validated =
        Trainer.builder(Follower::new)
            .strategy("evolution")
            .episodes(300)
            .validationEpisodes(1)
            .out(run)
            .train()
            .validation()
            .outcomes()
            .get(0);
  }

  private static double[][] observations() {
    Trajectory steps = validated.trajectory().orElseThrow();
    return IntStream.range(0, steps.length())
        .mapToObj(t -> t == 0 ? steps.start() : steps.observation(t - 1))
        .toArray(double[][]::new);
  }

  private static void assertEarnsTheSame(double[][] actions) {
    double[][] seen = observations();
    double earned =
        IntStream.range(0, seen.length)
            .mapToDouble(t -> -Math.abs(actions[t][0] - 4 * (seen[t][0] - 5.4e6)))
            .sum();
    assertThat(earned).isGreaterThan(-1).isCloseTo(validated.episodeReturn(), within(1e-6));
  }

  private void assertRefused(Path source, String where) {
    Path out = folder.resolve("out");
    for (PolicyFormat format : PolicyFormat.values()) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> SavedRun.open(source).exportPolicy(format, out))
          .withMessageContainingAll(where, "observation[0]", "0.5 apart", "--precision double");
    }
    assertThat(folder).isDirectoryNotContaining("glob:**/out*");
  }

  @Test
  void floatsAreRefusedOnWhateverIsLeftOfTheRun() throws IOException {
    assertRefused(run, "on 2016 recorded observations");
    for (String file : List.of("policy.zip", "result.json", "episode.json")) {
      Files.copy(run.resolve(file), folder.resolve(file));
    }
    assertRefused(folder, "on 12 recorded observations");
    Files.writeString(folder.resolve("study.db"), "damaged");
    Files.writeString(folder.resolve("episode.json"), "{");
    assertRefused(folder, "its scaling and weights");
    Policy.load(run.resolve("policy.zip")).save(folder.resolve("lone.zip"));
    assertRefused(folder.resolve("lone.zip"), "its scaling and weights");
  }

  @Test
  void doublesEarnTheSameInC() throws Exception {
    Python.requireTool("cc", "--version");
    Path source = folder.resolve("policy.c");
    SavedRun.open(run).exportPolicy(PolicyFormat.C, PolicyPrecision.DOUBLE, source);
    assertEarnsTheSame(CProgram.actions(source, PolicyPrecision.DOUBLE, observations()));
  }

  @Test
  void doublesEarnTheSameInOnnxruntime() throws Exception {
    Python.require("onnx, onnxruntime");
    Path model = folder.resolve("policy.onnx");
    SavedRun.open(run).exportPolicy(PolicyFormat.ONNX, PolicyPrecision.DOUBLE, model);
    JSON.writeValue(folder.resolve("policy.onnx.json").toFile(), observations());
    String printed =
        Python.output(
            Python.COMMAND, Python.script("run_onnx.py").toString(), "rows", model.toString());
    assertEarnsTheSame(JSON.readValue(printed, double[][][].class)[0]);
  }
}

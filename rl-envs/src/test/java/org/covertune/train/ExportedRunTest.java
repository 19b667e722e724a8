package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.covertune.env.EnvSpec;
import org.covertune.env.Python;
import org.covertune.policy.Policy;
import org.covertune.policy.PolicyFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs' policies on their way out, with the figures of their own validation. */
class ExportedRunTest {
  private static final Path FIXTURES = Path.of("src/test/resources/org/covertune/train");

  @TempDir Path folder;

  private String source(Path run) throws IOException {
    Path file = folder.resolve("policy.c");
    SavedRun.open(run).exportPolicy(PolicyFormat.C, file);
    return Files.readString(file);
  }

  @ParameterizedTest
  @CsvSource({"run-v1,MountainCarContinuous-v0", "finished-v1,CartPole-v1"})
  void aReleasedPolicyEarnsTheSameInOnnxruntime(String name, String id) throws Exception {
    Python.require("onnx, onnxruntime");
    Python.require("gymnasium");
    SavedRun run = SavedRun.open(FIXTURES.resolve(name));
    Path file = folder.resolve("policy.onnx");
    run.exportPolicy(PolicyFormat.ONNX, file);
    String printed =
        Python.output(
            Python.COMMAND, Python.script("run_onnx.py").toString(), "play", file.toString(), id);
    Validation own = run.evaluate(EnvSpec.of("gym:" + id), 0, 5, 1, new TrainingListener() {});
    assertThat(new ObjectMapper().readValue(printed, double[].class))
        .containsExactly(
            own.outcomes().stream().mapToDouble(EpisodeOutcome::episodeReturn).toArray(),
            within(1e-3));
  }

  @Test
  void aReleasedRunGivesItsFiguresAndClaimsNoVerdict() throws IOException {
    assertThat(source(FIXTURES.resolve("finished-v1")))
        .contains(
            "Inputs: 4 floats",
            "a choice from 0 to 1",
            "mean return 60.0000",
            "max(obs[0]) <= 0.5: kept on average, mean 0.0254405");
  }

  @Test
  void eachPolicyOfAFrontGivesItsOwnFigures() throws IOException {
    Path run = folder.resolve("run");
    Front front =
        Trainer.builder(EnvSpec.of("pendulum"))
            .strategy("evolution")
            .episodes(100)
            .validationEpisodes(3)
            .out(run)
            .front(EpisodeConstraint.sum("effort"));
    assertThat(source(run.resolve("policy-2.zip")))
        .contains(
            String.format(Locale.ROOT, "sum(effort): mean %.6g", front.points().get(1).cost()));
    assertThat(source(run))
        .contains(
            String.format(Locale.ROOT, "return %.6g", front.best().validation().meanReturn()));
  }

  @Test
  void aReplacedPolicyGetsNoFigures() throws IOException {
    Path run = Files.createDirectory(folder.resolve("run"));
    Files.copy(FIXTURES.resolve("run-v1/result.json"), run.resolve("result.json"));
    Policy.load(FIXTURES.resolve("finished-v1/policy.zip")).save(run.resolve("policy.zip"));
    assertThat(source(run)).contains("none is stored").doesNotContain("mean return");
  }
}

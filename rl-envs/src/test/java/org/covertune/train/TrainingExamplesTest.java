package org.covertune.train;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.covertune.env.EnvSpec;
import org.covertune.env.Python;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the code of the pages on policies and on the energy constraint. */
class TrainingExamplesTest {
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  private static final List<String> QUICK_START = List.of("-XX:TieredStopAtLevel=1");

  /** Those of this process. A model search is several times slower under {@link #QUICK_START}. */
  private static final List<String> TRAINING =
      ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
          .filter(option -> option.startsWith("-XX:") || option.startsWith("--add-modules"))
          .toList();

  @TempDir Path out;

  private static String run(List<String> command) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(command)
            .directory(new File("../examples"))
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  private static String java(List<String> options, String classPath, String... arguments)
      throws Exception {
    List<String> command = new ArrayList<>(options);
    command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", classPath));
    command.addAll(List.of(arguments));
    return run(command);
  }

  private static double python(String... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of(Python.COMMAND));
    command.addAll(List.of(arguments));
    return Double.parseDouble(run(command));
  }

  @Test
  void theEnergyPolicyMeetsItsConstraints() throws Exception {
    assertThat(java(TRAINING, CLASS_PATH, "EnergyPolicy.java"))
        .contains("final(energy) >= 9.69: MET", "sum(effort) <= 40: MET", "steps <= 200: MET");
  }

  @Test
  void aTunedNetworkBalancesAndRunsWithNoClassOfOurs() throws Exception {
    Path file = out.resolve("tuned.zip");
    assertThat(
            java(TRAINING, CLASS_PATH, "TuneNetwork.java", file.toString())
                .lines()
                .reduce((first, last) -> last)
                .orElseThrow())
        .matches("return (49\\d|500)\\.\\d+");
    String others =
        Arrays.stream(CLASS_PATH.split(File.pathSeparator))
            .filter(entry -> Files.isRegularFile(Path.of(entry)) && !entry.contains("covertune-"))
            .collect(Collectors.joining(File.pathSeparator));
    String[] scores =
        java(QUICK_START, others, "RunPolicy.java", file.toString(), "0", "0", "0.1", "1")
            .split("[\\[,\\]]", -1);
    int choice = Double.parseDouble(scores[1]) >= Double.parseDouble(scores[2]) ? 0 : 1;
    assertThat(Policy.load(file).actor().act(new double[] {0, 0, 0.1, 1})).containsExactly(choice);
  }

  @Test
  void theGuidesLoopTrainsAsATrainerDoes() throws Exception {
    Path file = out.resolve("policy.zip");
    java(TRAINING, CLASS_PATH, "RigLoop.java", file.toString());
    assertThat(Policy.load(file).parameters())
        .isEqualTo(
            Trainer.builder(EnvSpec.of("battery"))
                .policy(Policies.linear())
                .subjectTo(EpisodeConstraint.sum("energy").atMost(4))
                .episodes(12)
                .train()
                .parameters());
    assertThat(Path.of("../docs/own-episodes.md"))
        .content()
        .contains(Files.readString(Path.of("../examples/RigLoop.java")));
  }

  @Test
  void aLearnerIsTunedWithinItsSize() throws Exception {
    assertThat(java(QUICK_START, CLASS_PATH, "TuneLearner.java", "14"))
        .containsPattern(": [12]?\\d?\\d weights")
        .containsPattern("and 0\\.[01]\\d+ when trained anew");
  }

  @Test
  void numPyDrivesTheCarFromItsParameters() throws Exception {
    Python.require("gymnasium");
    TrainingResult result =
        Trainer.builder(EnvSpec.of("mountain-car"))
            .strategy("evolution")
            .episodes(110)
            .out(out)
            .train();
    assertThat(python("run_mountain_car.py", out.toString()))
        .isCloseTo(result.validation().outcomes().get(0).episodeReturn(), within(0.1));
  }

  @ParameterizedTest
  @CsvSource({"mountain-car,MountainCarContinuous-v0", "mountain-car-discrete,MountainCar-v0"})
  void numPyRunsAPolicyFromItsFile(String environment, String id) throws Exception {
    Python.require("gymnasium");
    TrainingResult result =
        Trainer.builder(EnvSpec.of(environment))
            .policy(Policies.mlp(3))
            .strategy("evolution")
            .episodes(300)
            .out(out)
            .train();
    assertThat(python("run_policy.py", out.resolve("policy.zip").toString(), id))
        .isCloseTo(result.validation().outcomes().get(0).episodeReturn(), within(0.1));
  }
}

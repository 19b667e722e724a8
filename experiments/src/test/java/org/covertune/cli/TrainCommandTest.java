package org.covertune.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.stream.LongStream;
import org.covertune.Certificate;
import org.covertune.env.EnvSpec;
import org.covertune.train.Trainer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrainCommandTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final StringWriter err = new StringWriter();

  private String run(int status, String... arguments) {
    StringWriter out = new StringWriter();
    assertThat(Main.run(new PrintWriter(out), new PrintWriter(err), arguments))
        .as("%s", err)
        .isEqualTo(status);
    return out.toString();
  }

  @Test
  void trainWritesItsFilesAndEvaluateRepeatsItsValidation(@TempDir Path out) throws IOException {
    JsonNode result =
        JSON.readTree(
            run(
                0,
                "train",
                "mountain-car",
                "--strategy=evolution",
                "--episodes",
                "110",
                "--out",
                out.toString(),
                "--json"));
    assertThat(result.get("parameters")).hasSize(5);
    assertThat(result.get("episodes").asInt()).isEqualTo(110);
    assertThat(result.get("certificate").asText()).isEqualTo("estimated");
    assertThat(result.at("/validation/episodes").asInt()).isEqualTo(100);
    assertThat(result.at("/validation/constraints/0/name").asText())
        .isEqualTo("final(energy) >= 9.69");
    assertThat(JSON.readTree(out.resolve("result.json").toFile())).isEqualTo(result);
    assertThat(out.toFile().list())
        .containsExactlyInAnyOrder(
            "result.json",
            "policy.zip",
            "parameters.npy",
            "episode.json",
            "study.db",
            "report.html");
    assertThat(JSON.readTree(run(0, "evaluate", out.toString(), "--json")))
        .isEqualTo(result.get("validation"));
    assertThat(
            run(0, "evaluate", out.toString(), "--seed", "5", "--env-arg", "max_episode_steps=3"))
        .contains("seeds 5 to 104", "VIOLATED");
  }

  @Test
  void theSummaryAndTheReportSayWhichSearchFoundThePolicy(@TempDir Path out) {
    assertThat(
            run(
                0,
                "train",
                "cart-pole",
                "--env-arg=max_episode_steps=30",
                "--episodes=12",
                "--out=" + out))
        .contains("strategy auto", "Found by     model");
    assertThat(out.resolve("report.html"))
        .content()
        .contains("The model search found the policy", "Predicted and real return");
  }

  @Test
  void anImpossibleConstraintIsSaidPlainly() {
    assertThat(
            run(
                0,
                "train",
                "pendulum",
                "--strategy=evolution",
                "--policy",
                "mlp:4",
                "--episodes",
                "50",
                "--constraint",
                "sum(effort) <= -1",
                "--constraint",
                "max(obs[2]) <= 8"))
        .contains(
            "sum(effort) <= -1: VIOLATED",
            "max(obs[2]) <= 8: met",
            "No policy met the constraints");
  }

  @Test
  void aVoidCertificateIsNeverCalledABound() {
    Trainer.Builder paper =
        Trainer.builder(EnvSpec.of("mountain-car"))
            .strategy("covering")
            .noConstraints()
            .validationEpisodes(1);
    long seed =
        LongStream.range(0, 2_000)
            .filter(each -> paper.seed(each).train().certificate() == Certificate.VOID)
            .findFirst()
            .orElseThrow();
    assertThat(
            run(
                0,
                "train",
                "mountain-car",
                "--strategy",
                "covering",
                "--no-constraints",
                "--seed",
                String.valueOf(seed)))
        .contains("void: ", "contradict the curvature of 'objective'")
        .doesNotContain("Constraint", "optimal", "a bound of");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--episodes 0 | at least 1",
        "--workers 0 | workers must be",
        "--batch-size 0 | batch size must be",
        "--validation-episodes 0 | A validation takes",
        "--strategy safe | auto, covering",
        "--strategy covering --episodes 10 | at least 11 episodes",
        "--constraint sum(energi)<=1 | This environment has: energy, reward, steps, effort, obs[0] to obs[1]",
        "--constraint sum(effort)<=1 --no-constraints | not both",
        "--constraint sum(effort)<=1 --constraint sum(effort)<=1.0 | given twice",
        "--layers 0 | needs --policy",
        "--runner cloud | Unknown runner",
        "--out pom.xml | a file is in the way"
      })
  void wrongInputExitsWithTwo(String options, String message) {
    assertThat(run(2, ("train mountain-car " + options).split(" "))).isEmpty();
    assertThat(err.toString()).contains(message).doesNotContain("\tat ");
  }
}

package org.covertune.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.covertune.cli.Shell.succeed;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.covertune.cli.Shell.Printed;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class VerifyCommandTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** For 1 - x^2, whose maximum one evaluation bounds. */
  private static final String HILL =
      """
      variables = [{ name = "x\\u001b[2J", lower = -1, upper = 1 }]
      objective = { direction = "maximize", maxCurvature = -2 }
      """;

  @TempDir private Path folder;

  private String path(String name) {
    return folder.resolve(name).toString();
  }

  private String study(String problem) throws IOException {
    Files.writeString(folder.resolve("problem.toml"), problem);
    succeed("", "create", path("study.db"), path("problem.toml"));
    succeed(
        "{\"x\":[0.5],\"objective\":{\"value\":0.75,\"gradient\":[-1]}}", "tell", path("study.db"));
    return path("study.db");
  }

  @Test
  void theStatusSaysWhetherTheClaimFollowsOrTheFileIsUnreadable() throws IOException {
    String proof = path("proof.json");
    succeed("", "export", study(HILL), "--certificate", proof);
    assertThat(succeed("", "verify", proof))
        .contains("No point of the domain has an objective above 1.00009.")
        .contains("none beats trial 0, whose value is 0.75, by more than 0.251")
        .contains("The curvature of the objective is at most -2 on the domain.")
        .contains("The evaluations in the file are true", "'x?[2J' from -1 to 1");
    JsonNode json = JSON.readTree(succeed("", "verify", proof, "--json"));
    assertThat(json.get("verified").asBoolean()).isTrue();
    assertThat(json.get("upperBound").asDouble()).isEqualTo(1.00009);
    assertThat(json.get("best").asDouble()).isEqualTo(0.75);

    String text = Files.readString(Path.of(proof));
    Files.writeString(Path.of(proof), text.replace("1.00009", "0.99"));
    Printed refused = Shell.run("", "verify", proof, "--json");
    assertThat(refused.status()).isEqualTo(1);
    assertThat(refused.out()).contains("\"verified\":false", "partition[0]").doesNotContain("0.99");

    Files.writeString(Path.of(proof), text.substring(0, text.length() - 9));
    Printed unread = Shell.run("", "verify", proof);
    assertThat(unread.status()).isEqualTo(2);
    assertThat(unread.err()).contains("it is cut off");
  }

  @Test
  void anEstimateHasNoCertificate() throws IOException {
    String study = study(HILL.replace("maxCurvature", "minCurvature"));
    Printed printed = Shell.run("", "export", study, "--certificate", path("proof.json"));
    assertThat(printed.status()).isEqualTo(2);
    assertThat(printed.err()).contains("estimated", "the objective lacks maxCurvature");
    assertThat(folder.resolve("proof.json")).doesNotExist();
  }

  @Test
  void aCertificateNeverReplacesAnotherKindOfFile() throws IOException {
    String study = study(HILL);
    assertThat(Shell.run("", "export", study, "--certificate", study).err()).contains("left alone");
    assertThat(succeed("", "export", study)).contains("0.75");
    Printed early =
        Shell.run("", "optimize", path("problem.toml"), "--certificate", study, "--", "no-command");
    assertThat(early.err()).contains("left alone");
  }

  @Test
  void optimizeWritesItsProof() throws InterruptedException {
    Shell.requirePython();
    succeed(
        "",
        "optimize",
        "../examples/optimize/problem.toml",
        "--certificate",
        path("proof.json"),
        "--",
        Shell.PYTHON,
        "../examples/optimize/evaluate.py");
    assertThat(succeed("", "verify", path("proof.json"))).contains("an objective below -1.87");
  }
}

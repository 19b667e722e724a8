package org.covertune.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportPolicyCommandTest {
  @TempDir Path run;

  private Shell.Printed export(String format, String file) {
    return Shell.run(
        "",
        "export-policy",
        run.toString(),
        "--format",
        format,
        "--out",
        run.resolve(file).toString());
  }

  @Test
  void writesAFileAndHarmsNoOther() throws IOException {
    Shell.succeed(
        "",
        "train",
        "pendulum",
        "--strategy",
        "evolution",
        "--episodes",
        "8",
        "--objective",
        "-effort",
        "--constraint",
        "sum(steps) <= 300",
        "--out",
        run.toString());
    assertThat(export("c", "policy.c").status()).isZero();
    assertThat(run.resolve("policy.c"))
        .content()
        .contains("Objective: the sum of -effort", "sum(steps) <= 300: met");
    String source = run.resolve("wide.c").toString();
    assertThat(
            Shell.run(
                    "",
                    "export-policy",
                    run.toString(),
                    "--format=c",
                    "--precision=double",
                    "--out",
                    source)
                .err())
        .contains("wide.c and ", "wide.h.");
    assertThat(run.resolve("wide.h")).content().contains("Inputs: 3 doubles", "WIDE_INPUTS 3");
    byte[] saved = Files.readAllBytes(run.resolve("policy.zip"));
    Map.of(
            "policy.zip",
            "would be lost",
            "study.db",
            "would be lost",
            "no/policy.onnx",
            "no folder",
            "",
            "not a file")
        .forEach(
            (file, words) -> {
              Shell.Printed printed = export("onnx", file);
              assertThat(printed.status()).isEqualTo(2);
              assertThat(printed.err()).contains(words);
            });
    assertThat(run.resolve("policy.zip")).hasBinaryContent(saved);
  }
}

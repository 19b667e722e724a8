package org.covertune.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.covertune.cli.Shell.run;
import static org.covertune.cli.Shell.succeed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.covertune.cli.Shell.Printed;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SearchSpaceCommandsTest {
  private static final String VARIABLES =
      """
      variables = [
        { name = "kind", choices = ["pid", "lqr"] },
        { name = "kp", lower = 0, upper = 20, step = 0.5, when = { kind = "pid" } },
        { name = "q", lower = 0, upper = 1, when = { kind = "lqr" } },
      ]
      """;

  @TempDir private Path folder;

  @Test
  void theBestPointHasOnlyWhatAppliesAndNoBound() throws IOException {
    String study = create(VARIABLES);
    succeed("kind,kp,q,objective\npid,2.5,,1\nlqr,,0.2,3\n", "import", study);
    assertThat(succeed("", "status", study))
        .contains("kind = pid, kp = 2.5" + System.lineSeparator(), "there is no bound");
    assertThat(succeed("", "status", study, "--json"))
        .contains("\"params\":{\"kind\":\"pid\",\"kp\":2.5}", "\"lowerBound\":null");

    Printed between = run("kind,kp,objective\npid,2.7,0\n", "import", study);
    assertThat(between.status()).isEqualTo(2);
    assertThat(between.err()).contains("line 2", "the nearest is 2.5");
  }

  @Test
  void aFrontIsListedAndHasNoCertificate() throws IOException {
    String study =
        create(
            VARIABLES
                + "objectives = [{ name = 'error' }, { name = 'margin', direction = 'maximize' }]");
    succeed("kind,kp,q,error,margin\npid,2.5,,1,5\nlqr,,0.2,3,7\npid,3,,4,6\n", "import", study);
    assertThat(succeed("", "status", study))
        .contains(
            "2 points",
            "error = 1, margin = 5 at kind = pid, kp = 2.5",
            "error = 3, margin = 7 at kind = lqr, q = 0.2",
            "no bound on a front")
        .doesNotContain("error = 4");

    Path proof = folder.resolve("proof.json");
    Printed refusal = run("", "export", study, "--certificate", proof.toString());
    assertThat(refusal.status()).isEqualTo(2);
    assertThat(refusal.err()).contains("several objectives");
    assertThat(proof).doesNotExist();
  }

  @Test
  void theBeamExampleHasBothSectionsOnItsFront() throws InterruptedException {
    Shell.requirePython();
    String beam = "../examples/beam/";
    assertThat(
            succeed(
                "",
                "optimize",
                beam + "problem.toml",
                "--budget",
                "25",
                "--",
                Shell.PYTHON,
                beam + "evaluate.py"))
        .contains("section = tube", "section = bar", "0 failed");
  }

  private String create(String problem) throws IOException {
    String study = folder.resolve("study.db").toString();
    succeed("", "create", study, Files.writeString(folder.resolve("problem"), problem).toString());
    return study;
  }
}

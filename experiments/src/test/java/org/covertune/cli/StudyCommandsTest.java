package org.covertune.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.covertune.cli.Shell.run;
import static org.covertune.cli.Shell.succeed;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.cli.Shell.Printed;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class StudyCommandsTest {

  private static final ObjectMapper JSON = new ObjectMapper();

  /** The maximum of 1 - x^2, which two evaluations prove. */
  private static final String HILL =
      """
      budget = 2
      start = [0.5]
      variables = [{ name = "=x", lower = -1, upper = 1 }]
      objective = { direction = "maximize", maxCurvature = -2 }
      """;

  private static final String FIRST =
      "{\"trial\":0,\"objective\":{\"value\":0.75,\"gradient\":[-1]}}";
  private static final String PEAK = "{\"x\":[0],\"objective\":{\"value\":1,\"gradient\":[0]}}";

  @TempDir private Path folder;

  static Stream<Named<JsonNode>> referenceCases() throws IOException {
    List<Named<JsonNode>> cases = new ArrayList<>();
    for (String line :
        Files.readAllLines(Path.of("../core/src/test/resources/surrogate-cases.jsonl"))) {
      JsonNode json = JSON.readTree(line);
      cases.add(Named.of(json.get("name").asText(), json));
    }
    return cases.stream();
  }

  @Test
  void anAskWhoseOutputFailsGivesItsTrialsBack() throws IOException {
    String study = create("study.db", HILL);
    assertThat(Shell.runWithoutOutput("ask", study, "--count", "2")).isEqualTo(1);
    assertThat(succeed("", "ask", study, "--count", "2")).hasLineCount(2).contains("\"trial\":0");
    assertThat(succeed("", "ask", study)).isEmpty();
  }

  @Test
  void aNoisyStudyShowsEstimatesOfItsConstraintsAndItsStart() throws IOException {
    String study =
        create(
            "study.db",
            """
            start = [0.1]
            variables = [{ name = "x", lower = 0, upper = 1 }]
            objective = { direction = "maximize", noisy = true }
            constraints = [{ name = "gauge" }]
            """);
    // Each point reads 0.1 above and below x - 0.55.
    IntFunction<String> pair =
        tenths ->
            "{\"x\":[%1$s],\"objective\":%1$s,\"constraints\":[%2$s]}\n{\"x\":[%1$s],\"objective\":%1$s,\"constraints\":[%3$s]}\n"
                .formatted(tenths / 10.0, tenths / 10.0 - 0.45, tenths / 10.0 - 0.65);
    succeed(IntStream.range(6, 11).mapToObj(pair).collect(joining()), "tell", study);
    assertThat(succeed("", "status", study))
        .contains("no point is confirmed", "unconfirmed  0.6 (trial");
    JsonNode none = JSON.readTree(succeed("", "status", study, "--json"));
    assertThat(none.get("best").isNull()).isTrue();
    assertThat(none.at("/unconfirmed/params/x").asDouble()).isEqualTo(0.6);

    succeed(IntStream.range(0, 6).mapToObj(pair).collect(joining()), "tell", study);
    assertThat(succeed("", "status", study))
        .contains("x = 0.4", "start        0.1 (beaten")
        .containsPattern("gauge = -0.1[45]\\d* \\+/- 0.0[2-5]");
    JsonNode json = JSON.readTree(succeed("", "status", study, "--json"));
    assertThat(json.at("/best/constraintEstimates/0/estimate").asDouble())
        .isCloseTo(-0.15, within(0.01));
    assertThat(json.at("/best/constraintEstimates/0/standardError").asDouble())
        .isBetween(0.02, 0.06);
    assertThat(json.at("/start/estimate").asDouble()).isEqualTo(0.1);
    Path report = folder.resolve("report.html");
    succeed("", "report", study, "--out", report.toString());
    assertThat(Files.readString(report))
        .containsPattern("0\\.1[45]\\d* ± 0\\.0[2-5]")
        .contains("The start gives 0.1");
  }

  @ParameterizedTest
  @MethodSource("referenceCases")
  void createTellAndStatusGiveTheReferenceBound(JsonNode reference) throws IOException {
    String study = create("study.db", reference.get("problem").toString());
    StringBuilder lines = new StringBuilder();
    reference.get("evaluations").forEach(line -> lines.append(line).append('\n'));
    succeed(lines.toString(), "tell", study);
    JsonNode result = JSON.readTree(succeed("", "status", study, "--json"));
    assertThat(result.get("evaluations").asInt()).isEqualTo(reference.get("evaluations").size());
    assertThat(result.get("certificate").asText()).isEqualTo("proven");
    if (reference.get("lowerBound").isNull()) {
      assertThat(result.get("status").asText()).isEqualTo("infeasible");
      assertThat(result.get("lowerBound").isNull()).isTrue();
    } else {
      double bound = reference.get("lowerBound").asDouble();
      assertThat(result.get("lowerBound").asDouble())
          .isCloseTo(bound, within(1e-5 * Math.max(1, Math.abs(bound))));
    }
  }

  @Test
  void aSafeStudyWithNoSafePointLeftSaysSo() throws IOException {
    String study =
        create(
            "safe.db",
            """
            strategy = "safe"
            start = [0]
            gapTolerance = 0
            variables = [{ name = "x", lower = 0, upper = 1 }]
            objective = { lipschitz = 1 }
            constraints = [{ name = "h", strongConvexity = 1, lipschitz = 1000 }]
            """);
    String line =
        "{\"x\":[%s],\"objective\":{\"value\":0,\"gradient\":[0]},"
            + "\"constraints\":[{\"value\":%s,\"gradient\":[%s]}]}";
    succeed(line.formatted(0, 0, "-1e-9"), "tell", study);
    assertThat(succeed("", "ask", study)).isEmpty();
    assertThat(succeed("", "status", study))
        .contains("budget-exhausted: no further point is known to be safe");
  }

  @Test
  void drivesAStudyToItsEndInAnyLocale() throws IOException {
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("tr-TR"));
    try {
      String study = create("study.db", HILL);
      assertThat(succeed("", "ask", study).strip())
          .isEqualTo("{\"trial\":0,\"x\":[0.5],\"params\":{\"=x\":0.5}}");
      assertThat(succeed("", "status", study)).contains("running", "pending      trial 0");
      succeed(FIRST + "\r\n\r\n" + PEAK, "tell", study);
      assertThat(succeed("", "ask", study)).isEmpty();
      succeed("{\"x\":[1],\"objective\":{\"value\":NaN}}", "tell", study);

      JsonNode result = JSON.readTree(succeed("", "status", study, "--json"));
      assertThat(result.get("status").asText()).isEqualTo("optimal");
      assertThat(result.get("upperBound").asDouble()).isCloseTo(1, within(1e-3));
      assertThat(result.has("lowerBound")).isFalse();
      assertThat(succeed("", "status", study)).contains("optimal", "proven", "1 failed");
      assertThat(succeed("", "export", study))
          .isEqualTo(
              """
              trial,'=x,objective,d(objective)/d(=x),failed
              0,0.5,0.75,-1.0,
              1,0.0,1.0,0.0,
              2,1.0,,,the value of the objective is NaN
              """);
    } finally {
      Locale.setDefault(before);
    }
  }

  @Test
  void importsBothExports() throws IOException {
    String study = create("study.db", HILL);
    succeed("", "ask", study);
    succeed(PEAK + "\n" + FIRST, "tell", study);
    String csv = succeed("", "export", study);

    String fromFile = create("file.db", HILL);
    succeed("", "import", fromFile, Files.writeString(folder.resolve("a.csv"), csv).toString());
    String fromInput = create("input.db", HILL);
    succeed(succeed("", "export", study, "--jsonl"), "import", fromInput);
    assertThat(succeed("", "export", fromFile)).isEqualTo(csv);
    assertThat(succeed("", "export", fromInput)).isEqualTo(csv);
  }

  @Test
  void aBadLineIsWrongInputAndStoresNoLine() throws IOException {
    String study = create("study.db", HILL);
    Printed printed = run(PEAK + "\n" + FIRST.replace(":0,", ":7,"), "tell", study);
    assertThat(printed.status()).isEqualTo(2);
    assertThat(printed.err()).contains("standard input, line 2", "not handed out a trial 7");
    assertThat(succeed("", "export", study)).hasLineCount(1);
  }

  @Test
  void anEstimateIsNotCalledAProofAndALargerBudgetGoesOn() throws IOException {
    String study =
        create("study.db", HILL.replace(", maxCurvature = -2", "").replace("= 2", "= 1"));
    succeed(PEAK, "tell", study);
    assertThat(succeed("", "status", study))
        .contains("budget-exhausted", "neither the bound nor the status is a proof");
    assertThat(succeed("", "ask", study, "--count", "5", "--budget", "3")).hasLineCount(2);
    assertThat(run("", "ask", study).err()).contains("no trial until others are told");
  }

  private String create(String name, String problem) throws IOException {
    String study = folder.resolve(name).toString();
    succeed("", "create", study, Files.writeString(folder.resolve("problem"), problem).toString());
    return study;
  }
}

package org.covertune.verify;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Stored certificates, and small ones whose best bound is worked out by hand. */
class VerifierTest {
  private static final Path STORED = Path.of("src/test/resources/org/covertune/verify");
  private static final ObjectMapper JSON = new ObjectMapper();

  /** The cuts of x^2 / 2 at -1 and 1, with a curvature from -1 to 1. They meet at -1. */
  private static final String VALLEY =
      """
      {"format": "covertune-certificate", "version": 1, "lowerBound": BOUND,
       "problem": {"variables": [{"name": "x", "lower": -1, "upper": 1}],
                   "objective": {"minCurvature": -1, "maxCurvature": 1}, "constraintTolerance": 0},
       "evaluations": [{"trial": 0, "x": [-1], "objective": {"value": 0.5, "gradient": [-1]}},
                       {"trial": 1, "x": [1], "objective": {"value": 0.5, "gradient": [1]}}],
       "partition": [{"path": "0", "splits": [[0, 0]], "weights": [[0, 1]]},
                     {"path": "1", "weights": [[1, 1]]}]}
      """;

  @TempDir private Path folder;

  private Verification verify(String text) throws IOException {
    return Verifier.verify(Files.writeString(folder.resolve("proof.json"), text));
  }

  /** Sets the value at a JSON pointer, or removes it. */
  private static String with(String text, String pointer, String value) throws IOException {
    JsonNode root = JSON.readTree(text);
    int slash = pointer.lastIndexOf('/');
    JsonNode parent = root.at(pointer.substring(0, slash));
    String key = pointer.substring(slash + 1);
    JsonNode json = JSON.readTree(value.replace('\'', '"'));
    if (parent instanceof ArrayNode array) {
      array.remove(Integer.parseInt(key));
      if (!value.isEmpty()) {
        array.insert(Integer.parseInt(key), json);
      }
    } else if (value.isEmpty()) {
      ((ObjectNode) parent).remove(key);
    } else {
      ((ObjectNode) parent).set(key, json);
    }
    return root.toString();
  }

  private static String valley(String... changes) throws IOException {
    String text = VALLEY.replace("BOUND", "-1.5");
    for (int i = 0; i < changes.length; i += 2) {
      text = with(text, changes[i], changes[i + 1]);
    }
    return text;
  }

  private void assertBestBound(String text, double bound) throws IOException {
    assertThat(verify(with(text, "/lowerBound", "" + (bound - 1e-12))).objection()).isEmpty();
    assertThat(verify(with(text, "/lowerBound", "" + (bound + 1e-12))).objection().orElseThrow())
        .contains("do not prove the claim");
  }

  @Test
  void cutsProveTheirLeastValueAndNoMore() throws IOException {
    assertBestBound(valley(), -1);
    assertBestBound(valley("/problem/objective/minCurvature", "0.5"), -0.25);
    String convex = valley("/problem/objective/minCurvature", "1");
    assertBestBound(with(convex, "/partition", "[{'path': '', 'weights': [[0, 3]]}]"), 0);
  }

  @Test
  void theVarianceCountsOnlyIfTheCurvatureHoldsEverywhere() throws IOException {
    // The mean is -1 - x^2 / 2, and each slope is 2 from the mean slope.
    String mean = valley("/partition", "[{'path': '', 'weights': [[0, 5], [1, 5]]}]");
    assertBestBound(with(mean, "/lowerBound", "0"), -1.5);
    assertBestBound(with(mean, "/problem/objective/everywhere", "true"), -0.5);
  }

  @Test
  void aSlopeOfZeroCountsOnlyWhereNothingElseCanHoldTheMinimum() throws IOException {
    String resting =
        valley(
            "/problem/objective/everywhere", "true",
            "/partition/0/stationary", "[]",
            "/partition/1/stationary", "[]");
    assertBestBound(resting, 0);
    // With one evaluation, the function can fall all the way to the other bound.
    String falling =
        with(resting, "/partition", "[{'path': '', 'weights': [[0, 1]], 'stationary': []}]");
    assertBestBound(with(falling, "/evaluations/1", ""), -3.5);
    assertBestBound(with(falling, "/evaluations/0", ""), -3.5);

    String bounded = with(resting, "/problem/linear", "[{'coefficients': [1], 'upper': 1}]");
    assertThat(verify(bounded).objection().orElseThrow()).contains("partition[1]");
    assertThat(verify(with(resting, "/problem/objective/everywhere", "false")).isVerified())
        .isFalse();
    String constrained =
        with(
            resting,
            "/problem/constraints",
            "[{'name': 'h', 'minCurvature': 0, 'maxCurvature': 1}]");
    for (int i = 0; i < 2; i++) {
      constrained =
          with(
              constrained,
              "/evaluations/" + i + "/constraints",
              "[{'value': -0.6, 'gradient': [0]}]");
      constrained = with(constrained, "/partition/" + i + "/stationary", "[" + i + "]");
    }
    assertBestBound(constrained, 0);
    assertThat(verify(constrained.replace("-0.6", "-0.4")).isVerified()).isFalse();
  }

  @Test
  void rowsBallsAndConstraintsEnterByTheirMultipliers() throws IOException {
    String line =
        valley(
            "/problem/objective", "{'minCurvature': 0}",
            "/evaluations", "[{'trial': 0, 'x': [0], 'objective': {'value': 0, 'gradient': [1]}}]",
            "/partition", "[{'path': '', 'weights': [[0, 1]]}]");
    assertBestBound(line, -1);
    String row = with(line, "/problem/linear", "[{'coefficients': [-2], 'upper': 1}]");
    assertBestBound(with(row, "/partition/0/linear", "[[0, 0.5]]"), -0.5);
    String ball = with(line, "/problem/balls", "[{'center': [0.25], 'radius': 0.5}]");
    assertBestBound(with(ball, "/partition/0/balls", "[[0, 1]]"), -0.25);
    String limited = with(line, "/problem/constraints", "[{'name': 'h', 'minCurvature': 0}]");
    limited = with(limited, "/evaluations/0/constraints", "[{'value': 1, 'gradient': [-4]}]");
    assertBestBound(with(limited, "/partition/0/multipliers", "[[0, 0, 0.25]]"), 0.25);
  }

  @Test
  void aProbeGivesASlopeOnlyUpToTheCurvature() throws IOException {
    // The slope at 0 is 1 - 0.5 * curvature / 2, so at most 1.25, on a line or a log scale.
    String probed =
        valley(
            "/evaluations",
            "[{'trial': 0, 'x': [0], 'objective': {'value': 0}, 'probes': [1]},"
                + " {'trial': 1, 'x': [0.5], 'objective': {'value': 0.5}}]",
            "/partition",
            "[{'path': '', 'weights': [[0, 1]]}]");
    assertBestBound(probed, -1.75);
    String range = "{'name': 'x', 'scale': 'log', 'lower': %s, 'upper': %s}";
    String log = with(probed, "/problem/variables/0", range.formatted(1 / Math.E, Math.E));
    log = with(with(log, "/evaluations/0/x/0", "1"), "/evaluations/1/x/0", "" + Math.exp(0.5));
    assertBestBound(log, -1.75);
  }

  @Test
  void aProbeThatIsOffItsAxisIsNotTakenForOneOnIt() throws IOException {
    // For x + 2y, the first probe's rise of 1 is half from each variable.
    String skewed =
        valley(
            "/problem/variables",
            "[{'name': 'x', 'lower': 0, 'upper': 1}, {'name': 'y', 'lower': -1, 'upper': 1}]",
            "/problem/objective",
            "{'minCurvature': 0, 'maxCurvature': 0}",
            "/evaluations",
            "[{'trial': 0, 'x': [1, 0], 'objective': {'value': 1}, 'probes': [1, 2]},"
                + " {'trial': 1, 'x': [0.5, -0.25], 'objective': {'value': 0}},"
                + " {'trial': 2, 'x': [1, 1], 'objective': {'value': 3}}]",
            "/partition",
            "[{'path': '', 'weights': [[0, 1]]}]");
    assertBestBound(skewed, -2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      emptyValue = "",
      textBlock =
          """
          /lowerBound | -0.9 | the weights of partition[0] do not prove the claim in its box, 'x' from -1 to 0
          /lowerBound | 0.6 | trial 0 refutes the claim
          /partition/0 | "" | a hole before partition[0]
          /partition/1 | "" | a hole at its end, where a part should begin to cover 'x' from 0 to 1
          /partition | [] | a hole at its end
          /partition/2 | {'path': '1'} | partition[2] is left over
          /partition/0/splits/0/1 | 2 | partition[0].splits[0] lies outside
          /partition/1/weights/0/1 | -1 | partition[1].weights[0][1] is a negative weight
          /partition/1/weights/0/1 | 0 | the weights of partition[1]
          /partition/1/weights/0/0 | 2 | refers to evaluation 2, which is missing
          /evaluations/1/objective | {'value': 0.5} | needs the gradient of the objective in trial 1
          /evaluations/1/objective/value | 0.6 | contradict the curvature constants of the objective
          /evaluations/1/objective/gradient/0 | 1.1 | trial 0 and trial 1 contradict
          /evaluations/1/x/0 | 1.5 | trial 1 lies outside the bounds of 'x'
          /problem/linear | [{'coefficients': [1], 'upper': 0.9}] | trial 1 lies outside a linear row
          /problem/objective/maxCurvature | 0.99 | contradict the curvature constants
          /problem/objective/minCurvature | "" | needs a curvature constant that the objective lacks
          """)
  void aClaimThatDoesNotFollowIsRefusedByName(String pointer, String value, String objection)
      throws IOException {
    assertThat(verify(valley(pointer, value)).objection().orElseThrow()).contains(objection);
  }

  @Test
  void aChangedEvaluationThatStillFitsTheConstantsFailsThePartThatNeedsIt() throws IOException {
    String loose = valley("/problem/objective/maxCurvature", "9");
    assertThat(verify(loose).isVerified()).isTrue();
    assertThat(verify(with(loose, "/evaluations/1/objective/value", "-0.1")).text())
        .contains("Not verified", "partition[1]");
  }

  @Test
  void aBoundDoesNotProveInfeasibility() throws IOException {
    String claim =
        valley("/lowerBound", "", "/infeasible", "true", "/problem/constraints", "[{'name': 'h'}]");
    for (int i = 0; i < 2; i++) {
      claim = with(claim, "/evaluations/" + i + "/constraints", "[{'value': 1}]");
    }
    assertThat(verify(claim).objection().orElseThrow()).contains("weighs the objective");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      emptyValue = "",
      textBlock =
          """
          /format | "" | format is missing
          /version | 2 | needs a newer Covertune
          /lowerBound | "" | one claim
          /upperBound | 1 | one claim
          /infeasible | true | one claim
          /lowerBound | '0' | lowerBound must be a finite number
          /partition | {} | partition must be a list
          /problem/variables/0/step | 1 | problem.variables[0] has the unknown key 'step'
          /problem/variables/0/scale | 'log' | above 0 on a log scale
          /problem/objective | {'minCurvature': -1, 'everywhere': true} | both ends
          /evaluations/0/x | [1, 2] | evaluations[0].x must be a list of 1
          /partition/1/weights/0/0 | 0.5 | must be a whole number
          """)
  void aMalformedFileCannotBeRead(String pointer, String value, String cause) throws IOException {
    assertUnreadable(valley(pointer, value), cause);
  }

  private void assertUnreadable(String text, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> verify(text))
        .withMessageContaining(cause);
  }

  @Test
  void aBrokenOrHugeFileCannotBeRead() throws IOException {
    String text = valley().strip();
    for (int length = 1; length < text.length(); length++) {
      assertUnreadable(text.substring(0, length), "it is cut off");
    }
    assertUnreadable("", "no JSON object");
    assertUnreadable(text + text, "follows its closing brace");
    assertUnreadable(text.replace("\"version\"", "\"lowerBound\":5,\"version\""), "repeats a key");
    assertUnreadable(text.replace("-1.5", "1e999999999"), "a finite number");
    assertUnreadable(text.replace("-1.5", "1".repeat(5_000)), "too long");
    assertUnreadable(text.replace("-1.5", "[".repeat(5_000)), "too deep");
    assertUnreadable("{\"partition\":[" + "{},".repeat(2_000_001), "limit of 2,000,000 parts");
    assertUnreadable("{\"x\":[" + "0,".repeat(5_000_001), "limit of 5,000,000 items");
  }

  @Test
  void theFilesOfVersion1VerifyHoweverTheyAreSaved() throws IOException {
    Path disk = STORED.resolve("disk-v1.json");
    Verification clean = Verifier.verify(disk);
    assertThat(clean.lowerBound()).hasValue(-1.8764);
    String sorted =
        JSON.writerWithDefaultPrettyPrinter()
            .with(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
            .writeValueAsString(JSON.readValue(disk.toFile(), Map.class));
    assertThat(verify("\uFEFF" + sorted.replace("\n", "\r\n"))).isEqualTo(clean);
    assertThat(Verifier.verify(Files.writeString(folder.resolve("wide"), sorted, UTF_16)))
        .isEqualTo(clean);
    assertThat(Verifier.verify(STORED.resolve("probes-v1.json")).upperBound()).hasValue(1.304);
    assertThat(Verifier.verify(STORED.resolve("infeasible-v1.json")).infeasible()).isTrue();
  }
}

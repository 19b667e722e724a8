package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.stream.Stream;
import org.covertune.format.Lines;
import org.covertune.format.ProblemFile;
import org.covertune.format.Tell;
import org.covertune.format.Text;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Subproblems whose optimal values SCIP computed. */
class ReferenceCasesTest {
  @TestFactory
  Stream<DynamicTest> boundsEqualScips() throws IOException {
    List<JsonNode> cases;
    try (InputStream in = getClass().getResourceAsStream("/surrogate-cases.jsonl")) {
      cases = new ObjectMapper().readerFor(JsonNode.class).<JsonNode>readValues(in).readAll();
    }
    assertThat(cases).hasSize(26);
    return cases.stream()
        .map(json -> DynamicTest.dynamicTest(json.get("name").asText(), () -> check(json)));
  }

  private static void check(JsonNode json) {
    Optimizer optimizer =
        Optimizer.of(ProblemFile.parse(new Text("case.json", json.get("problem").toString())));
    for (JsonNode line : json.get("evaluations")) {
      Tell tell = Lines.readTell("case", line.toString(), optimizer.problem());
      optimizer.tell(tell.x().orElseThrow(), tell.evaluation());
    }
    Result result = optimizer.result();
    assertThat(result.certificate()).isEqualTo(Certificate.PROVEN);
    if (json.get("lowerBound").isNull()) {
      assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
      assertThat(result.lowerBound()).isEmpty();
    } else {
      double expected = json.get("lowerBound").asDouble();
      assertThat(result.lowerBound())
          .hasValueCloseTo(expected, within(1e-5 * Math.max(1, Math.abs(expected))));
    }
  }
}

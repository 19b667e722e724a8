package org.covertune.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.Trial;
import org.covertune.problem.Curvature;
import org.covertune.problem.Direction;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.covertune.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Conditions, steps and several objectives in problem files, lines, tables and studies. */
class SearchSpacesInFilesTest {
  private static final Settings SETTINGS = ProblemFile.parse(Samples.resource("problem-v4.json"));
  private static final Problem PROBLEM = SETTINGS.problem();

  private static Evaluation evaluate(double[] x) {
    return x[3] > 1.8
        ? Evaluation.failed("unstable")
        : Evaluation.ofObjectives(x[4] + x[1] + x[0] / 50, x[4] * x[3]).withConstraint(x[3] - 1.5);
  }

  @Test
  void readsAndWritesVersionFour() {
    Settings noisy = SETTINGS.toBuilder().noisy(true).settings();
    Settings again = ProblemFile.parse(new Text("again", ProblemFile.toJson(noisy).toString()));
    assertThat(again.problem())
        .isEqualTo(
            Problem.builder()
                .variable(new Variable("cutoff", 1, 100).onLogScale().when("filter", "true"))
                .variable(Variable.categorical("kind", List.of("pid", "pi", "lqr")))
                .variable(
                    Variable.categorical("filter", List.of("false", "true")).when("kind", "pid"))
                .variable(new Variable("kp", 0.1, 2).withStep(0.1).when("kind", "pid", "pi"))
                .variable(Variable.integer("pumps", 2, 9).withStep(2))
                .linear(new double[] {0, 0, 0, 0, 1}, 7)
                .objective("error", Direction.MINIMIZE)
                .objective("=margin", Direction.MAXIMIZE)
                .subjectTo("noise", Curvature.unknown())
                .build());
    assertThat(again.noisy()).isTrue();
    assertThat(ProblemFile.toJson(again).get("version").asInt()).isEqualTo(4);
  }

  @Test
  void paramsLeaveOutWhatDoesNotApply() {
    assertThat(Lines.write(new Trial(0, new double[] {1, 1, 0, 0.3, 4}), PROBLEM))
        .endsWith("\"params\":{\"kind\":\"pi\",\"kp\":0.3,\"pumps\":4}}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"params\": {\"kind\": \"pi\", \"kp\": 0.3, \"pumps\": 4}, \"objective\": [1, 2], \"constraints\": [0]}",
        "{\"params\": {\"kind\": \"pi\", \"kp\": 0.30000000000000004, \"pumps\": 4, \"filter\": true, \"cutoff\": null}, \"objective\": [1, {\"value\": 2}], \"constraints\": [0]}",
        "{\"x\": [0, 1, 1, 0.30000001192, 4], \"objective\": [1, 2], \"constraints\": [0]}",
        "kind,kp,pumps,error,=margin,noise\npi,0.3,4,1,2,0",
        "cutoff;kind;filter;kp;pumps;'=margin;Error;noise\nNA;PI;NA;0,3;4;2;1;0"
      })
  void aPointIsTheSameHoweverItIsWritten(String content) {
    Tell tell = Samples.read(new Text("file", content), PROBLEM).get(0);
    assertThat(tell.x().orElseThrow()).containsExactly(1, 1, 0, 0.3, 4);
    assertThat(tell.evaluation()).isEqualTo(Evaluation.ofObjectives(1, 2).withConstraint(0));
  }

  @Test
  void aStudyGoesOnWhereItStoppedAndItsTableComesBack(@TempDir Path folder) {
    Optimizer whole = Optimizer.of(SETTINGS);
    while (!whole.isDone()) {
      try (Study study = Study.resume(folder.resolve("study.db"), SETTINGS)) {
        List<Trial> trials = study.ask(3);
        assertThat(trials).isEqualTo(whole.ask(3));
        trials.forEach(trial -> study.tell(trial, evaluate(trial.x())));
        trials.forEach(trial -> whole.tell(trial, evaluate(trial.x())));
      }
    }
    StringBuilder csv = new StringBuilder();
    Table.writeCsv(PROBLEM, whole.history(), csv);
    assertThat(csv)
        .startsWith("trial,cutoff,kind,filter,kp,pumps,error,'=margin,noise,")
        .contains(",,lqr,,,");
    try (Study study = Study.resume(null, SETTINGS)) {
      List<Tell> tells = Samples.read(new Text("file", csv.toString()), PROBLEM);
      assertThat(study.importAll(tells)).isEqualTo(30);
      assertThat(study.importAll(tells)).isZero();
      assertThat(study.result()).isEqualTo(whole.result());
    }
    JsonNode json = Json.result(whole.result(), PROBLEM);
    assertThat(json.get("best").isNull() && json.get("lowerBound").isNull()).isTrue();
    assertThat(json.get("front")).hasSize(whole.result().front().size()).hasSizeGreaterThan(1);
    assertThat(json.at("/front/0/objective")).hasSize(2);
    assertThat(json.at("/front/0/params/pumps").asInt()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {"kind": "pid"} | {"kind": "pdi"} | line 4, at 'variables[2].when' | name some of its choices: pid, pi, lqr
          {"kind": "pid"} | {"kind": []} | line 4, at 'variables[2].when' | name some of its choices
          {"kind": "pid"} | {"knid": "pid"} | 'knid', which is no variable | has choices: kind, filter
          {"kind": "pid"} | {"pumps": 2} | 'pumps', which has no choices | has choices: kind, filter
          {"kind": "pid"} | {"filter": true} | filter -> filter | remove one 'when'
          "lqr"]} | "lqr"], "when": {"filter": true}} | kind -> filter -> kind | remove one 'when'
          {"filter": true} | {"filter": true, "kind": "pi"} | 'cutoff' never applies | loosen one
          "step": 0.1 | "step": 2 | line 5, at 'variables[3].step' | give a smaller step or wider bounds
          "step": 0.1 | "step": 0 | at 'variables[3].step' | give a number above 0
          "step": 0.1 | "step": 1e-17 | at 'variables[3].step' | enlarge it
          "step": 2 | "step": 1.5 | at 'variables[4].step' | give a whole step
          "upper": 7} | "upper": 5.5}, {"coefficients": [0, 0, 0, 0, -1], "upper": -4.5} | which tie 'pumps' | loosen a row
          [0, 0, 0, 0, 1] | [0, 0, 0, 1, 1] | 'kp' is logarithmic, categorical or conditional | as a constraint
          {"name": "error"}, | `` | line 8, at 'objectives' | state a single one as 'objective'
          {"name": "error"} | {"name": "a"}, {"name": "b"}, {"name": "c"}, {"name": "d"} | but has 5 | state them as constraints
          "budget": 30 | "objective": {} | at 'objectives' | keep one of the two keys
          "budget": 30 | "start": [1, 1, 0, 0.35, 4] | 'kp' is 0.35, between its steps | the nearest is 0.
          """)
  void aWrongProblemIsRefusedWithThePlaceAndTheMend(
      String right, String wrong, String place, String mend) {
    String content = Samples.resource("problem-v4.json").content().replace(right, wrong);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ProblemFile.parse(new Text("problem.json", content)))
        .withMessageContainingAll(place, mend);
  }

  @Test
  void aWrongNumberOfObjectivesIsRefusedAndAMissingValueFails() {
    String line = "{\"trial\": 0, \"objective\": VALUES, \"constraints\": [0]}";
    for (String wrong : List.of("1", "[1]", "[1, 2, 3]")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Lines.readTell("answer", line.replace("VALUES", wrong), PROBLEM))
          .withMessageContainingAll("at 'objective'", "give a list of error, =margin");
    }
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> Lines.readTell("answer", line.replace("VALUES", "[1, 2]"), Samples.PROBLEM))
        .withMessageContaining("name each in the problem's 'objectives'");
    assertThat(Lines.readTell("answer", line.replace("VALUES", "[1, NaN]"), PROBLEM).evaluation())
        .isEqualTo(Evaluation.failed("the value of objective '=margin' is NaN"));
  }
}

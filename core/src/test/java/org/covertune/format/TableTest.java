package org.covertune.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.covertune.Observation;
import org.covertune.Trial;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableTest {
  private static final List<Observation> HISTORY =
      List.of(
          seen(0, Evaluation.of(1234.5, 0.125, -1).withConstraint(-0.25, 3, -4), 1.5, -2),
          seen(1, Evaluation.of(1e-5).withConstraint(2), 0, 3),
          seen(2, Evaluation.failed("=diverged, twice"), -4, 4));

  @ParameterizedTest
  @ValueSource(strings = {"evaluations-v1.csv", "evaluations-v1.jsonl"})
  void readsAndWritesVersionOne(String name) {
    Text text = Samples.resource(name);
    assertThat(history(Samples.read(text, Samples.PROBLEM))).isEqualTo(HISTORY);
    StringBuilder written = new StringBuilder();
    if (name.endsWith("csv")) {
      Table.writeCsv(Samples.PROBLEM, HISTORY, written);
    } else {
      Table.writeLines(HISTORY, written);
    }
    assertThat(written.toString()).isEqualToNormalizingNewlines(text.content());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Größe,y,objective,disk\n1.5,-2,1234.5,-0.25",
        "Run of May, by hand\r\n\r\nDISK;Objective;Y;GRÖSSE;\r\n;;;;\r\n-0,25;1234,5;-2;1,5;\r\n",
        "sep=;\nGro\u0308ße;y;objective;disk\n1,500;-2;1.234,5;-2,5E-1",
        "Größe,y,objective,disk,failed\n1.5,-2,1234.5,-0.25,FALSE",
        "Größe,y,objective,disk,failed\n1.5,-2,1234.5,-0.25,0",
        "Größe;y;objective;disk;failed\n1,5;-2;1234,5;-0,25; no",
        "// by hand\n{\n  \"x\": [1.5, -2], /* far */\n  \"objective\": 1234.5, \"constraints\": [-0.25]\n}\n// end",
        "{\"params\": {\"y\": -2, \"Größe\": 1.5}, \"objective\": 1234.5, \"constraints\": [-0.25]}",
        "Größe;y;objective;disk\n1.500;-2;1234.5;-0.25",
        "Größe;y;objective;disk\n1,5;-2;1234.5;-0,25",
        "[\n{\"x\": [1.5, -2], \"objective\": 1234.5, \"constraints\": [-0.25]}]",
        "Größe\ty\tobjective\tdisk\n1,5\t\u22122\t1\u00A0234,5\t-,25",
        "Größe, y, objective, disk\n\"1,5\", -2, \"1234,5\", \"-0,25\"",
        ",Größe,y,objective,disk\n0,+1.5,-2e0,\"1,234.50\",-.25"
      })
  void readsTablesAsPeopleSaveThem(String csv) {
    assertThat(history(Samples.read(new Text("file", csv), Samples.PROBLEM)))
        .containsExactly(seen(0, Evaluation.of(1234.5).withConstraint(-0.25), 1.5, -2));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          Größe,y,objectiv,disk~1,2,3,4             | line 1: unknown column 'objectiv'. Did you mean 'objective'?
          Größe,y,objective~1,2,3                   | the column 'disk' is missing
          Größe,y,Y,objective,disk                  | 'Y' is given twice
          1,2,3,4                                   | no heading row
          ~~                                        | is empty
          Größe,y,objective,disk,faild              | Did you mean 'failed'?
          Größe,y,objective,disk~1,2,1.2.3,4        | '1.2.3' is not a number
          Größe,y,objective,disk~~1,2,3,4,5~1,2,3,4 | line 3: '5' is in no named column
          Größe,y,objective,disk~1,2,3              | line 2, column 'disk': a number is missing
          Größe,y,objective,disk~1,2,3f,4           | '3f' is not a number
          Größe,y,objective,disk~1,2,"1,234",4      | '1,234' is ambiguous
          Größe;y;objective;disk~1;2;1.234;0,5      | '1.234' is ambiguous
          Größe,y,objective,disk~1,2,"3,4           | not valid CSV
          Größe,y,objective,disk,failed~1,2,3,4,yes | both an objective and the failure 'yes'
          Größe;y;objective;disk;failed~1;2;3;4;FALSCH | 'FALSCH'. Clear one, or write 'false'
          Größe,y,objective,disk,d(disk)/d(y)~1,2,3,4,5 | column 'd(disk)/d(Größe)': a number is missing
          """)
  void refusesWhatItCouldMisread(String csv, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Samples.read(new Text("file", csv.replace('~', '\n')), Samples.PROBLEM))
        .withMessageContaining(message);
  }

  @Test
  void saysWhichColumnItLeavesOut() {
    List<String> notes = new ArrayList<>();
    Text text = new Text("file", "Größe;Remarks;y;objective;disk\n1;ask Q3, 1.5;2;1.234.567;4");
    assertThat(history(Table.read(text, Samples.PROBLEM, notes::add)))
        .containsExactly(seen(0, Evaluation.of(1234567).withConstraint(4), 1, 2));
    assertThat(notes).singleElement().asString().contains("'Remarks'", "left out");
  }

  @Test
  void aCellWithoutAFiniteNumberFailsItsRow() {
    Text text = new Text("file", "Größe,y,objective,disk\n1,2,NaN,4\n1,2,3,-inf");
    assertThat(Samples.read(text, Samples.PROBLEM))
        .extracting(tell -> tell.evaluation().failure().orElseThrow())
        .containsExactly(
            "the value of the objective is NaN", "the value of constraint 'disk' is -Infinity");
  }

  @Property(tries = 500, seed = "1")
  void anyNamesNumbersAndReasonsComeBackExactlyAndNoneIsAFormula(
      @ForAll("texts") String first,
      @ForAll("texts") String second,
      @ForAll("texts") String constraint,
      @ForAll("texts") String reason,
      @ForAll long bits)
      throws IOException {
    double number = Double.longBitsToDouble(bits);
    Assume.that(Math.abs(number) < 1e99 && !first.equals(second));
    Assume.that(!first.isBlank() && !second.isBlank() && !constraint.isBlank());
    Problem problem =
        Problem.builder()
            .variable(first, -1, 1)
            .variable(second, -1, 1)
            .subjectTo(constraint, Curvature.unknown())
            .build();
    List<Observation> history =
        List.of(
            seen(0, Evaluation.of(number, 1.234, -number).withConstraint(-0.0), number, 0),
            seen(1, Evaluation.failed(reason), 0.1, 1));
    StringBuilder csv = new StringBuilder();
    Table.writeCsv(problem, history, csv);
    assertThat(history(Samples.read(new Text("file", csv.toString()), problem))).isEqualTo(history);
    try (CSVParser parser = CSVParser.parse(csv.toString(), CSVFormat.DEFAULT)) {
      assertThat(parser.stream().flatMap(row -> row.stream()))
          .noneMatch(cell -> cell.matches("(?s)\\s*[=+@-].*") && !cell.matches("-\\d[\\d.E-]*"));
    }
  }

  @Provide
  Arbitrary<String> texts() {
    return Arbitraries.oneOf(
        Arbitraries.of("trial", "objective", "Objective", "failed", "x", "X", "d(objective)/d(x)"),
        Arbitraries.strings().withChars("=+-@'\",; \t\r\nxXé{").ofMaxLength(4));
  }

  private static List<Observation> history(List<Tell> tells) {
    return tells.stream()
        .map(tell -> seen(tell.trial().orElse(0), tell.evaluation(), tell.x().orElseThrow()))
        .toList();
  }

  private static Observation seen(int id, Evaluation evaluation, double... x) {
    OptionalDouble none = OptionalDouble.empty();
    return new Observation(new Trial(id, x), evaluation, false, none, none);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Größe,y,objective,disk\n0,0,\"1,000\",0\n0,0,\"1,234.5\",0",
        "Größe;y;objective;disk\n0;0;1.000;0\n0;0;1.234,5;0"
      })
  void aColumnSettlesWhatItsThousandsLookLike(String csv) {
    assertThat(history(Samples.read(new Text("file", csv), Samples.PROBLEM)))
        .extracting(Observation::objective)
        .containsExactly(1000.0, 1234.5);
  }
}

package org.covertune.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.Trial;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.covertune.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KindsInFilesTest {
  private static final Settings SETTINGS = ProblemFile.parse(Samples.resource("problem-v2.json"));
  private static final Problem PROBLEM = SETTINGS.problem();

  @Test
  void readsAndWritesVersionTwo() {
    Settings again = ProblemFile.parse(new Text("again", ProblemFile.toJson(SETTINGS).toString()));
    assertThat(again.problem().domain().variables())
        .containsExactly(
            Variable.integer("layers", 1, 8),
            new Variable("rate", 1e-6, 1).onLogScale(),
            Variable.categorical("rule", List.of("=cmd|' /c'", "1,5", "true", "a \"b\"")));
    assertThat(again.noisy()).isTrue();
    assertThat(again.hasGapTolerance()).isFalse();
    assertThat(ProblemFile.toJson(again).get("version").asInt()).isEqualTo(2);
  }

  @Test
  void aTrialNamesItsParameters() {
    assertThat(Lines.write(new Trial(7, new double[] {3, 0.5, 3}), PROBLEM))
        .isEqualTo(
            """
            {"trial":7,"x":[3.0,0.5,3.0],"params":{"layers":3,"rate":0.5,"rule":"a \\"b\\""}}\
            """);
  }

  @Test
  void aTrialIsAsciiWhateverItsNames() {
    assertThat(Lines.write(new Trial(0, new double[] {1, 2}), Samples.PROBLEM))
        .endsWith("{\"Gr\\u00f6\\u00dfe\":1.0,\"y\":2.0}}");
  }

  @Test
  void choicesStayTextInATableAndComeBack() {
    Optimizer optimizer = Optimizer.of(SETTINGS);
    IntStream.range(0, 4).forEach(i -> optimizer.tell(new double[] {2, 0.1, i}, Evaluation.of(i)));
    StringBuilder csv = new StringBuilder();
    Table.writeCsv(PROBLEM, optimizer.history(), csv);
    assertThat(csv).contains("0,2,0.1,'=cmd");
    // A spreadsheet saves true as TRUE.
    assertThat(Samples.read(new Text("file", csv.toString().replace("true", "TRUE")), PROBLEM))
        .extracting(tell -> tell.x().orElseThrow()[2])
        .containsExactly(0.0, 1.0, 2.0, 3.0);
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> Samples.read(new Text("file", csv.toString().replace("true", "2")), PROBLEM))
        .withMessageContaining("line 4, column 'rule': '2' is none of the choices");
  }

  @Test
  void aStudyGoesOnWhereItStopped(@TempDir Path folder) {
    Optimizer whole = Optimizer.of(SETTINGS);
    for (int i = 0; i < 12; i++) {
      try (Study study = Study.resume(folder.resolve("study.db"), SETTINGS)) {
        Trial trial = study.ask(1).get(0);
        assertThat(trial).isEqualTo(whole.ask());
        study.tell(trial, Evaluation.of(trial.x()[0] + trial.x()[2]));
        whole.tell(trial, Evaluation.of(trial.x()[0] + trial.x()[2]));
      }
    }
  }

  @Test
  void aStoredDefaultToleranceMatchesAFileWithoutOne() {
    Settings stored = SETTINGS.toBuilder().gapTolerance(1e-3).constraintTolerance(1e-5).settings();
    assertThat(ProblemFile.differences(stored, SETTINGS)).isEmpty();
  }
}

package org.covertune.train;
import org.junit.jupiter.params.ParameterizedTest;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import java.nio.file.Path;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import java.util.ArrayList;
import java.io.IOException;
import org.junit.jupiter.params.provider.CsvSource;
import java.util.Random;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

/** Logs from CSV, and the policy that imitates them. */
class LogImportTest {
  private static final LogColumns COLUMNS = LogColumns.of(List.of("error", "speed"), List.of("drive")).time("time");

  @TempDir private Path folder;
  private final List<String> notes = new ArrayList<>();

  private TrainingSession.Builder rig() {
    return Motor.session().subjectTo(EpisodeConstraint.parse(Motor.LIMIT)).episodes(20);
  }

  private int importLog(TrainingSession session, String csv) throws IOException {
    return session.importLog(Files.writeString(folder.resolve("log.csv"), csv), COLUMNS, notes::add);
  }

  @Test
  void aRunWithALogBeginsFromItsImitationWithNoRandomAction() throws IOException {
    try (TrainingSession session = rig().out(folder.resolve("run")).open()) {
      assertThat(importLog(session, Motor.log(10))).isEqualTo(10);
      assertThat(importLog(session, Motor.log(10))).isZero();
      assertThat(session.status().imitation().orElseThrow()).isGreaterThan(0.999);
    }
    try (TrainingSession session = TrainingSession.open(folder.resolve("run"))) {
      AskedEpisode first = session.ask(1).get(0);
      assertThat(first.actionNoise(0)).isNull();
      assertThat(first.policy().actor().act(new double[] {0.5, 0.25})[0]).isCloseTo(0.3, within(0.01));
      session.tell(Rig.steps(new Motor(), first));
      session.setValidationEpisodes(20);
      Rig.finish(session, new Motor());
      TrainingStatus status = session.status();
      assertThat(status.isCautious()).isTrue();
      assertThat(status.constraints().get(0).worst()).isLessThan(90);
      assertThat(status.validation().orElseThrow().meanReturn()).isGreaterThan(-12);
    }
    assertThat(notes).isEmpty();
  }

  @Test
  void aLogThatNoPolicyExplainsSaysSo() {
    try (TrainingSession session = rig().open()) {
      Random random = new Random(0);
      IntStream.range(0, 10).forEach(seed -> session.tell(ToldEpisode.log(Motor.run(seen -> new double[] {random.nextGaussian()}, seed))));
      session.ask(1);
      assertThat(session.status().imitation().orElseThrow()).isLessThan(0.1);
    }
  }

  @Test
  void aSpreadsheetsFileGivesTheSameStepsAsACleanOne() throws IOException {
    String clean = Motor.log(2);
    try (TrainingSession session = rig().explore("wide").open()) {
      assertThat(importLog(session, clean)).isEqualTo(2);
      String saved = "\uFEFFBench 3\r\n\r\n" + clean.replace(',', ';').replace('.', ',').replace("\n", "\r\n").replace("error", " Error ") + ";;;\r\n";
      assertThat(importLog(session, saved)).isZero();
      assertThat(session.status().imitation()).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource(delimiter = '|', textBlock = """
      speed,                    | sped,       | line 1: the column 'speed' is missing; the nearest is 'sped'. Name the right one with --observation
      ,heat                     | ,warmth     | line 1: the column 'heat' is missing
      (?m)^1,3,[^,]*            | 1,3,        | line 45, column 'error': a number is missing. Fill it in
      (?m)^(1,3,.*,)[^,]*$      | $1NaN       | line 45, column 'heat': a number is missing
      (?m)^1,3,[^,]*            | 1,3,open    | line 45, column 'error': 'open' is not a number
      (?m)^1,3,.*\\n            | ''          | line 45, column 'time': the time moves by 2.0 here, and usually by 1.0
      (?m)^1,3,                 | 0,3,        | line 45, column 'episode': episode '0' has ended further up
      (?m)^1,39,                | 2,39,       | line 81: the episode has one row
      (?m)^(1,3,[^,]*,[^,]*),[^,]* | $1,11    | line 45, in the action: 11.0 is outside the bounds
      """)
  void aFaultNamesItsPlaceAndNothingIsStored(String pattern, String replacement, String message) {
    try (TrainingSession session = rig().open()) {
      assertThatIllegalArgumentException().isThrownBy(() -> importLog(session, Motor.log(2).replaceFirst(pattern, replacement))).withMessageContaining("log.csv, " + message);
      assertThat(session.status().logs()).isZero();
    }
  }
}

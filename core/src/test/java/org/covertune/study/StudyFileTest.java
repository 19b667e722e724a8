package org.covertune.study;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.covertune.Observation;
import org.covertune.Settings;
import org.covertune.Trial;
import org.covertune.problem.Evaluation;
import org.covertune.study.file.Database;
import org.covertune.study.file.Database.Access;
import org.covertune.study.file.StudyFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class StudyFileTest {
  private Path file;
  private Settings settings;

  /** The fixture minimizes x squared, and holds every kind of event. */
  @BeforeEach
  void copyFixture(@TempDir Path folder) throws IOException {
    file = folder.resolve("study.db");
    try (InputStream fixture = getClass().getResourceAsStream("study-v1.db")) {
      Files.copy(fixture, file);
    }
    try (Study study = Study.read(file)) {
      settings = study.settings();
    }
  }

  @Test
  void opensVersionOneAndGoesOn() {
    try (Study study = Study.open(file)) {
      assertThat(study.settings().budget()).isEqualTo(20);
      assertThat(study.history())
          .extracting(Observation::evaluation)
          .containsExactly(
              Evaluation.of(9, 6),
              Evaluation.of(0.25, -1),
              Evaluation.failed("diverged"),
              Evaluation.of(16, -8));
      assertThat(study.result().best().orElseThrow().x()).containsExactly(-0.5);
      assertThat(study.ask(1)).extracting(Trial::id).containsExactly(4);
    }
  }

  @Test
  void refusesANewerVersion() throws IOException {
    change("PRAGMA user_version = 5");
    assertRefusedAndUnchanged("format version 5");
  }

  @Test
  void refusesSomeoneElsesDatabase() throws IOException {
    Files.delete(file);
    change("CREATE TABLE customers (name TEXT)");
    assertRefusedAndUnchanged("someone else's data");
  }

  @Test
  void leavesSomeoneElsesWriteAheadLogAlone() throws IOException {
    Path live = file.resolveSibling("live.db");
    Files.delete(file);
    try (Database database = new Database(live, Access.CREATE)) {
      database.execute("PRAGMA journal_mode = WAL");
      database.execute("CREATE TABLE customers (name TEXT)");
      Files.copy(live, file);
      Files.copy(Path.of(live + "-wal"), Path.of(file + "-wal"));
    }
    assertRefusedAndUnchanged("someone else's data");
    assertThat(Path.of(file + "-wal")).isNotEmptyFile();
  }

  @Test
  void refusesOtherFiles() throws IOException {
    for (String content : List.of("x", "x,objective\n1,2\n".repeat(100))) {
      Files.writeString(file, content);
      assertRefusedAndUnchanged("not a Covertune study");
    }
  }

  @Test
  void refusesACutFile() throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    Files.write(file, Arrays.copyOf(bytes, bytes.length - 5000));
    assertRefusedAndUnchanged("damaged");
  }

  @Test
  void noticesOneChangedDigit() throws IOException {
    Files.writeString(file, Files.readString(file, ISO_8859_1).replace("0.25", "0.75"), ISO_8859_1);
    assertRefusedAndUnchanged("damaged");
  }

  @Test
  void noticesAMissingEvent() throws IOException {
    change("DELETE FROM events WHERE position = 2");
    assertRefusedAndUnchanged("damaged");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void readsButDoesNotChangeAReadOnlyFile() throws IOException {
    assertThat(file.toFile().setWritable(false, false)).isTrue();
    assertRefusedAndUnchanged("read-only");
    try (Study study = Study.read(file)) {
      assertThat(study.history()).hasSize(4);
    }
  }

  @Test
  void aFullDiskChangesNothingAndCanBeMended() throws IOException {
    byte[] before = Files.readAllBytes(file);
    StudyFile connected = StudyFile.connect(file, Access.WRITE, opened -> opened);
    Store store = new Store(connected, settings);
    Runnable tell =
        () ->
            store.update(
                ledger -> ledger.tell(new double[] {1}, Evaluation.failed("long".repeat(9999))));
    connected.database.execute("PRAGMA max_page_count = 1");
    assertThatIllegalStateException().isThrownBy(tell::run).withMessageContaining("disk is full");
    assertThat(file).hasBinaryContent(before);
    connected.database.execute("PRAGMA max_page_count = 1000");
    tell.run();
    int evaluations = store.readAll(optimizer -> optimizer.result().evaluations());
    assertThat(evaluations).isEqualTo(5);
    store.close();
  }

  @Test
  void openingMakesNoFile() {
    Path missing = file.resolveSibling("missing.db");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Study.open(missing))
        .withMessageContaining("no such study");
    assertThat(missing).doesNotExist();
  }

  private void change(String sql) {
    try (Database database = new Database(file, Access.CREATE)) {
      database.execute(sql);
    }
  }

  private void assertRefusedAndUnchanged(String message) throws IOException {
    byte[] before = Files.readAllBytes(file);
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> {
              try (Study study = Study.resume(file, settings)) {
                study.ask(1);
              }
            })
        .withMessageContaining(message);
    assertThat(file).hasBinaryContent(before);
  }
}

package org.covertune.study.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.covertune.study.Study;
import org.covertune.study.Waves;
import org.covertune.study.file.Database.Access;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class DatabaseTest {
  private static final String TELL = "{\"x\":[1,2],\"objective\":3,\"constraints\":[-1]}";

  @TempDir private Path folder;

  @Test
  void aWriteAheadLogWaitsForAnotherWriter() {
    Path file = folder.resolve("study.db");
    try (Database other = new Database(file, Access.CREATE);
        Database database = new Database(file, Access.WRITE)) {
      other.execute("CREATE TABLE numbers (n)");
      other.execute("BEGIN IMMEDIATE");
      other.execute("INSERT INTO numbers VALUES (7)");
      CompletableFuture<Void> commit =
          CompletableFuture.runAsync(
              () -> other.execute("COMMIT"),
              CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS));
      database.expectManyWrites();
      assertThat(database.transaction(() -> database.number("SELECT n FROM numbers"))).isEqualTo(7);
      assertThat(Path.of(file + "-wal")).exists();
      commit.join();
    }
  }

  @Test
  void theHostOfAUncPathGoesIntoThePath() {
    assertThat(Database.uri(URI.create("file://server/share/my%20runs/study.db")))
        .isEqualTo("file:////server/share/my%20runs/study.db");
    assertThat(Database.uri(URI.create("file:///C:/runs/study.db")))
        .isEqualTo("file:///C:/runs/study.db");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aNameMayHoldWhatAUriGivesMeaningTo() {
    Path file = folder.resolve("a b?mode=memory#%41.db");
    Study.create(file, Waves.budget(9).settings()).close();
    assertThat(file).isNotEmptyFile();
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void whateverAKilledWriterLeftIsReadWholeFromAReadOnlyFolder() throws Exception {
    Path live = folder.resolve("study.db");
    Study.create(live, Waves.budget(9).settings()).close();
    List<Path> left = new ArrayList<>();
    StudyFile file = StudyFile.connect(live, Access.WRITE, opened -> opened);
    try (Database database = file.database) {
      file.events.append(0, StudyFile.TELL, TELL.getBytes(UTF_8));
      // A small cache spills the unfinished transaction into the file.
      database.execute("PRAGMA cache_size = 1");
      database.execute("BEGIN IMMEDIATE");
      file.events.append(1, StudyFile.TELL, new byte[200_000]);
      left.add(protectedCopy("unfinished", "", "-journal"));
      database.execute("ROLLBACK");
      database.execute("PRAGMA journal_mode = WAL");
      file.events.append(1, StudyFile.TELL, TELL.getBytes(UTF_8));
      left.add(protectedCopy("indexed", "", "-wal", "-shm"));
      left.add(protectedCopy("logged", "", "-wal"));
    }
    left.add(protectedCopy("merged", ""));
    left.add(Files.createSymbolicLink(folder.resolve("link.db"), left.get(2)));
    Path temporary = Files.createDirectory(folder.resolve("temporary"));
    assertThat(readAsAUser(left, temporary)).containsExactly("1", "2", "2", "2", "2");
    assertThat(temporary).isEmptyDirectory();
  }

  private Path protectedCopy(String name, String... suffixes) throws IOException {
    Path place = Files.createDirectory(folder.resolve(name));
    for (String suffix : suffixes) {
      Path copy = place.resolve("study.db" + suffix);
      Files.copy(folder.resolve(copy.getFileName()), copy).toFile().setReadOnly();
    }
    place.toFile().setReadOnly();
    return place.resolve("study.db");
  }

  /** Root may write anywhere, so its reader gives up that right. */
  private static List<String> readAsAUser(List<Path> files, Path temporary) throws Exception {
    List<String> command = new ArrayList<>();
    if (Files.isWritable(files.get(0))) {
      boolean canDrop = new File("/usr/bin/setpriv").canExecute();
      assertThat(canDrop || System.getenv("COVERTUNE_REQUIRE_TOOLS") == null).isTrue();
      assumeTrue(canDrop, "root needs setpriv to meet a read-only folder");
      command.addAll(List.of("/usr/bin/setpriv", "--bounding-set=-dac_override"));
    }
    Stream.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-Djava.io.tmpdir=" + temporary,
            "-cp",
            System.getProperty("java.class.path"),
            Reader.class.getName())
        .forEach(command::add);
    files.forEach(file -> command.add(file.toString()));
    Process reader =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    List<String> lines = reader.inputReader(UTF_8).lines().toList();
    reader.waitFor();
    return lines;
  }

  /** Prints how many evaluations each study has. */
  static final class Reader {
    private Reader() {}

    public static void main(String[] args) {
      for (String name : args) {
        assertThat(Files.isWritable(Path.of(name))).isFalse();
        try (Study study = Study.read(Path.of(name))) {
          System.out.println(study.history().size());
        } catch (IllegalArgumentException e) {
          System.out.println(e.getMessage());
        }
      }
    }
  }
}

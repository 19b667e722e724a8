package org.covertune.study.file;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * A private copy of a database with its logs. SQLite must write to recover what a killed process
 * left, and to read a write-ahead log that has no index, which it cannot in a read-only folder.
 */
final class Snapshot implements AutoCloseable {
  private static final List<String> SUFFIXES = List.of("", "-wal", "-journal");

  private final Path folder;

  /** The caller closes it. */
  Snapshot() throws IOException {
    folder = Files.createTempDirectory("covertune-");
  }

  Path file() {
    return folder.resolve("study.db");
  }

  /** Returns false if a writer came between, so that the copy may be torn. */
  boolean copy(Path database) throws IOException {
    Path original = database.toRealPath();
    List<String> before = stamps(original);
    for (String suffix : SUFFIXES) {
      Path copy = Path.of(file() + suffix);
      try {
        Files.copy(Path.of(original + suffix), copy);
        copy.toFile().setWritable(true);
      } catch (NoSuchFileException e) {
        // Most databases have no log.
      }
    }
    return stamps(original).equals(before);
  }

  private static List<String> stamps(Path database) {
    return SUFFIXES.stream()
        .map(suffix -> Path.of(database + suffix).toFile())
        .map(file -> file.length() + " " + file.lastModified())
        .toList();
  }

  @Override
  public void close() {
    try (Stream<Path> files = Files.list(folder)) {
      files.forEach(file -> file.toFile().delete());
      Files.delete(folder);
    } catch (IOException e) {
      // What is left in the temporary folder harms no result.
    }
  }
}

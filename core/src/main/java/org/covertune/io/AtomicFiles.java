package org.covertune.io;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Replaces a file in one step, so that a crash leaves either the old content or the new. Each write
 * has a new, hidden temporary file, and clears those that killed writers of that file left.
 */
public final class AtomicFiles {
  /** Fills a temporary file. If it throws, the old content stays. */
  public interface Content<T> {
    T writeTo(Path temporary) throws IOException;
  }

  private static final long PROCESS = ProcessHandle.current().pid();

  /** Tells this process from an earlier one with its number, as in a restarted container. */
  private static final long START = System.currentTimeMillis();

  private static final AtomicLong WRITES = new AtomicLong();

  /** The end of a temporary name: the process, its start, and the number of its write. */
  private static final Pattern WRITER = Pattern.compile("(\\d{1,18})-(\\d{1,18})-\\d+\\.tmp");

  private AtomicFiles() {}

  public static void write(Path file, byte[] bytes) {
    write(file, temporary -> Files.write(temporary, bytes));
  }

  public static <T> T write(Path file, Content<T> content) {
    try {
      Path temporary = newTemporary(file);
      try {
        T result;
        try (RandomAccessFile open = new RandomAccessFile(temporary.toFile(), "rw")) {
          result = content.writeTo(temporary);
          open.getFD().sync();
        }
        Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
        return result;
      } finally {
        temporary.toFile().delete();
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot write " + file + ": " + e.getMessage(), e);
    }
  }

  private static Path newTemporary(Path file) throws IOException {
    // A hash, as the file's own name may be as long as a name can be.
    String prefix = ".covertune-%08x-".formatted(String.valueOf(file.getFileName()).hashCode());
    File folder = file.toAbsolutePath().resolveSibling("").toFile();
    for (String name : Objects.requireNonNullElse(folder.list(), new String[0])) {
      if (name.startsWith(prefix) && isAbandoned(name.substring(prefix.length()))) {
        new File(folder, name).delete();
      }
    }
    Path temporary;
    do {
      String writer = PROCESS + "-" + START + "-" + WRITES.incrementAndGet();
      temporary = file.resolveSibling(prefix + writer + ".tmp");
    } while (!temporary.toFile().createNewFile());
    return temporary;
  }

  private static boolean isAbandoned(String ending) {
    Matcher writer = WRITER.matcher(ending);
    if (!writer.matches()) {
      return false;
    }
    long process = Long.parseLong(writer.group(1));
    return process == PROCESS
        ? Long.parseLong(writer.group(2)) != START
        : ProcessHandle.of(process).isEmpty();
  }
}

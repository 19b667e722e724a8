package org.covertune.io;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** Replaces a file in one step, so that a crash leaves either the old content or the new. */
public final class AtomicFiles {
  /** Fills a temporary file. If it throws, the old content stays. */
  public interface Content<T> {
    T writeTo(Path temporary) throws IOException;
  }

  private AtomicFiles() {}

  public static void write(Path file, byte[] bytes) {
    write(file, temporary -> Files.write(temporary, bytes));
  }

  /** The temporary name is fixed, so the next write clears what a crash left. */
  public static <T> T write(Path file, Content<T> content) {
    Path temporary = file.resolveSibling(file.getFileName() + ".tmp");
    try {
      T result;
      try (RandomAccessFile open = new RandomAccessFile(temporary.toFile(), "rw")) {
        result = content.writeTo(temporary);
        open.getFD().sync();
      }
      Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
      return result;
    } catch (IOException e) {
      temporary.toFile().delete();
      throw new UncheckedIOException("Cannot write " + file + ": " + e.getMessage(), e);
    } catch (RuntimeException e) {
      temporary.toFile().delete();
      throw e;
    }
  }
}

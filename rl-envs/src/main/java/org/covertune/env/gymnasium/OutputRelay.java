package org.covertune.env.gymnasium;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;

/** Passes what an environment prints to standard error, and keeps the end for error messages. */
final class OutputRelay {
  private static final int KEPT_CHARACTERS = 20_000;

  private final StringBuilder tail = new StringBuilder();
  private final Thread thread;
  private boolean passing = true;

  OutputRelay(InputStream output) {
    thread = new Thread(() -> relay(output), "covertune-python-output");
    thread.setDaemon(true);
    thread.start();
  }

  private void relay(InputStream output) {
    char[] buffer = new char[8192];
    try (Reader reader = new InputStreamReader(output, UTF_8)) {
      for (int count = reader.read(buffer); count >= 0; count = reader.read(buffer)) {
        accept(new String(buffer, 0, count));
      }
    } catch (IOException closed) {
      // Killing the process closes the pipe, and there is no more to relay.
    }
  }

  private synchronized void accept(String text) {
    if (passing) {
      System.err.print(text);
    }
    tail.append(text).delete(0, Math.max(0, tail.length() - KEPT_CHARACTERS));
  }

  /** Keeps what follows for an error message alone. */
  synchronized void capture() {
    passing = false;
    tail.setLength(0);
  }

  /** Waits briefly for the output of a process that has ended. */
  void drain() {
    try {
      thread.join(1000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  synchronized String tail() {
    return tail.toString().strip();
  }
}

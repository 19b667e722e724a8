package org.covertune.cli;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.function.LongSupplier;

/** Progress for a log or a pipe: plain lines, which come more rarely as the work goes on. */
final class ProgressLines {
  /** Work that ends sooner stays silent. */
  private static final long LEAST_PAUSE = Duration.ofSeconds(3).toNanos();

  private static final long GREATEST_PAUSE = Duration.ofMinutes(1).toNanos();

  private final PrintWriter out;
  private final String task;
  private final long total;
  private final LongSupplier nanos;
  private final long start;
  private long due = LEAST_PAUSE;

  ProgressLines(PrintWriter out, String task, long total, LongSupplier nanos) {
    this.out = out;
    this.task = task;
    this.total = total;
    this.nanos = nanos;
    start = nanos.getAsLong();
  }

  void update(long done, String message) {
    long elapsed = nanos.getAsLong() - start;
    if (elapsed >= due) {
      due = elapsed + Math.max(LEAST_PAUSE, Math.min(GREATEST_PAUSE, elapsed / 2));
      out.println(
          "%s: %s of %s after %s s%s"
              .formatted(
                  task,
                  done,
                  total,
                  Duration.ofNanos(elapsed).toSeconds(),
                  message.isEmpty() ? "" : ", " + message));
      out.flush();
    }
  }
}

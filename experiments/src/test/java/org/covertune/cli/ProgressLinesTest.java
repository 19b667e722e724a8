package org.covertune.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ProgressLinesTest {
  @Test
  void linesComeSoonAndThenOnceAMinute() {
    StringWriter log = new StringWriter();
    AtomicLong seconds = new AtomicLong();
    ProgressLines progress =
        new ProgressLines(
            new PrintWriter(log), "Training", 3_600, () -> TimeUnit.SECONDS.toNanos(seconds.get()));
    while (seconds.incrementAndGet() <= 3_600) {
      progress.update(seconds.get(), "best return 100%");
    }
    List<String> lines = log.toString().lines().toList();
    assertThat(lines.get(0)).isEqualTo("Training: 3 of 3600 after 3 s, best return 100%");
    assertThat(lines).hasSizeBetween(60, 70);
  }
}

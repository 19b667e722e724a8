package org.covertune.cli;

import java.io.PrintWriter;
import java.util.function.ObjLongConsumer;
import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/**
 * Progress on standard error: a bar in a terminal, and elsewhere {@link ProgressLines}. A writer
 * that is a {@link ProgressDisplay} shows it in its own way.
 */
final class Progress implements AutoCloseable {
  private final @Nullable ProgressBar bar;
  private final ObjLongConsumer<String> otherwise;

  Progress(PrintWriter err, String task, long total) {
    ProgressLines lines = new ProgressLines(err, task, total, System::nanoTime);
    otherwise =
        err instanceof ProgressDisplay display
            ? (message, done) -> display.show(task, done, total, message)
            : (message, done) -> lines.update(done, message);
    bar =
        Terminal.isInteractive() && !(err instanceof ProgressDisplay)
            ? new ProgressBarBuilder()
                .setTaskName(task)
                .setInitialMax(total)
                .setStyle(ProgressBarStyle.ASCII)
                // The default consumer starts JLine, which takes Ctrl-C away from shutdown hooks.
                .setConsumer(new ConsoleProgressBarConsumer(System.err, 79))
                .setUpdateIntervalMillis(200)
                .clearDisplayOnFinish()
                .build()
            : null;
  }

  void update(long done, String message) {
    if (bar != null) {
      bar.stepTo(done).setExtraMessage(message);
    } else {
      otherwise.accept(message, done);
    }
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
    }
  }
}

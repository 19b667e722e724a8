package org.covertune.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.io.Reader;
import java.io.Writer;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.covertune.Settings;
import org.covertune.Trial;
import org.covertune.format.Lines;
import org.covertune.format.Tell;
import org.covertune.format.Text;
import org.covertune.problem.Evaluation;
import org.jspecify.annotations.Nullable;

/**
 * One running copy of the user's command: a trial a line goes in, an evaluation a line comes out.
 */
final class CommandEvaluator implements TrialEvaluator {
  private static final int POLL_MILLIS = 100;
  private static final int DRAIN_MILLIS = 1_000;
  private static final int EXIT_MILLIS = 5_000;
  private static final int QUOTED_ERROR_LINES = 5;
  private static final Duration FLUSH_HINT_AFTER = Duration.ofSeconds(30);

  private final String name;
  private final Settings settings;
  private final @Nullable Duration timeout;
  private final Consumer<String> log;
  private final ProcessTree tree;
  private final Process process;
  private final Deque<String> lastErrors = new ArrayDeque<>();
  private final Thread errorCopier;

  /** Pipes block and ignore interrupts, so another thread uses them while this one keeps time. */
  private final ExecutorService pipes = Executors.newSingleThreadExecutor(CommandEvaluator::daemon);

  private boolean expectsHint = true;
  private boolean answering;

  CommandEvaluator(
      List<String> command, Settings settings, @Nullable Duration timeout, Consumer<String> log) {
    name = "the command " + Text.quote(String.join(" ", command));
    this.settings = settings;
    this.timeout = timeout;
    this.log = log;
    tree = new ProcessTree(command);
    process = tree.root();
    errorCopier = daemon(this::copyErrors);
    errorCopier.start();
  }

  @Override
  public Evaluation evaluate(Trial trial) throws InterruptedException {
    answering = true;
    String line = await(pipes.submit(() -> exchange(trial)), trial).orElse(null);
    if (line == null) {
      throw failure(
          (process.waitFor(DRAIN_MILLIS, MILLISECONDS)
                  ? "exited with status " + process.exitValue()
                  : "closed its standard output")
              + " before it answered trial "
              + trial.id()
              + ". It must keep reading trials until its input ends");
    }
    Evaluation evaluation = parse(line, trial);
    answering = false;
    expectsHint = false;
    return evaluation;
  }

  /** An idle command gets the end of its input and time to finish; whatever remains is killed. */
  @Override
  public void close() {
    try {
      if (!answering) {
        process.outputWriter(UTF_8).close();
        process.waitFor(EXIT_MILLIS, MILLISECONDS);
      }
      errorCopier.join(process.isAlive() ? 1 : POLL_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (IOException e) {
      // It has already closed its input.
    } finally {
      tree.kill();
      pipes.shutdownNow();
    }
  }

  /** Returns the next line that is not blank, or nothing once the output has ended. */
  private Optional<String> exchange(Trial trial) throws IOException {
    try {
      Writer input = process.outputWriter(UTF_8);
      input.write(Lines.write(trial, settings.problem()) + "\n");
      input.flush();
    } catch (IOException e) {
      // The command is gone or deaf. What it printed, or its exit status, says more than this.
    }
    Optional<String> line;
    do {
      line = readLine(process.inputReader(UTF_8));
    } while (line.isPresent() && line.get().isBlank());
    return line;
  }

  private Optional<String> await(Future<Optional<String>> answer, Trial trial)
      throws InterruptedException {
    long start = System.nanoTime();
    while (true) {
      // A descendant can hold the pipe open, so the end of the output may never come.
      boolean exited = !process.isAlive();
      try {
        return answer.get(exited ? DRAIN_MILLIS : POLL_MILLIS, MILLISECONDS);
      } catch (ExecutionException e) {
        return Optional.empty();
      } catch (TimeoutException e) {
        if (exited) {
          return Optional.empty();
        }
        checkTime(Duration.ofNanos(System.nanoTime() - start), trial);
      }
    }
  }

  private void checkTime(Duration waited, Trial trial) throws InterruptedException {
    if (timeout != null && waited.compareTo(timeout) > 0) {
      throw failure(
          "did not answer trial "
              + trial.id()
              + " within the timeout of "
              + BigDecimal.valueOf(timeout.toMillis(), 3).stripTrailingZeros().toPlainString()
              + " s. Raise the timeout, or check that it ends each answer with a newline and"
              + " flushes it");
    } else if (expectsHint && waited.compareTo(FLUSH_HINT_AFTER) > 0) {
      expectsHint = false;
      log.accept("note: no answer yet. The command must flush its output after each line.");
    }
  }

  private Evaluation parse(String line, Trial trial) throws InterruptedException {
    String objection;
    try {
      Tell tell = Lines.readAnswer("That line", line, settings);
      if (tell.trial().orElse(trial.id()) == trial.id()
          && Arrays.equals(tell.x().orElse(trial.x()), trial.x())) {
        return tell.evaluation();
      }
      objection = "That line answers another trial";
    } catch (IllegalArgumentException e) {
      objection = e.getMessage();
    }
    throw failure(
        "printed "
            + Text.quote(line)
            + " in place of the evaluation of trial "
            + trial.id()
            + ". Print one evaluation for each trial on standard output, and all else on standard"
            + " error.\n"
            + objection);
  }

  private IllegalStateException failure(String what) throws InterruptedException {
    tree.kill();
    errorCopier.join(DRAIN_MILLIS);
    synchronized (lastErrors) {
      String errors = String.join("\n  ", lastErrors);
      return new IllegalStateException(
          name + " " + what + (errors.isEmpty() ? "" : "\nIts standard error ends:\n  " + errors));
    }
  }

  private void copyErrors() {
    try {
      Reader errors = process.errorReader(UTF_8);
      for (Optional<String> line = readLine(errors); line.isPresent(); line = readLine(errors)) {
        log.accept(line.get());
        synchronized (lastErrors) {
          lastErrors.add(Text.shorten(line.get()));
          if (lastErrors.size() > QUOTED_ERROR_LINES) {
            lastErrors.remove();
          }
        }
      }
    } catch (IOException e) {
      // The pipe went with the process.
    }
  }

  /**
   * Stops just past the limit on a line's length, so that endless output cannot fill the memory.
   */
  private static Optional<String> readLine(Reader reader) throws IOException {
    StringBuilder line = new StringBuilder();
    int c = reader.read();
    for (; c >= 0 && c != '\n' && line.length() <= Text.MAX_LINE; c = reader.read()) {
      if (c != '\uFEFF' || !line.isEmpty()) {
        line.append((char) c);
      }
    }
    return c < 0 && line.isEmpty() ? Optional.empty() : Optional.of(line.toString());
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task, "covertune-pipe");
    thread.setDaemon(true);
    return thread;
  }
}

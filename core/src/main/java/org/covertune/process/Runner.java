package org.covertune.process;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.covertune.Gradients;
import org.covertune.Observation;
import org.covertune.Result;
import org.covertune.Settings;
import org.covertune.Strategy;
import org.covertune.Trial;
import org.covertune.format.Lines;
import org.covertune.format.Tell;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Variable;
import org.covertune.study.Batches;
import org.covertune.study.FailureStreak;
import org.covertune.study.Study;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates a study's trials until it is done.
 *
 * <pre>{@code
 * try (Study study = Study.resume(Path.of("study.db"), settings)) {
 *   Result result = Runner.on(study).workers(4).run(x -> Evaluation.of(x[0] * x[0], 2 * x[0]));
 * }
 * }</pre>
 *
 * <p>The result is the same for any number of workers and after any interruption: the settings'
 * batch size alone decides which points are out together. Whatever a run throws, the finished
 * trials are in the study and the others are offered again. Not thread-safe.
 */
public final class Runner {
  /** The most workers that a run may have. */
  public static final int MAX_WORKERS = 4_096;

  private static final int WAIT_MILLIS = 200;

  private final Study study;
  private final Settings settings;
  private int workers = 1;
  private int maxFailures;
  private @Nullable Duration timeout;
  private Consumer<String> log = System.err::println;
  private Consumer<Result> progress = unused -> {};

  private Runner(Study study) {
    this.study = study;
    settings = study.settings();
    // One bad point fails all of its probes, which alone must not stop the run.
    maxFailures = Math.max(FailureStreak.DEFAULT_LIMIT, 3 * trialsPerPoint());
  }

  /** Prepares a run with one worker and no timeout. */
  public static Runner on(Study study) {
    return new Runner(study);
  }

  /** How many trials are evaluated at a time, if a batch has that many. */
  public Runner workers(int count) {
    if (count < 1 || count > MAX_WORKERS) {
      throw new IllegalArgumentException("workers is " + count + "; give 1 to " + MAX_WORKERS);
    }
    workers = count;
    return this;
  }

  /** How many failed trials in a row stop the run. */
  public Runner maxFailures(int count) {
    maxFailures = count;
    return this;
  }

  /** How long a command may take over one trial; for the first, that includes its start. */
  public Runner timeout(Duration limit) {
    if (limit.isNegative() || limit.isZero()) {
      throw new IllegalArgumentException("the timeout must be above 0");
    }
    timeout = limit;
    return this;
  }

  /** Where notes and a command's standard error go, a line at a time and from any thread. */
  public Runner log(Consumer<String> lines) {
    log = lines;
    return this;
  }

  /** Is given the result so far before each batch. */
  public Runner progress(Consumer<Result> listener) {
    progress = listener;
    return this;
  }

  /**
   * Runs a function, which the workers call from their own threads. It returns {@link
   * Evaluation#failed} for a point that has no result, and a value or gradient beyond 1e100 counts
   * as that. An exception from it stops the run.
   *
   * @throws IllegalStateException if too many trials in a row fail, or all of them
   */
  public Result run(Function<double[], Evaluation> function) throws InterruptedException {
    return drive(() -> trial -> checked(trial, function.apply(trial.x())));
  }

  /**
   * Runs a program, started once for each worker and without a shell. It reads a trial a line and
   * prints an evaluation a line. None of its processes is left when this returns.
   *
   * @param command the program and its arguments
   * @throws IllegalStateException also if the program exits, hangs or prints something else
   */
  public Result run(List<String> command) throws InterruptedException {
    if (command.isEmpty()) {
      throw new IllegalArgumentException("the command is empty; give a program to run");
    }
    return drive(() -> new CommandEvaluator(command, settings, timeout, log));
  }

  private Result drive(Supplier<TrialEvaluator> evaluators) throws InterruptedException {
    FailureStreak streak = new FailureStreak("trials", maxFailures);
    try (Batches batches = study.batches()) {
      List<Trial> batch = batches.next();
      if (!batches.isDone()) {
        evaluateAll(batch, batches, evaluators, streak);
      }
    }
    Result result = study.result();
    if (result.evaluations() > 0 && result.failedEvaluations() == result.evaluations()) {
      List<Observation> history = study.history();
      throw new IllegalStateException(
          "every trial failed. The last cause: "
              + history.get(history.size() - 1).evaluation().failure().orElseThrow());
    }
    return result;
  }

  /** Holds a function's answer to the rules for a command's. */
  private Evaluation checked(Trial trial, Evaluation answer) {
    Tell tell = Tell.of(trial.id(), Objects.requireNonNull(answer, "the function returned null"));
    return Lines.readAnswer("the evaluation of trial " + trial.id(), Lines.write(tell), settings)
        .evaluation();
  }

  /** A point and its probes. */
  private int trialsPerPoint() {
    long free =
        settings.problem().domain().variables().stream().filter(v -> v.lower() < v.upper()).count();
    boolean hasProbes =
        settings.gradients() == Gradients.FINITE_DIFFERENCE
            && !settings.noisy()
            && !settings.problem().hasFront()
            && settings.problem().domain().variables().stream().noneMatch(Variable::isDiscrete);
    return hasProbes ? 1 + (int) free : 1;
  }

  private void noteIdleWorkers() {
    // Without constants, most steps of auto are by values alone.
    int perPoint =
        settings.strategy() == Strategy.AUTO && !settings.hasConstants() ? 1 : trialsPerPoint();
    long trials = (long) settings.batchSize() * perPoint;
    if (trials < workers) {
      log.accept(
          "note: "
              + (workers - trials)
              + " of "
              + workers
              + " workers will sit idle, as a batch has only "
              + (trials == 1 ? "1 trial" : trials + " trials")
              + ". Use --batch-size "
              + (workers + perPoint - 1) / perPoint
              + " (the batchSize setting) to keep them busy.");
    }
  }

  private void evaluateAll(
      List<Trial> first, Batches batches, Supplier<TrialEvaluator> evaluators, FailureStreak streak)
      throws InterruptedException {
    noteIdleWorkers();
    boolean waited = false;
    try (Workers pool = new Workers(workers, evaluators, batches::finish)) {
      for (List<Trial> batch = first; !batches.isDone(); batch = batches.next()) {
        progress.accept(batches.result());
        if (batch.isEmpty()) {
          if (!waited) {
            log.accept("note: waiting for trials that others have; 'covertune status' lists them.");
          }
          waited = true;
          Thread.sleep(WAIT_MILLIS);
        }
        for (Evaluation evaluation : pool.evaluate(batch)) {
          evaluation.failure().ifPresentOrElse(streak::failed, streak::succeeded);
        }
      }
    }
  }
}

package org.covertune.spark;

import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.covertune.env.EnvException;
import org.covertune.env.EnvSpec;
import org.covertune.numerics.Vectors;

/**
 * Gives a Java environment its time-out. Java cannot stop a thread that hangs, so the work has one
 * of its own, which is interrupted and left behind.
 */
final class HangWatch {
  /** As for Python: a model may take long to load, however quick its steps are. */
  private static final double START_SECONDS = 60;

  private static final double LOOK_SECONDS = 0.1;

  private HangWatch() {}

  /**
   * Returns the work's result.
   *
   * @param environment empty for a factory, which has no time-out
   * @param progress changes with each reset and step, and is negative until the environment is made
   * @throws EnvException if that stood still for the time-out
   */
  static <T> T run(Optional<EnvSpec> environment, LongSupplier progress, Callable<T> work)
      throws InterruptedException, ExecutionException {
    double timeout =
        environment
            .filter(spec -> !isPython(spec))
            .map(EnvSpec::timeoutSeconds)
            .orElse(Double.POSITIVE_INFINITY);
    FutureTask<T> result = new FutureTask<>(work);
    Thread thread = new Thread(result, "covertune-episodes");
    thread.setDaemon(true);
    thread.start();
    try {
      long seen = progress.getAsLong();
      // Looks are counted, so that a pause of the whole JVM is not taken for a hang.
      for (long looks = 1; ; looks++) {
        try {
          return result.get((long) (1000 * LOOK_SECONDS), TimeUnit.MILLISECONDS);
        } catch (TimeoutException stillRunning) {
          long now = progress.getAsLong();
          looks = now == seen ? looks : 0;
          seen = now;
          double allowed = now < 0 ? Math.max(timeout, START_SECONDS) : timeout;
          if ((double) looks * LOOK_SECONDS > allowed) {
            throw hung(thread, allowed);
          }
        }
      }
    } finally {
      result.cancel(true);
    }
  }

  /** The bridge keeps the time-out itself, and can stop its process. */
  private static boolean isPython(EnvSpec spec) {
    return spec.pythonFile().isPresent() || spec.name().startsWith("gym:");
  }

  private static EnvException hung(Thread thread, double seconds) {
    return new EnvException(
        "The environment gave no answer for %s s. If it is only slow, raise --env-timeout.%s"
            .formatted(
                Vectors.format(seconds),
                Arrays.stream(thread.getStackTrace())
                    .takeWhile(frame -> !frame.getClassName().startsWith("org.covertune.train."))
                    .map(frame -> "\n  at " + frame)
                    .collect(Collectors.joining())));
  }
}

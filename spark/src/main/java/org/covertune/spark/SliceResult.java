package org.covertune.spark;

import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.covertune.env.EnvException;
import org.covertune.train.EpisodeOutcome;
import org.jspecify.annotations.Nullable;

/**
 * What one task gave: its outcomes up to any error or to its allowance, and the time that they
 * took.
 *
 * @param largest the bytes of its largest recorded outcome, even if that had no room
 */
record SliceResult(
    List<EpisodeOutcome> outcomes, double seconds, int largest, @Nullable RuntimeException error)
    implements Serializable {
  /** Copies the error into a class that the driver has, since a user's may not travel. */
  static SliceResult failed(
      List<EpisodeOutcome> outcomes, RuntimeException error, String executor) {
    String message =
        "On Spark executor %s: %s"
            .formatted(executor, Objects.requireNonNullElse(error.getMessage(), error.toString()));
    RuntimeException copy =
        error instanceof IllegalArgumentException
            ? new IllegalArgumentException(message)
            : new EnvException(message);
    copy.setStackTrace(ExceptionUtils.getRootCause(error).getStackTrace());
    return new SliceResult(outcomes, 0, 0, copy);
  }
}

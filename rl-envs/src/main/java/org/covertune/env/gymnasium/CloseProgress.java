package org.covertune.env.gymnasium;

import java.util.Optional;
import org.covertune.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * How far the bridge has come in closing its environment. A call that is under way has the time-out
 * to give way, and then {@code close()} has it anew. Thread-safe.
 */
final class CloseProgress {
  private enum Stage {
    SERVING,
    GIVING_WAY,
    CLOSING,
    CLOSED
  }

  private static final String CHECK = "Check that whatever it controls has stopped.";

  /** The bridge needs a moment to learn that it must stop. */
  private static final double LEAST_SECONDS_TO_GIVE_WAY = 1;

  private final double timeoutSeconds;
  private Stage stage = Stage.SERVING;
  private long since;
  private boolean isMade;
  private boolean ranOut;
  private @Nullable String raised;

  CloseProgress(double timeoutSeconds) {
    this.timeoutSeconds = timeoutSeconds;
  }

  /** Java has hung up. */
  synchronized void begin() {
    if (stage == Stage.SERVING) {
      enter(Stage.GIVING_WAY);
    }
  }

  /** Takes each message of the bridge. */
  synchronized void follow(Message message) {
    switch (message.type()) {
      case "spaces" -> isMade = true;
      case "closing" -> enter(Stage.CLOSING);
      case "closed" -> {
        raised = message.header().path("raised").textValue();
        enter(Stage.CLOSED);
      }
      default -> {}
    }
  }

  private void enter(Stage next) {
    stage = next;
    since = System.nanoTime();
  }

  synchronized boolean isStopping() {
    return stage != Stage.SERVING;
  }

  synchronized boolean isClosed() {
    return stage == Stage.CLOSED;
  }

  /** Whether the time is up, so that the caller must kill the process. */
  synchronized boolean runsOut() {
    double allowed =
        stage == Stage.CLOSING
            ? timeoutSeconds
            : Math.max(timeoutSeconds, LEAST_SECONDS_TO_GIVE_WAY);
    ranOut |= !isClosed() && (double) (System.nanoTime() - since) / 1e9 > allowed;
    return ranOut;
  }

  /** What the user must be told once the process is gone. */
  synchronized Optional<String> warning() {
    return fault().map(text -> "warning: The Python environment" + text);
  }

  private Optional<String> fault() {
    if (stage == Stage.CLOSED) {
      return Optional.ofNullable(raised).map(trace -> "'s close() raised. " + CHECK + "\n" + trace);
    } else if (stage == Stage.CLOSING && ranOut) {
      return Optional.of(
          "'s close() did not return within %s s, and was killed. %s If it is only slow, raise --env-timeout."
              .formatted(Vectors.format(timeoutSeconds), CHECK));
    } else if (stage == Stage.CLOSING) {
      return Optional.of(" crashed in its close(). " + CHECK);
    }
    String end = ranOut ? " could not be interrupted, and was killed" : " crashed";
    return Optional.of(end + " before its close() was called. " + CHECK).filter(text -> isMade);
  }
}

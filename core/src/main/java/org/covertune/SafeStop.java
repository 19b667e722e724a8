package org.covertune;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.covertune.surrogate.Measurement;
import org.jspecify.annotations.Nullable;

/**
 * When the safe strategy must stop: its start is not feasible, or a constraint's constants are
 * contradicted. It never stops another strategy.
 */
final class SafeStop {
  private final boolean applies;
  private final Settings settings;
  private final Supplier<Optional<Contradiction>> ofConstraints;
  private @Nullable String badStart;

  /** The supplier gives the first contradiction of a constraint's constants. */
  SafeStop(Settings settings, Supplier<Optional<Contradiction>> ofConstraints) {
    applies = settings.strategy() == Strategy.SAFE;
    this.settings = settings;
    this.ofConstraints = ofConstraints;
  }

  /** Takes note of a finished trial, whose measurement is null if it failed. */
  void add(Observation observation, @Nullable Measurement measurement) {
    if (applies && Arrays.equals(observation.x(), settings.start().orElseThrow())) {
      badStart =
          measurement == null
              ? "its evaluation " + observation.evaluation()
              : observation.feasible()
                  ? null
                  : "a constraint is " + measurement.violation() + " there";
    }
  }

  /** Whether the constants on which safety rested have proved false. */
  boolean voidsCertificate() {
    return contradiction().isPresent();
  }

  /** Whether {@link #check} would throw. */
  boolean hasStopped() {
    return badStart != null || contradiction().isPresent();
  }

  /** Throws if no further point may be evaluated. */
  void check() {
    if (badStart != null) {
      throw new IllegalArgumentException(
          "the safe strategy needs a feasible start, but "
              + badStart
              + "; give another start, or choose another strategy");
    }
    Optional<Contradiction> contradiction = contradiction();
    if (contradiction.isPresent()) {
      throw new IllegalStateException(
          "the safe strategy stopped, as it can no longer vouch for a query: "
              + contradiction.get().message()
              + "; correct the constants");
    }
  }

  private Optional<Contradiction> contradiction() {
    return applies ? ofConstraints.get() : Optional.empty();
  }
}

package org.covertune.train;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value that is computed when it is first wanted. Thread-safe. */
final class Lazy<T> {
  private final Supplier<T> compute;
  private @Nullable T value;

  Lazy(Supplier<T> compute) {
    this.compute = compute;
  }

  synchronized T get() {
    if (value == null) {
      value = compute.get();
    }
    return value;
  }
}

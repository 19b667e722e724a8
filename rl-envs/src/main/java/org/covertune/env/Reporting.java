package org.covertune.env;

import java.util.Optional;
import java.util.Set;

/** An environment that knows, before any step, all that its steps' info can hold. */
public interface Reporting {
  Set<String> infoKeys();

  /** Empty if only the environment's episodes can tell. */
  static Optional<Set<String>> infoKeys(Env env) {
    return TimeLimit.unwrap(env) instanceof Reporting reporting
        ? Optional.of(reporting.infoKeys())
        : Optional.empty();
  }
}

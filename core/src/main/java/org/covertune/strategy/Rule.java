package org.covertune.strategy;

import org.covertune.surrogate.Measurement;
import org.jspecify.annotations.Nullable;

/** A way to choose queries. It cannot affect the bound's validity. */
interface Rule {
  /** The next query; null if there is none until a pending one is told. */
  @Nullable Query next();

  /** Hears of a query's result, which is null if it failed or was withdrawn. */
  default void finished(Query query, @Nullable Measurement result) {}
}

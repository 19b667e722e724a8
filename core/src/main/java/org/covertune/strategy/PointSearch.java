package org.covertune.strategy;

import org.covertune.surrogate.Measurement;
import org.jspecify.annotations.Nullable;

/**
 * A way to choose the points to evaluate. It reads the model and cannot change the bound.
 *
 * <p>Its points lie in the region, and repeat none that is pending or has failed. They depend only
 * on the calls so far, and on the random numbers of its {@link Occupancy}.
 */
public interface PointSearch {
  /** The next query; null if there is none until a pending one is told. */
  @Nullable Query ask();

  /**
   * As {@link #ask}, for a stored trial at this point. A search whose asks change nothing may skip
   * its work.
   */
  default @Nullable Query replay(double[] stored) {
    return ask();
  }

  /** Whether it has no query even with none pending. Asking this changes nothing. */
  default boolean isExhausted() {
    return false;
  }

  /**
   * Hears of a query that has ended, which need not be its own. The model has the result already.
   *
   * @param result null if the query failed or was withdrawn
   */
  default void tell(Query query, @Nullable Measurement result) {}
}

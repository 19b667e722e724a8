package org.covertune.strategy;

import java.util.function.Supplier;
import org.covertune.surrogate.Measurement;
import org.jspecify.annotations.Nullable;

/**
 * What is the same for every search: the start comes first, and the occupancy knows which queries
 * are pending and which have failed.
 */
public final class Dispatcher {
  private final PointSearch search;
  private final Occupancy occupancy;

  /** Null after the first ask, and if the search chooses it. */
  private @Nullable Query start;

  /** Without a start, the first query is at random. */
  public Dispatcher(PointSearch search, Occupancy occupancy, double @Nullable [] start) {
    this.search = search;
    this.occupancy = occupancy;
    boolean isLeftToSearch = start == null && !occupancy.isSmooth();
    this.start =
        isLeftToSearch ? null : new Query(start == null ? occupancy.sample() : start, true);
  }

  /** The next query, now pending; null if there is none until a pending one is told. */
  public @Nullable Query next() {
    return next(search::ask);
  }

  /** The same while stored trials are repeated; null also if the search needs no repeating. */
  public @Nullable Query replay(double[] stored) {
    return next(() -> search.replay(stored));
  }

  /** Whether nothing is pending, and there is no further query. */
  public boolean isExhausted() {
    return !occupancy.hasPending() && !isStartDue() && search.isExhausted();
  }

  private boolean isStartDue() {
    return start != null && occupancy.isFresh(start.x);
  }

  private @Nullable Query next(Supplier<@Nullable Query> asker) {
    occupancy.beginQuery();
    Query query = isStartDue() ? start : asker.get();
    start = null;
    if (query != null) {
      occupancy.hold(query);
    }
    return query;
  }

  /** Makes a point that the strategy did not choose pending. */
  public Query claim(double[] x) {
    Query query = new Query(x, true);
    occupancy.hold(query);
    return query;
  }

  /** Ends a pending query with its result. */
  public void finish(Query query, Measurement result) {
    occupancy.release(query);
    occupancy.markDone(query, result);
    search.tell(query, result);
  }

  /** Ends a pending query that failed, which keeps later ones away from it. */
  public void fail(Query query) {
    occupancy.avoid(query.x);
    withdraw(query);
  }

  /** Ends a pending query that will not be evaluated. */
  public void withdraw(Query query) {
    occupancy.release(query);
    search.tell(query, null);
  }
}

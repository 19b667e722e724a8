package org.covertune.strategy;

import java.util.Arrays;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/** A strategy at work: the start, then its rule's queries, apart from pending and failed ones. */
public final class Search {
  private final Occupancy occupancy;
  private final Rule rule;
  private final Query start;
  private boolean started;

  private Search(Occupancy occupancy, double @Nullable [] start, Rule rule) {
    this.occupancy = occupancy;
    this.rule = rule;
    this.start = new Query(start == null ? occupancy.sample() : start, true);
  }

  public static Search covering(
      Model model, double @Nullable [] start, long seed, boolean feasibilityFirst) {
    Occupancy occupancy = new Occupancy(model, seed);
    return new Search(occupancy, start, new CoveringRule(model, occupancy, feasibilityFirst));
  }

  public static Search auto(
      Model model, double @Nullable [] start, long seed, boolean feasibilityFirst) {
    Occupancy occupancy = new Occupancy(model, seed);
    return new Search(
        occupancy,
        start,
        new AutoRule(model, occupancy, new CoveringRule(model, occupancy, feasibilityFirst)));
  }

  public static Search safe(Model model, double[] start, long seed) {
    Occupancy occupancy = new Occupancy(model, seed);
    return new Search(
        occupancy,
        start,
        new SafeRule(model, occupancy, new CoveringRule(model, occupancy, false)));
  }

  /** The next query, now pending; null if there is none until a pending one is told. */
  public @Nullable Query next() {
    occupancy.beginQuery();
    Query query = !started && occupancy.isFresh(start.x) ? start : rule.next();
    started = true;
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
    if (!Arrays.equals(query.x, result.x)) {
      occupancy.markDone(query.x);
    }
    rule.finished(query, result);
  }

  /** Ends a pending query that failed, which keeps later ones away from it. */
  public void fail(Query query) {
    occupancy.avoid(query.x);
    withdraw(query);
  }

  /** Ends a pending query that will not be evaluated. */
  public void withdraw(Query query) {
    occupancy.release(query);
    rule.finished(query, null);
  }
}

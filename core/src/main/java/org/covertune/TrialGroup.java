package org.covertune;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.covertune.strategy.Dispatcher;
import org.covertune.strategy.Query;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/** The trials that answer one query: a single one, or the points of a stencil. */
final class TrialGroup {
  private final Model model;
  private final Dispatcher dispatcher;
  private final Query query;
  private final Stencil stencil;
  private final @Nullable Measurement[] results;
  private int issued;
  private int told;

  /** How many points will be issued: fewer than the stencil's once the rest are of no use. */
  private int wanted;

  private boolean failed;

  TrialGroup(Model model, Dispatcher dispatcher, Query query, Stencil stencil) {
    this.model = model;
    this.dispatcher = dispatcher;
    this.query = query;
    this.stencil = stencil;
    wanted = stencil.size();
    results = new Measurement[wanted];
    if (query.known != null && wanted > 1) {
      results[0] = query.known;
      issued = told = 1;
    }
  }

  boolean hasMore() {
    return issued < wanted;
  }

  /** The point that {@link #issue} would hand out. */
  double[] peek() {
    return stencil.point(issued);
  }

  /** Hands out the next point, and returns its index. */
  int issue() {
    return issued++;
  }

  /** Gives up the points that are not handed out yet. */
  void truncate() {
    wanted = issued;
    finishIfComplete();
  }

  /** Takes a point's result, which is null if it failed. */
  void tell(int index, @Nullable Measurement result) {
    told++;
    results[index] = result;
    if (result == null) {
      failed = true;
      wanted = issued;
    } else {
      model.add(result);
    }
    finishIfComplete();
  }

  private void finishIfComplete() {
    if (told < wanted) {
      return;
    }
    Measurement base = results[0];
    if (failed) {
      dispatcher.fail(query);
    } else if (base == null) {
      dispatcher.withdraw(query);
    } else if (told == 1 || told < stencil.size()) {
      dispatcher.finish(query, base);
    } else {
      finishWithGradients(Arrays.stream(results).map(Objects::requireNonNull).toList());
    }
  }

  /** Slopes that cannot be used give no cut. The values stay, as they can contradict other cuts. */
  private void finishWithGradients(List<Measurement> points) {
    Measurement differentiated = stencil.differentiate(points);
    if (differentiated == null) {
      dispatcher.fail(query);
      return;
    }
    points.forEach(point -> model.forgetValues(point.trial));
    model.add(differentiated);
    dispatcher.finish(query, differentiated);
  }
}

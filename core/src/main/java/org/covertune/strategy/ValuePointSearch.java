package org.covertune.strategy;

import java.util.Optional;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.strategy.regression.Believed;
import org.covertune.strategy.regression.Regression;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/**
 * The search for functions that give values alone. It treats them as smooth while finite
 * differences mean something. Once they do not, it turns for good to one {@link Approach} and a
 * {@link Regression}. A smooth function pays for that with the three or four evaluations of one
 * {@link TextureCheck}.
 */
public final class ValuePointSearch implements PointSearch {
  private final Model model;
  private final Occupancy occupancy;
  private final AutoPointSearch smooth;
  private final Regression regression;
  private final Approach approach;
  private final TextureCheck check;
  private final OutlierCheck outliers;
  private boolean hasHeard;
  private boolean isSuspect;

  public ValuePointSearch(
      Model model, CoordinateMap coordinates, Occupancy occupancy, boolean feasibilityFirst) {
    this.model = model;
    this.occupancy = occupancy;
    smooth = new AutoPointSearch(model, occupancy, feasibilityFirst, TrustRegion.suits(model));
    regression = new Regression(model, coordinates, occupancy.failed());
    approach = new Approach(model, occupancy, regression, coordinates.isDiscrete());
    check = new TextureCheck(model, coordinates, occupancy);
    outliers = new OutlierCheck(model);
    isSuspect = !occupancy.isSmooth();
  }

  @Override
  public @Nullable Query ask() {
    Query query = replay();
    if (query != null || occupancy.isSmooth()) {
      return query;
    }
    double[] point = regression.propose(occupancy.pending(), occupancy.random());
    return point == null ? null : new Query(point, false);
  }

  @Override
  public @Nullable Query replay() {
    if (!occupancy.isSmooth()) {
      regression.noteAsk();
    }
    Query query = isSuspect || smooth.hasDescended() ? check.ask() : null;
    if (query != null) {
      return query;
    } else if (!occupancy.isSmooth()) {
      return approach.ask();
    }
    Query side = outliers.ask();
    return side != null ? side : smooth.ask();
  }

  @Override
  public void tell(Query query, @Nullable Measurement result) {
    boolean isOfCheck = check.tell(query, result) || outliers.tell(query, result);
    if (!occupancy.isSmooth()) {
      regression.catchUp();
      approach.tell(query, result);
    } else if (!isOfCheck) {
      tellSmooth(query, result);
    }
  }

  private void tellSmooth(Query query, @Nullable Measurement result) {
    smooth.tell(query, result);
    if (result != null) {
      outliers.watch(result);
    }
    if (!hasHeard && result != null && result.steps.length > 0) {
      hasHeard = true;
      isSuspect = TextureCheck.looksRough(result, model.region().box());
    }
  }

  /** Whether the first differences look like noise or rounding, and the check has yet to tell. */
  public boolean isInDoubt() {
    return isSuspect && !check.isDone();
  }

  /** Whether no point is left to ask: each has been evaluated, or under noise has failed. */
  @Override
  public boolean isExhausted() {
    return !occupancy.isSmooth() && regression.isExhausted();
  }

  /** The feasible trial that is believed best, if the functions are noisy. */
  public Optional<Believed> believedBest() {
    return model.isNoisy() ? regression.believedBest() : Optional.empty();
  }
}

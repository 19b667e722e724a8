package org.covertune.strategy;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.strategy.regression.Believed;
import org.covertune.strategy.regression.Nomination;
import org.covertune.strategy.regression.Regression;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/**
 * The whole of the strategy auto. It treats the functions as smooth until a check finds noise or
 * steps, and then turns for good to one {@link Approach} and a {@link Regression}. A smooth
 * function that gives values alone pays for that with the three or four evaluations of one {@link
 * TextureCheck}.
 */
public final class NoiseAwarePointSearch implements PointSearch {
  /**
   * What it needs of the settings.
   *
   * @param start null unless the user gave one
   * @param budget as it was at first
   */
  @SuppressWarnings("ArrayRecordComponent") // Nobody changes the array.
  public record Options(
      boolean feasibilityFirst, boolean usesDifferences, double @Nullable [] start, int budget) {}

  private final Model model;
  private final Occupancy occupancy;
  private final AutoPointSearch smooth;
  private final Regression regression;
  private final EdgeSearch edge;
  private final Approach approach;
  private final TextureCheck check;
  private final OutlierCheck outliers;
  private final RepeatCheck repeats;
  private final boolean usesDifferences;
  private boolean hasHeard;
  private boolean isSuspect;

  public NoiseAwarePointSearch(
      Model model, CoordinateMap coordinates, Occupancy occupancy, Options options) {
    usesDifferences = options.usesDifferences;
    this.model = model;
    this.occupancy = occupancy;
    regression = new Regression(model, coordinates, occupancy.failed(), options.start);
    edge = new EdgeSearch(model, occupancy, regression);
    smooth =
        new AutoPointSearch(
            model,
            occupancy,
            options.feasibilityFirst,
            usesDifferences && TrustRegion.suits(model),
            edge);
    approach =
        new Approach(model, occupancy, regression, coordinates.isDiscrete() || model.hasFront());
    check = new TextureCheck(model, coordinates, occupancy);
    outliers = new OutlierCheck(model);
    repeats = new RepeatCheck(model, occupancy, coordinates.count() <= options.budget);
    isSuspect = !occupancy.isSmooth();
  }

  @Override
  public @Nullable Query ask() {
    return next(() -> regression.propose(occupancy.pending(), occupancy.random()));
  }

  @Override
  public @Nullable Query replay(double[] stored) {
    return next(() -> stored);
  }

  /** The supplier gives the regression's point, if it is the regression's turn. */
  private @Nullable Query next(Supplier<double @Nullable []> regressed) {
    if (!occupancy.isSmooth()) {
      regression.noteAsk();
    }
    Query query = usesDifferences && (needsCheck() || smooth.hasDescended()) ? check.ask() : null;
    query = query != null ? query : repeats.ask(hasCovered());
    if (query != null) {
      return query;
    } else if (!occupancy.isSmooth()) {
      query = approach.ask();
      double[] point = query == null ? regressed.get() : null;
      return point == null ? query : new Query(point, false);
    }
    Query side = outliers.ask();
    double[] point = side == null && edge.isActive() ? regressed.get() : null;
    return side != null ? side : point != null ? edge.claim(point) : smooth.ask();
  }

  @Override
  public void tell(Query query, @Nullable Measurement result) {
    boolean isOfCheck = check.tell(query, result) || outliers.tell(query, result);
    isOfCheck |= repeats.tell(query, result);
    if (!occupancy.isSmooth()) {
      regression.catchUp();
      approach.tell(query, result);
    } else if (edge.tell(query)) {
      if (result != null) {
        smooth.adopt(result);
      }
    } else if (!isOfCheck) {
      tellSmooth(query, result);
    }
  }

  private void tellSmooth(Query query, @Nullable Measurement result) {
    smooth.tell(query, result);
    if (result != null && usesDifferences) {
      outliers.watch(result);
    }
    if (!hasHeard && result != null && result.steps.length > 0) {
      hasHeard = true;
      isSuspect = TextureCheck.looksRough(result, model.region().box());
    }
  }

  /** A noisy slope can close the gap as well as a true one, so a verdict is suspect too. */
  private boolean needsCheck() {
    return isSuspect || (usesDifferences && model.isClosed() && model.isSettled());
  }

  /** Whether the evaluations look like noise or rounding, and a check has yet to tell. */
  public boolean isInDoubt() {
    return (needsCheck() && !check.isDone()) || repeats.isInDoubt();
  }

  @Override
  public boolean isExhausted() {
    return hasCovered() && !repeats.isBestUnchecked();
  }

  /** Whether each point has been evaluated, or under noise has failed. */
  public boolean hasCovered() {
    return !occupancy.isSmooth() && regression.isExhausted();
  }

  /** Empty unless the functions are noisy, there is one objective, and some trial has values. */
  public Optional<Nomination> nomination() {
    return model.isNoisy() && !model.hasFront() ? regression.nomination() : Optional.empty();
  }

  /** Empty unless there are several objectives, and the functions are noisy. */
  public List<Believed> front() {
    return model.isNoisy() && model.hasFront() ? regression.front() : List.of();
  }
}

package org.covertune.strategy.regression;

import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.strategy.regression.Acquisition.Goal;

/** The choice of one promising point, by whichever of the regression's means a draw picks. */
final class Proposal {
  /** The chances that a point is first sought in a slice, and else on a response surface. */
  private static final double SLICE = 0.2;

  private static final double SURFACE = 0.3;

  /**
   * Under a noisy constraint, the share of the points that are the best that could be confirmed.
   * Expected improvement keeps to the limit itself, where none can be.
   */
  private static final double CONFIRMABLE = 0.3;

  private final CoordinateMap coordinates;
  private final Metric metric;
  private final Hazard hazard;
  private final List<double[]> pending;
  private final Predicate<double[]> isAllowed;
  private final SplittableRandom random;
  private final Acquisition acquisition;

  Proposal(
      CoordinateMap coordinates,
      Metric metric,
      Hazard hazard,
      List<double[]> pending,
      Predicate<double[]> isAllowed,
      SplittableRandom random) {
    this.coordinates = coordinates;
    this.metric = metric;
    this.hazard = hazard;
    this.pending = pending;
    this.isAllowed = isAllowed;
    this.random = random;
    acquisition = new Acquisition(coordinates, metric, hazard, isAllowed, random);
  }

  /** For any goal, along some axes. */
  Optional<double[]> toward(Goal goal, int[] axes) {
    return acquisition.best(goal, axes);
  }

  /** For one objective, or while no site is feasible. Empty if it met no point that is allowed. */
  Optional<double[]> near(Zoom zoom, int[] axes) {
    if (metric.isMixed() && !zoom.isNoisy && random.nextDouble() < SLICE) {
      Optional<double[]> polished =
          zoom.slice(random).flatMap(slice -> toward(slice.improvement(pending), metric.reals()));
      if (polished.isPresent()) {
        return polished;
      }
    }
    Focus focus = zoom.any(random);
    if (zoom.isNoisy && zoom.assessor().hasNoisyConstraint() && random.nextDouble() < CONFIRMABLE) {
      int level = zoom.levels().indexOf(focus);
      ToDoubleFunction<double[]> prospect = point -> zoom.assessor().prospect(point, level);
      // If no point could be confirmed, the sites may be too crowded to show a slope.
      return toward(focus.goal(prospect), axes)
          .filter(point -> prospect.applyAsDouble(point) >= 0 || random.nextBoolean());
    }
    return bottom(zoom, focus).or(() -> toward(focus.improvement(pending), axes));
  }

  /**
   * Now and then, the lowest point of a response surface. A surface knows of no constraints and no
   * failures, so its point must be likely to escape both.
   */
  private Optional<double[]> bottom(Zoom zoom, Focus focus) {
    if (!focus.best.isFeasible() || random.nextDouble() >= SURFACE) {
      return Optional.empty();
    }
    Predicate<double[]> isPromising =
        isAllowed.and(focus.view::keepsConstraints).and(hazard::allows);
    Optional<ResponseSurface> fitted =
        zoom.isNoisy
            ? ResponseSurface.of(focus, metric, random)
            : ResponseSurface.of(zoom.ranked, metric, random);
    return fitted.flatMap(
        surface -> new LatticeSearch(coordinates, surface, random).best(isPromising));
  }
}

package org.covertune.strategy;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.numerics.Vectors;
import org.covertune.strategy.regression.Regression;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/**
 * One local search on a function that is noisy or rounded. While its steps gain more than the noise
 * hides, quadratic models follow a valley far sooner than a regression does. It ends for good once
 * they stall.
 */
final class Approach {
  /**
   * Counted in steps that have gradients. After so many without a gain, noise has the last word.
   */
  private static final int PATIENCE = 2;

  /** A slope is noise if it would cross the range of all values so many times within the box. */
  private static final double STEEP = 1;

  /** The objective's is noise if it is so many times that of each of the latest longer steps. */
  private static final double STEEPER = 1.5;

  private static final int MOST_STEEP_STEPS = 2;

  /** The length is a share of the box, and the slope the objective's change over that. */
  private record Step(double length, double slope) {}

  private final Model model;
  private final Occupancy occupancy;
  private final Regression regression;

  /** The latest first. */
  private final Deque<Step> steps = new ArrayDeque<>();

  private @Nullable TrustRegion search;
  private @Nullable Query pending;
  private int steepSteps;
  private boolean isOver;

  /** It is unfit for discrete variables, and for several objectives. */
  Approach(Model model, Occupancy occupancy, Regression regression, boolean isUnfit) {
    this.model = model;
    this.occupancy = occupancy;
    this.regression = regression;
    isOver = isUnfit || model.region().dimension() > TrustRegion.MOST_VARIABLES;
  }

  /** Null if it is over, or waits for results. */
  @Nullable Query ask() {
    if (isOver || pending != null) {
      return null;
    }
    if (search == null) {
      Measurement start = regression.leader();
      if (start == null) {
        return null;
      }
      search = new TrustRegion(model, start, PATIENCE);
    }
    double[] x = search.propose();
    if (x != null && regression.isOpen(x) && occupancy.isClear(x)) {
      pending = new Query(x, false);
    }
    isOver = pending == null;
    return pending;
  }

  void tell(Query query, @Nullable Measurement result) {
    if (search != null && query.equals(pending)) {
      pending = null;
      if (result == null) {
        search.retreat();
      } else {
        Measurement from = search.end();
        double length = Vectors.norm(model.region().box().unitStep(from.x, result.x));
        Step step = new Step(length, Math.abs(result.values[0] - from.values[0]) / length);
        steepSteps += model.isNoisy() && (isSteeper(step) || isSteep(from, result, length)) ? 1 : 0;
        steps.addFirst(step);
        isOver = steepSteps == MOST_STEEP_STEPS;
        search.accept(result);
      }
    }
  }

  /**
   * Whether noise drowns the objective over a step. A function's changes shrink with the steps, and
   * those of noise do not, whatever its size. Lucky draws would pass for gains for a long time.
   */
  private boolean isSteeper(Step step) {
    int enough = model.region().dimension() + 1;
    List<Step> longer =
        steps.stream().filter(each -> each.length > 2 * step.length).limit(enough).toList();
    return longer.size() == enough
        && longer.stream().allMatch(each -> step.slope > STEEPER * each.slope);
  }

  /**
   * Whether noise drowns a constraint over a step. Its fitted slope then grows as the steps shrink,
   * so a violation seems ever cheaper, and the objective's tiny gains would never let it stall.
   */
  private boolean isSteep(Measurement from, Measurement to, double length) {
    return IntStream.range(1, to.values.length)
        .anyMatch(k -> Math.abs(to.values[k] - from.values[k]) > STEEP * length * range(k));
  }

  private double range(int function) {
    DoubleSummaryStatistics values =
        model.measurements().stream()
            .mapToDouble(each -> each.values[function])
            .summaryStatistics();
    return values.getMax() - values.getMin();
  }
}

package org.covertune.strategy;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.covertune.problem.geometry.Bounds;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Texture;
import org.jspecify.annotations.Nullable;

/**
 * Notices noise that strikes only some evaluations, which a {@link TextureCheck} is likely to miss.
 * It shows as a finite difference that is far too steep. Two points on either side of that
 * difference then tell: a cliff is still between them, and an outlier is not.
 */
final class OutlierCheck {
  /** A slope is suspect if it would cross the range of all values so many times within the box. */
  private static final double STEEP = 100;

  /** In steps of the difference, from its first point. */
  private static final double[] PLACES = {-0.4, 1.4};

  /** The jump is gone if less than this share of it is left. */
  private static final double GONE = 0.2;

  private static final int MOST_CHECKS = 3;

  private final Model model;
  private final List<Query> waiting = new ArrayList<>();
  private final List<Query> pending = new ArrayList<>();
  private final DoubleSummaryStatistics seen = new DoubleSummaryStatistics();
  private DoubleSummaryStatistics around = new DoubleSummaryStatistics();
  private double jump;
  private int checks;

  OutlierCheck(Model model) {
    this.model = model;
  }

  /** Hears of a result of another search. */
  void watch(Measurement result) {
    seen.accept(result.values[0]);
    if (seen.getCount() < 2 || checks == MOST_CHECKS || !waiting.isEmpty() || !pending.isEmpty()) {
      return;
    }
    Bounds box = model.region().box();
    double steepest = STEEP * (seen.getMax() - seen.getMin());
    for (int i = 0; i < result.steps.length; i++) {
      double slope = Math.abs(result.gradient(0)[i]);
      if (slope * box.width(i) > steepest) {
        steepest = slope * box.width(i);
        aim(result, i, slope);
      }
    }
  }

  @Nullable Query ask() {
    if (waiting.isEmpty()) {
      return null;
    }
    checks += waiting.size() == PLACES.length ? 1 : 0;
    pending.add(waiting.remove(0));
    return pending.get(pending.size() - 1);
  }

  /** Says whether the query was its own. */
  boolean tell(Query query, @Nullable Measurement result) {
    boolean isOwn = pending.remove(query);
    if (isOwn && result != null) {
      around.accept(result.values[0]);
      if (around.getCount() == PLACES.length && around.getMax() - around.getMin() < GONE * jump) {
        model.notice(Texture.NOISY);
      }
    }
    return isOwn;
  }

  /** It cannot look at a difference that touches the edge of the region. */
  private void aim(Measurement result, int axis, double slope) {
    List<Query> sides = new ArrayList<>();
    for (double place : PLACES) {
      double[] point = result.x.clone();
      point[axis] += place * result.steps[axis];
      sides.add(new Query(point, false));
    }
    if (sides.stream().allMatch(side -> model.region().contains(side.x))) {
      waiting.clear();
      waiting.addAll(sides);
      around = new DoubleSummaryStatistics();
      jump = slope * Math.abs(result.steps[axis]);
    }
  }
}

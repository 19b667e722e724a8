package org.covertune.strategy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.covertune.numerics.Vectors;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Texture;
import org.jspecify.annotations.Nullable;

/**
 * Notices noise that strikes only some evaluations, which a {@link TextureCheck} is likely to miss.
 * It shows as a difference that is far too steep: a finite difference, or a tiny step from the best
 * point. Two points on either side of that difference then tell: a cliff is still between them, and
 * an outlier is not.
 */
final class OutlierCheck {
  /** A slope is suspect if it would cross the range of all values so many times within the box. */
  private static final double STEEP = 100;

  /** As a share of the box. Over a longer step, a narrow peak could pass for an outlier. */
  private static final double LONGEST = 1e-4;

  /** In steps of the difference, from its first point. */
  private static final double[] PLACES = {-0.4, 1.4};

  /** The jump is gone if less than this share of it is left. */
  private static final double GONE = 0.2;

  private static final int MOST_CHECKS = 3;

  private final Model model;
  private final List<Query> waiting = new ArrayList<>();
  private final List<Query> pending = new ArrayList<>();
  private final List<DoubleSummaryStatistics> seen;
  private DoubleSummaryStatistics around = new DoubleSummaryStatistics();
  private @Nullable Measurement first;
  private @Nullable Measurement best;

  /** The function that is being checked, and how far it jumped. */
  private int function;

  private double jump;
  private int checks;

  OutlierCheck(Model model) {
    this.model = model;
    seen = model.functions().stream().map(each -> new DoubleSummaryStatistics()).toList();
  }

  /** Hears of a result of another search. */
  void watch(Measurement result) {
    for (int k = 0; k < seen.size(); k++) {
      seen.get(k).accept(result.values[k]);
    }
    if (first == null) {
      first = result;
    } else if (checks < MOST_CHECKS && waiting.isEmpty() && pending.isEmpty()) {
      for (int k = 0; k < seen.size() && waiting.isEmpty(); k++) {
        if (seen.get(k).getCount() == 2) {
          examineProbes(first, k);
        }
        examineProbes(result, k);
        if (best != null && result.steps.length == 0) {
          examine(best, k, Vectors.plus(result.x, -1, best.x), result.values[k] - best.values[k]);
        }
      }
    }
    if (model.isFeasible(result) && (best == null || result.values[0] < best.values[0])) {
      best = result;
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
      around.accept(result.values[function]);
      if (around.getCount() == PLACES.length && around.getMax() - around.getMin() < GONE * jump) {
        model.notice(Texture.NOISY);
      }
    }
    return isOwn;
  }

  private void examineProbes(Measurement result, int k) {
    for (int i = 0; i < result.steps.length; i++) {
      double[] step = new double[result.x.length];
      step[i] = result.steps[i];
      examine(result, k, step, result.gradient(k)[i] * step[i]);
    }
  }

  /** Aims at the largest suspect change. It cannot look at one that touches the region's edge. */
  private void examine(Measurement from, int k, double[] step, double change) {
    double length = Vectors.norm(model.region().box().unitStep(new double[step.length], step));
    double least =
        Math.max(
            STEEP * length * (seen.get(k).getMax() - seen.get(k).getMin()),
            waiting.isEmpty() ? TextureCheck.ARITHMETIC * Math.abs(from.values[k]) : jump);
    if (length > LONGEST || Math.abs(change) <= least) {
      return;
    }
    List<Query> sides =
        Arrays.stream(PLACES)
            .mapToObj(place -> new Query(Vectors.plus(from.x, place, step), false))
            .toList();
    if (sides.stream().allMatch(side -> model.region().contains(side.x))) {
      waiting.clear();
      waiting.addAll(sides);
      around = new DoubleSummaryStatistics();
      function = k;
      jump = Math.abs(change);
    }
  }
}

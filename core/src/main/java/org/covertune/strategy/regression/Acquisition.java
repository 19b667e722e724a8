package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.covertune.coordinates.Axis;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.GaussianProcess.Forecast;
import org.covertune.numerics.PointKey;

/**
 * Seeks the point of a view with the most expected improvement, times its chance of keeping the
 * constraints, as in Gardner et al., "Bayesian Optimization with Inequality Constraints", ICML
 * 2014.
 */
final class Acquisition {
  private static final int FIRST_CANDIDATES = 240;
  private static final int ROUNDS = 8;
  private static final int CANDIDATES = 32;
  private static final int PARENTS = 4;

  @SuppressWarnings("ArrayRecordComponent") // Never leaves this class.
  private record Scored(double[] point, double score) {}

  private final CoordinateMap coordinates;
  private final Focus focus;
  private final int[] axes;
  private final List<double[]> pending;
  private final Predicate<double[]> isAllowed;
  private final SplittableRandom random;
  private final Bounds box;
  private final Set<PointKey> tried = new HashSet<>();
  private final List<Scored> scored = new ArrayList<>();

  /** Its points differ from the focus's best along the given axes alone. */
  Acquisition(
      CoordinateMap coordinates,
      Focus focus,
      int[] axes,
      List<double[]> pending,
      Predicate<double[]> isAllowed,
      SplittableRandom random) {
    this.coordinates = coordinates;
    this.focus = focus;
    this.axes = axes;
    this.pending = pending;
    this.isAllowed = isAllowed;
    this.random = random;
    box = coordinates.region().box();
  }

  /** Empty if it met no point that is allowed. */
  Optional<double[]> best() {
    return best(this::improvement);
  }

  /** The same by another score, of which more is better. */
  Optional<double[]> best(ToDoubleFunction<double[]> score) {
    for (int i = 0; i < FIRST_CANDIDATES; i++) {
      consider(near(focus.best.point(), Math.scalb(0.5, -(i % 6))), score);
    }
    for (int round = 0; round < ROUNDS && !scored.isEmpty(); round++) {
      scored.sort(Comparator.comparingDouble(each -> -each.score));
      List<Scored> parents = List.copyOf(scored.subList(0, Math.min(PARENTS, scored.size())));
      for (int i = 0; i < CANDIDATES; i++) {
        consider(
            near(
                parents.get(i % parents.size()).point,
                0.2 * StrictMath.pow(0.6, round + i / PARENTS % 3)),
            score);
      }
    }
    return scored.stream().max(Comparator.comparingDouble(Scored::score)).map(Scored::point);
  }

  /** Moves some or all coordinates by about this share of the view's span, and stays within it. */
  private double[] near(double[] from, double share) {
    double[] point = from.clone();
    double moved = random.nextBoolean() ? 1 : Math.min(1, 2.0 / axes.length);
    int surely = axes[random.nextInt(axes.length)];
    for (int i : axes) {
      Axis axis = coordinates.axes().get(i);
      double chance = axis.variable().isCategorical() ? Math.min(moved, 2 * share) : moved;
      if (i == surely || random.nextDouble() < chance) {
        point[i] = step(i, from[i], share, i == surely);
      }
    }
    return coordinates.snap(coordinates.region().admit(point));
  }

  private double step(int i, double from, double share, boolean mustMove) {
    Axis axis = coordinates.axes().get(i);
    if (axis.variable().isCategorical()) {
      return box.lower(i) + random.nextDouble() * box.width(i);
    }
    double reach = focus.view.spans[i] * box.width(i);
    double center = focus.best.point()[i];
    double change = share * reach * random.nextGaussian();
    double to = Math.max(center - reach, Math.min(center + reach, from + change));
    boolean isStuck = axis.variable().isInteger() && axis.value(to) == axis.value(from);
    return isStuck && mustMove
        ? axis.coordinate(Math.max(axis.first(), axis.value(from) + Math.signum(change)))
        : to;
  }

  private void consider(double[] point, ToDoubleFunction<double[]> scoring) {
    if (tried.add(new PointKey(point)) && isAllowed.test(point)) {
      double score = scoring.applyAsDouble(point);
      scored.add(new Scored(point, Double.isNaN(score) ? Double.NEGATIVE_INFINITY : score));
    }
  }

  /** A logarithm. A pending point takes away the share of the gain that it is likely to show. */
  private double improvement(double[] point) {
    FittedProcess objective = focus.view.processes.get(0);
    double score = focus.view.logChance(point);
    if (focus.best.isFeasible()) {
      Forecast forecast = objective.at(point);
      double z = (focus.forecast.mean() - forecast.mean()) / forecast.deviation();
      // One more draw teaches little where the noise is above the doubt (augmented expected
      // improvement).
      double lesson = 1 - objective.noise() / Math.hypot(objective.noise(), forecast.deviation());
      score += StrictMath.log(forecast.deviation() * lesson) + Logistic.logGain(z);
    }
    for (double[] other : pending) {
      score += StrictMath.log(1 + 1e-12 - objective.correlation(point, other));
    }
    return score;
  }
}

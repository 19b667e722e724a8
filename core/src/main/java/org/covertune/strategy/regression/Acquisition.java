package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.covertune.coordinates.Axis;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.PointKey;

/**
 * Seeks the point with the highest score, by random steps from some seeds and then from the best
 * candidates. A point that is too likely to fail loses to every point that is less so. It serves
 * one ask.
 */
final class Acquisition {
  private static final int FIRST_CANDIDATES = 240;
  private static final int ROUNDS = 8;
  private static final int CANDIDATES = 32;
  private static final int PARENTS = 4;

  /**
   * What to seek, and where.
   *
   * @param seeds the points to start from. No candidate is further from the first than the view
   *     reaches
   * @param score a logarithm, of which more is better
   */
  record Goal(View view, List<double[]> seeds, ToDoubleFunction<double[]> score) {}

  @SuppressWarnings("ArrayRecordComponent") // Never leaves this class.
  private record Scored(double[] point, double shortfall, double score) {}

  private static final Comparator<Scored> BEST_FIRST =
      Comparator.comparingDouble(Scored::shortfall).thenComparingDouble(each -> -each.score);

  private final CoordinateMap coordinates;
  private final Metric metric;
  private final Hazard hazard;
  private final Predicate<double[]> isAllowed;
  private final SplittableRandom random;
  private final Bounds box;

  Acquisition(
      CoordinateMap coordinates,
      Metric metric,
      Hazard hazard,
      Predicate<double[]> isAllowed,
      SplittableRandom random) {
    this.coordinates = coordinates;
    this.metric = metric;
    this.hazard = hazard;
    this.isAllowed = isAllowed;
    this.random = random;
    box = coordinates.region().box();
  }

  /**
   * Its point differs from a seed along the given axes alone. Empty if it met none that is allowed.
   */
  Optional<double[]> best(Goal goal, int[] axes) {
    Set<PointKey> tried = new HashSet<>();
    List<Scored> scored = new ArrayList<>();
    Consumer<double[]> consider =
        point -> {
          if (tried.add(new PointKey(point)) && isAllowed.test(point)) {
            scored.add(scored(goal, point));
          }
        };
    for (int i = 0; i < FIRST_CANDIDATES; i++) {
      double[] seed = goal.seeds.get(i / 6 % goal.seeds.size());
      consider.accept(near(goal, axes, seed, Math.scalb(0.5, -(i % 6))));
    }
    for (int round = 0; round < ROUNDS && !scored.isEmpty(); round++) {
      scored.sort(BEST_FIRST);
      List<Scored> parents = List.copyOf(scored.subList(0, Math.min(PARENTS, scored.size())));
      for (int i = 0; i < CANDIDATES; i++) {
        double share = 0.2 * StrictMath.pow(0.6, round + i / PARENTS % 3);
        consider.accept(near(goal, axes, parents.get(i % parents.size()).point, share));
      }
    }
    return scored.stream().min(BEST_FIRST).map(Scored::point);
  }

  private Scored scored(Goal goal, double[] point) {
    double logChance = hazard.logChance(point);
    double shortfall = hazard.shortfall(logChance);
    double score = shortfall > 0 ? logChance : goal.score.applyAsDouble(point) + logChance;
    return new Scored(point, shortfall, Double.isNaN(score) ? Double.NEGATIVE_INFINITY : score);
  }

  /**
   * Moves some or all coordinates that apply by about this share of the view's span, and stays
   * within it. The others are at random, in case a new choice makes them apply.
   */
  private double[] near(Goal goal, int[] given, double[] from, double share) {
    int[] axes = Arrays.stream(given).filter(i -> metric.applies(i, from)).toArray();
    if (axes.length == 0) {
      return from;
    }
    double[] point = from.clone();
    Arrays.setAll(point, i -> metric.applies(i, from) ? from[i] : anywhere(i));
    double moved = random.nextBoolean() ? 1 : Math.min(1, 2.0 / axes.length);
    int surely = axes[random.nextInt(axes.length)];
    for (int i : axes) {
      Axis axis = coordinates.axes().get(i);
      double chance = axis.variable().isCategorical() ? Math.min(moved, 2 * share) : moved;
      if (i == surely || random.nextDouble() < chance) {
        point[i] = step(goal, i, from[i], share, i == surely);
      }
    }
    return coordinates.nearest(point);
  }

  private double anywhere(int i) {
    return box.lower(i) + random.nextDouble() * box.width(i);
  }

  private double step(Goal goal, int i, double from, double share, boolean mustMove) {
    Axis axis = coordinates.axes().get(i);
    if (axis.variable().isCategorical()) {
      return anywhere(i);
    }
    double reach = goal.view.spans[i] * box.width(i);
    double center = metric.applies(i, goal.seeds.get(0)) ? goal.seeds.get(0)[i] : from;
    double change = share * reach * random.nextGaussian();
    double to = Math.max(center - reach, Math.min(center + reach, from + change));
    boolean isStuck = axis.variable().isDiscrete() && axis.value(to) == axis.value(from);
    return isStuck && mustMove ? axis.neighbour(from, change) : to;
  }
}

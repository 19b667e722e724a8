package org.covertune.train.search.local;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.covertune.numerics.Statistics;
import org.covertune.numerics.Vectors;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.search.Margin;

/** What the trials say of the return and the limits of their policies, and of others near them. */
final class Outlook {
  /** Passing a limit by its response's scale costs so many of the return's. */
  private static final double PENALTY = 5;

  /** The share of the return's doubt that counts as hope. With all of it, steps wander. */
  private static final double HOPE = 0.6;

  private static final int DRAWS = 16;

  /** How promising a policy is, and whether its limits are predicted to hold. */
  record Prospect(double gain, boolean isSafe) {}

  private final Design design;
  private final Response returns;
  private final List<Bound> bounds;

  /** The trials whose policies may be returned. */
  private final List<Integer> eligible;

  /** A policy that has ever failed is eligible only if all have. */
  Outlook(Design design, List<Limit> limits, Predicate<Trial> hasFailed) {
    this.design = design;
    returns =
        new Response(
            design,
            design.trials.stream().mapToDouble(each -> each.outcome().episodeReturn()).toArray());
    bounds =
        IntStream.range(0, limits.size())
            .mapToObj(k -> Bound.of(design, limits.get(k), k))
            .toList();
    List<Integer> own = IntStream.range(design.logs, design.trials.size()).boxed().toList();
    List<Integer> sound = own.stream().filter(i -> !hasFailed.test(design.trials.get(i))).toList();
    eligible = sound.isEmpty() ? own : sound;
  }

  private double merit(double earned, IntToDoubleFunction costs) {
    double merit = earned / returns.scale;
    for (int k = 0; k < bounds.size(); k++) {
      merit -=
          PENALTY
              * Math.max(0, costs.applyAsDouble(k) - bounds.get(k).aimed())
              / bounds.get(k).response().scale;
    }
    return merit;
  }

  private double merit(int trial) {
    return merit(returns.levels[trial], k -> bounds.get(k).level(trial));
  }

  /** The trial from which to go on. */
  int center() {
    return Collections.max(eligible, Comparator.comparingDouble(this::merit));
  }

  private boolean keeps(int trial, ToDoubleFunction<Bound> highest) {
    return bounds.stream().allMatch(each -> each.level(trial) <= highest.applyAsDouble(each));
  }

  /** Whether a trial's policy keeps every limit with a margin. */
  boolean isInside(int trial) {
    return keeps(trial, Bound::aimed);
  }

  boolean isBeyond(int trial) {
    return !keeps(trial, Bound::bare);
  }

  /** Whether it is beyond a limit, and further than that of another trial. */
  boolean breaches(int trial, int usual) {
    return !keeps(trial, each -> Math.max(each.bare(), each.level(usual)));
  }

  /**
   * The policy to return. One that replaces a {@linkplain #isTrusted trusted} start must earn more
   * beyond doubt, and be inside the limits or no costlier.
   *
   * @param start its trial; negative if it has none
   */
  Recommendation best(int start) {
    Comparator<Integer> order =
        Comparator.comparing(this::isInside).thenComparingDouble(this::merit);
    int best =
        eligible.contains(start) && isTrusted(start)
            ? eligible.stream()
                .filter(i -> keeps(i, each -> Math.max(each.aimed(), each.level(start))))
                .filter(i -> returns.lead(i, start) > Margin.ERRORS)
                .max(order)
                .orElse(start)
            : Collections.max(eligible, order);
    return new Recommendation(
        design.trials.get(best).parameters(),
        Statistics.mean(returns.totals(returns.levels[best])),
        !isBeyond(best));
  }

  /**
   * A start has the benefit of the doubt on a limit, until the trials show it beyond. It loses that
   * once it costs more than in the logs, as a simulator's policy does on a rig that differs.
   */
  private boolean isTrusted(int start) {
    return keeps(
        start,
        each ->
            design.logs > 0 && each.response().lead(start, 0) > Margin.ERRORS
                ? each.aimed()
                : each.violated());
  }

  /**
   * Returns the prospects of places.
   *
   * @param curiosity from 1 for the expected improvement on the center, to 0 for the expected
   *     change
   */
  Function<double[], Prospect> prospects(int center, double curiosity, Random random) {
    Function<double[], Response.Forecast> gains = returns.against(center);
    List<Function<double[], Response.Forecast>> costs =
        bounds.stream().map(each -> each.response().against(center)).toList();
    List<double[]> normals = new ArrayList<>();
    for (int d = 0; d < DRAWS; d++) {
      double[] normal =
          DoubleStream.generate(random::nextGaussian).limit(bounds.size() + 1L).toArray();
      normals.addAll(List.of(normal, Vectors.scaled(-1, normal)));
    }
    double now = merit(center);
    return place -> {
      double[] distances = design.distancesFrom(place);
      Response.Forecast gain = gains.apply(distances);
      List<Response.Forecast> cost = costs.stream().map(each -> each.apply(distances)).toList();
      double sum = 0;
      for (double[] normal : normals) {
        double earned = gain.mean() + HOPE * gain.deviation() * normal[bounds.size()];
        double change =
            merit(earned, k -> cost.get(k).mean() + cost.get(k).deviation() * normal[k]) - now;
        sum += change > 0 ? change : (1 - curiosity) * change;
      }
      boolean isSafe =
          IntStream.range(0, bounds.size())
              .allMatch(
                  k ->
                      cost.get(k).mean() + cost.get(k).deviation()
                          <= Math.max(bounds.get(k).bare(), bounds.get(k).level(center)));
      return new Prospect(sum / normals.size(), isSafe);
    };
  }
}

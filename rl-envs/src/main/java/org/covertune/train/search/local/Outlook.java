package org.covertune.train.search.local;
import org.covertune.train.search.Margin;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.function.DoubleUnaryOperator;
import java.util.function.DoubleFunction;
import org.covertune.train.episode.Limit;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.covertune.numerics.Statistics;
import java.util.ArrayList;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Outcome;
import java.util.stream.Collectors;
import java.util.Comparator;

/** What the trials say of the return and the limits of policies near them. */
final class Outlook {
  /** A limit's response, with the warped means at which the limit just holds. Larger is worse. */
  private record Bound(Response response, double[] means, double aimed, double bare, double violated) {}

  private final Design design;
  private final Response returns;
  private final double[] earned;
  private final double[][] distances;
  private final List<Bound> bounds = new ArrayList<>();

  /** The trials that are no logs. */
  private final List<Integer> own;

  Outlook(Design design, List<Limit> limits) {
    this.design = design;
    own = IntStream.range(0, design.places.length).filter(i -> design.places[i] != null).boxed().toList();
    int count = design.places.length;
    distances = IntStream.range(0, count).mapToObj(i -> IntStream.range(0, count).mapToDouble(j -> design.distances[Math.max(i, j)][Math.min(i, j)]).toArray()).toArray(double[][]::new);
    returns = new Response(design, totals(Outcome::episodeReturn));
    earned = Arrays.stream(distances).mapToDouble(returns::mean).toArray();
    for (int k = 0; k < limits.size(); k++) {
      bounds.add(bound(limits.get(k), k));
    }
  }

  private double[] totals(ToDoubleFunction<Outcome> total) {
    return design.trials.stream().map(Trial::outcome).mapToDouble(total).toArray();
  }

  private Bound bound(Limit limit, int index) {
    double sign = limit.isUpper() ? 1 : -1;
    Response response = new Response(design, totals(each -> sign * each.measure(index)));
    double[] means = Arrays.stream(distances).mapToDouble(response::mean).toArray();
    DoubleFunction<double[]> totals = response.totals(means);
    Margin margin = new Margin(limit);
    double room = margin.room(design.starts());
    DoubleUnaryOperator threshold = spreads -> {
      double low = -250;
      double high = 250;
      for (int halved = 0; halved < 45; halved++) {
        double middle = (low + high) / 2;
        double[] excesses = Arrays.stream(totals.apply(middle)).map(each -> limit.excess(sign * each)).toArray();
        if (margin.level(excesses) + spreads * margin.spread(excesses) > 0) {
          high = middle;
        } else {
          low = middle;
        }
      }
      return high;
    };
    return new Bound(response, means, threshold.applyAsDouble(T.p("room", 1) * room), threshold.applyAsDouble(0), threshold.applyAsDouble(-T.p("benefit", 0.5) * margin.error(design.starts())));
  }

  private double merit(double earned, IntToDoubleFunction costs) {
    double merit = earned / returns.scale;
    for (int k = 0; k < bounds.size(); k++) {
      merit -= T.p("penalty", 3) * Math.max(0, costs.applyAsDouble(k) - bounds.get(k).aimed) / bounds.get(k).response.scale;
    }
    return merit;
  }

  private double merit(int trial) {
    return merit(earned[trial], k -> bounds.get(k).means[trial]);
  }

  /** The trial from which to go on. */
  int center(Predicate<Trial> isEligible) {
    return eligible(isEligible).stream().max(Comparator.comparingDouble(this::merit)).orElseThrow();
  }

  private List<Integer> eligible(Predicate<Trial> isEligible) {
    List<Integer> some = own.stream().filter(i -> isEligible.test(design.trials.get(i))).toList();
    return some.isEmpty() ? own : some;
  }

  private boolean keeps(int trial, ToDoubleFunction<Bound> threshold) {
    return bounds.stream().allMatch(each -> each.means[trial] <= threshold.applyAsDouble(each));
  }

  /** Whether a trial's policy is beyond a limit, and further than that of another trial. */
  boolean breaches(int trial, int usual) {
    return !keeps(trial, each -> Math.max(each.bare, each.means[usual]));
  }

  boolean isInside(int trial) {
    return keeps(trial, Bound::aimed);
  }

  /**
   * The policy to return. A start has the benefit of the doubt: unless the trials show it beyond a
   * limit, another must be likely to earn more, and be within the limits or no costlier.
   *
   * @param start its trial; negative if it has none
   */
  Recommendation best(int start, Predicate<Trial> isEligible) {
    List<Integer> trials = eligible(isEligible);
    int best;
    boolean keepsLimits = true;
    if (start >= 0 && trials.contains(start) && keeps(start, Bound::violated)) {
      Function<double[], Response.Forecast> gains = returns.against(start, distances[start]);
      ToDoubleFunction<Integer> sure = i -> earned[i] - T.p("sure", 1) * gains.apply(distances[i]).deviation();
      best = trials.stream().filter(i -> keeps(i, each -> Math.max(each.aimed, each.means[start])))
          .filter(i -> sure.applyAsDouble(i) > earned[start])
          .max(Comparator.comparing(this::isInside).thenComparingDouble(this::merit)).orElse(start);
    } else {
      best = trials.stream().max(Comparator.comparing(this::isInside).thenComparingDouble(this::merit)).orElseThrow();
    }
    keepsLimits = keeps(best, Bound::bare);
    return new Recommendation(design.trials.get(best).parameters(), Statistics.mean(returns.totals(earned).apply(earned[best])), keepsLimits);
  }

  /** How promising a policy is, and whether its limits are predicted to hold. */
  record Prospect(double gain, boolean isSafe) {}

  /**
   * Returns the prospects of places.
   *
   * @param curiosity from 1 for the expected improvement on the center, to 0 for the expected change
   */
  Function<double[], Prospect> prospects(int center, double curiosity, Random random) {
    Function<double[], Response.Forecast> gains = returns.against(center, distances[center]);
    List<Function<double[], Response.Forecast>> costs = bounds.stream().map(each -> each.response.against(center, distances[center])).toList();
    int draws = 32;
    double[][] normals = new double[draws][];
    for (int d = 0; d < draws; d += 2) {
      normals[d] = DoubleStream.generate(random::nextGaussian).limit(bounds.size() + 1L).toArray();
      normals[d + 1] = Arrays.stream(normals[d]).map(each -> -each).toArray();
    }
    double now = merit(center);
    double z = T.p("z", 1);
    return place -> {
      double[] apart = design.distancesFrom(place);
      Response.Forecast gain = gains.apply(apart);
      List<Response.Forecast> cost = costs.stream().map(each -> each.apply(apart)).toList();
      double sum = 0;
      for (double[] normal : normals) {
        double change = merit(gain.mean() + gain.deviation() * normal[bounds.size()], k -> cost.get(k).mean() + cost.get(k).deviation() * normal[k]) - now;
        sum += change > 0 ? change : (1 - curiosity) * change;
      }
      return new Prospect(sum / draws, IntStream.range(0, bounds.size()).allMatch(k -> cost.get(k).mean() + z * cost.get(k).deviation() <= Math.max(bounds.get(k).bare, bounds.get(k).means[center])));
    };
  }

  @Override
  public String toString() {
    return "R " + returns + bounds.stream().map(b -> " | C " + b.response + " aim %.2f bare %.2f last %.2f".formatted(b.aimed, b.bare, b.means[b.means.length - 1])).collect(Collectors.joining());
  }
}

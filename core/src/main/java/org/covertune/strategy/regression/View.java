package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.GaussianProcess.Forecast;
import org.covertune.numerics.Statistics;
import org.covertune.numerics.Vectors;
import org.covertune.strategy.regression.FittedProcess.Noise;
import org.covertune.strategy.regression.FittedProcess.PureError;
import org.covertune.surrogate.Model;

/**
 * The regressions of every function on some sites: all of them, or those near the best. Crowded
 * sites are pooled, which bounds the work and still averages all of their noise. Immutable.
 */
final class View {
  /** With several objectives there are fewer, so that the work stays about the same. */
  private static final int MOST_POOLS = 110;

  /** The radius of a pool grows by this factor until there are few enough. */
  private static final double COARSER = 1.4;

  /** No axis has a span below this share of the widest. */
  private static final double LEAST_SPAN = 0.05;

  /**
   * In deviations of its values, how much worse a noisy objective is expected to be in a corner of
   * the box than in the middle. Bounds are set around what is plausible, and with a level prior the
   * doubt in the corners draws the trials that noise needs elsewhere. The values can overrule it.
   */
  private static final double RIM = 2;

  /**
   * On the variance of the objective's estimate. A regression rounds off the bottom of a basin, by
   * about as much as the noise moves it there, and heavy-tailed noise tells less than its weights
   * say.
   */
  private static final double OBJECTIVE_ALLOWANCE =
      2 * (FittedProcess.FREEDOM + 3) / (FittedProcess.FREEDOM + 1);

  /** A constraint's estimate compresses only values that are so many times the usual one. */
  private static final double WIDER = 10;

  /** A further warp is of this share of the last one's values, down to so many. */
  private static final double LOWEST = 0.3;

  private static final int FEWEST_LOW = 3;
  private static final int MOST_WARPS = 2;

  /** It must raise the logarithm of the values' density by so much. */
  private static final double CLEARLY = 2;

  private static final double EVEN = StrictMath.log(0.5);

  final List<Site> sites;

  /** How far the sites reach along each axis, as a share of its width. */
  final double[] spans;

  /** In the order of a measurement's values. */
  final List<FittedProcess> processes = new ArrayList<>();

  final List<Warp> warps = new ArrayList<>();
  private final Model model;
  private final Metric metric;
  private final boolean isNoisy;

  /** No site has failed. Those that matter more come first. */
  View(List<Site> sites, Metric metric, Model model) {
    this.sites = sites;
    this.model = model;
    this.metric = metric;
    isNoisy = model.isNoisy();
    spans = spans();
    List<List<Site>> pools = pools(sites);
    for (int k = 0; k < model.valueCount(); k++) {
      Warp warp = warp(pools, k);
      warps.add(warp);
      processes.add(
          fit(pools, k, warp, isNoisy ? Noise.HEAVY_TAILED : Noise.NONE, PureError.UNKNOWN));
    }
  }

  /**
   * A fit of its own, which learns the noise from repeats too. A constraint is on the mean, so a
   * long tail of its noise counts in full.
   */
  Estimator estimator(int function) {
    boolean isObjective = !model.isConstraint(function);
    Warp warp = warps.get(function).widened(isObjective ? 1 : WIDER);
    PureError pure =
        new PureError(
            sites.stream().mapToDouble(site -> site.squares(function, warp)).sum(),
            sites.stream().mapToInt(site -> site.count() - 1).sum());
    Noise noise = isObjective ? Noise.HEAVY_TAILED : Noise.NORMAL;
    return new Estimator(
        fit(pools(sites), function, warp, noise, pure.squares() > 0 ? pure : PureError.UNKNOWN),
        warp,
        isObjective ? OBJECTIVE_ALLOWANCE : 1);
  }

  /** In the function's own units. */
  double forecast(double[] point, int function) {
    return warps.get(function).invert(processes.get(function).at(point).mean());
  }

  /** Whether that is more likely than not. */
  boolean keepsConstraints(double[] point) {
    return logChance(point) > EVEN;
  }

  /** How far the regression misses a site's value, roughly as a share of the usual value. */
  double miss(Site site, int function) {
    double value = warps.get(function).apply(site.value(function, isNoisy));
    return Math.abs(value - processes.get(function).at(site.point()).mean());
  }

  private FittedProcess fit(
      List<List<Site>> pools, int function, Warp warp, Noise noise, PureError pure) {
    return FittedProcess.fit(data(pools, function, warp, pure), metric, lengths(), noise);
  }

  private double[] lengths() {
    return Vectors.scaled(Math.sqrt(metric.applying(sites.get(0).point())) / 2, spans);
  }

  /**
   * Noise that grows with the value, as a learner's loss has, is even only on a log scale. So a
   * noisy objective also tries the warps of its lowest values alone, which are logarithms for all
   * others, and takes the one under which its values are most probable, as in Snelson et al.,
   * "Warped Gaussian Processes", NIPS 2003.
   */
  private Warp warp(List<List<Site>> pools, int function) {
    double[] values = sortedValues(function);
    if (model.isConstraint(function)) {
      return Warp.ofConstraint(values);
    }
    List<Warp> tried = new ArrayList<>(List.of(Warp.ofObjective(values)));
    for (int count = values.length; isNoisy && tried.size() <= MOST_WARPS && count > FEWEST_LOW; ) {
      count = Math.max(FEWEST_LOW, (int) (count * LOWEST));
      tried.add(Warp.ofObjective(Arrays.copyOf(values, count)));
    }
    return tried.size() == 1 ? tried.get(0) : likeliest(tried, pools, function);
  }

  private Warp likeliest(List<Warp> tried, List<List<Site>> pools, int function) {
    List<FittedProcess.Data> sets =
        tried.stream().map(warp -> data(pools, function, warp, PureError.UNKNOWN)).toList();
    double[] evidence = FittedProcess.evidence(sets, metric, lengths());
    int best = 0;
    for (int i = 0; i < evidence.length; i++) {
      Warp warp = tried.get(i);
      evidence[i] -=
          Arrays.stream(sets.get(i).values())
              .map(value -> StrictMath.log(warp.slope(warp.invert(value))))
              .sum();
      best = evidence[i] > evidence[best] + (best == 0 ? CLEARLY : 0) ? i : best;
    }
    return tried.get(best);
  }

  /** The logarithm of the chance that a point keeps every constraint. */
  double logChance(double[] point) {
    double sum = 0;
    for (FittedProcess constraint : processes.subList(1, model.functions().size())) {
      Forecast forecast = constraint.at(point);
      sum += Logistic.logChance(-forecast.mean() / forecast.deviation());
    }
    return sum;
  }

  /** The logarithm of the share of a point's gain that no pending point is likely to show. */
  double logNovelty(double[] point, List<double[]> pending) {
    double sum = 0;
    for (double[] other : pending) {
      sum += StrictMath.log(1 + 1e-12 - processes.get(0).correlation(point, other));
    }
    return sum;
  }

  private double[] spans() {
    double[] first = sites.get(0).point();
    double[] spans = new double[metric.dimension()];
    Arrays.setAll(
        spans,
        i ->
            sites.stream().mapToDouble(site -> metric.gap(i, first, site.point())).max().orElse(0));
    double widest = Arrays.stream(spans).max().orElse(0);
    Arrays.setAll(spans, i -> widest > 0 ? Math.max(spans[i], LEAST_SPAN * widest) : 1);
    return spans;
  }

  private List<List<Site>> pools(List<Site> members) {
    Metric local = metric.withLengths(spans);
    double most = MOST_POOLS / Math.sqrt(model.objectives().length);
    for (double radius = members.size() > most ? 0.02 : 0; ; radius *= COARSER) {
      List<List<Site>> pools = new ArrayList<>();
      for (int s = 0; s < members.size() && pools.size() <= most; s++) {
        join(members.get(s), pools, local, radius);
      }
      if (pools.size() <= most) {
        return pools;
      }
    }
  }

  private static void join(Site site, List<List<Site>> pools, Metric local, double radius) {
    for (List<Site> pool : pools) {
      if (local.squared(site.point(), pool.get(0).point()) < radius * radius) {
        pool.add(site);
        return;
      }
    }
    pools.add(new ArrayList<>(List.of(site)));
  }

  private double[] sortedValues(int function) {
    return sites.stream().mapToDouble(site -> site.value(function, isNoisy)).sorted().toArray();
  }

  /** Without noise a pool is its best site. */
  private FittedProcess.Data data(List<List<Site>> pools, int function, Warp warp, PureError pure) {
    List<double[]> points = new ArrayList<>();
    double[] values = new double[pools.size()];
    double[] counts = new double[pools.size()];
    for (int p = 0; p < pools.size(); p++) {
      double[] point = pools.get(p).get(0).point().clone();
      for (Site site : isNoisy ? pools.get(p) : pools.get(p).subList(0, 1)) {
        double value =
            isNoisy ? site.mean(function, warp) : warp.apply(site.value(function, false));
        counts[p] += site.count();
        values[p] += (value - values[p]) * site.count() / counts[p];
        metric.moveToward(point, site.point(), site.count() / counts[p]);
      }
      points.add(point);
    }
    double rim = !model.isConstraint(function) && isNoisy ? RIM * Statistics.deviation(values) : 0;
    return new FittedProcess.Data(points, values, counts, rim, pure);
  }
}

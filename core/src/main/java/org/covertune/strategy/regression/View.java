package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.GaussianProcess.Forecast;
import org.covertune.numerics.Statistics;
import org.covertune.numerics.Vectors;
import org.covertune.strategy.regression.FittedProcess.Noise;
import org.covertune.strategy.regression.FittedProcess.PureError;

/**
 * The regressions of every function on some sites: all of them, or those near the best. Crowded
 * sites are pooled, which bounds the work and still averages all of their noise. Immutable.
 */
final class View {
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

  final List<Site> sites;

  /** How far the sites reach along each axis, as a share of its width. */
  final double[] spans;

  /** The objective's, and then each constraint's. */
  final List<FittedProcess> processes = new ArrayList<>();

  final List<Warp> warps = new ArrayList<>();
  private final Metric metric;
  private final boolean isNoisy;

  /** The better sites come first, and the first has not failed. */
  View(List<Site> sites, Metric metric, int functions, boolean isNoisy) {
    this.sites = sites;
    this.metric = metric;
    this.isNoisy = isNoisy;
    spans = spans();
    List<List<Site>> pools = pools(sites);
    for (int k = 0; k < functions; k++) {
      double[] values = sortedValues(k);
      Warp warp = k == 0 ? Warp.ofObjective(values) : Warp.ofConstraint(values);
      warps.add(warp);
      processes.add(
          fit(pools, k, warp, isNoisy ? Noise.HEAVY_TAILED : Noise.NONE, PureError.UNKNOWN));
    }
  }

  /**
   * A fit of its own, which leaves failures out and learns the noise from repeats too. A constraint
   * is on the mean, so a long tail of its noise counts in full.
   */
  Estimator estimator(int function) {
    List<Site> valued = sites.stream().filter(site -> !site.hasFailed()).toList();
    Warp warp = warps.get(function).widened(function == 0 ? 1 : WIDER);
    PureError pure =
        new PureError(
            valued.stream().mapToDouble(site -> site.squares(function, warp)).sum(),
            valued.stream().mapToInt(site -> site.count() - 1).sum());
    Noise noise = function == 0 ? Noise.HEAVY_TAILED : Noise.NORMAL;
    return new Estimator(
        fit(pools(valued), function, warp, noise, pure.squares() > 0 ? pure : PureError.UNKNOWN),
        warp,
        function == 0 ? OBJECTIVE_ALLOWANCE : 1);
  }

  /** How far the regression misses a site's value, roughly as a share of the usual value. */
  double miss(Site site, int function) {
    double value = warps.get(function).apply(site.value(function, isNoisy));
    return Math.abs(value - processes.get(function).at(site.point()).mean());
  }

  private FittedProcess fit(
      List<List<Site>> pools, int function, Warp warp, Noise noise, PureError pure) {
    double[] lengths = Vectors.scaled(Math.sqrt(spans.length) / 2, spans);
    double[] values = sortedValues(function);
    FittedProcess.Data data = data(pools, function, warp, values[values.length - 1], pure);
    return FittedProcess.fit(data, metric, lengths, noise);
  }

  /** The logarithm of the chance that a point keeps every constraint. */
  double logChance(double[] point) {
    double sum = 0;
    for (FittedProcess constraint : processes.subList(1, processes.size())) {
      Forecast forecast = constraint.at(point);
      sum += Logistic.logChance(-forecast.mean() / forecast.deviation());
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
    for (double radius = members.size() > MOST_POOLS ? 0.02 : 0; ; radius *= COARSER) {
      List<List<Site>> pools = new ArrayList<>();
      for (int s = 0; s < members.size() && pools.size() <= MOST_POOLS; s++) {
        join(members.get(s), pools, local, radius);
      }
      if (pools.size() <= MOST_POOLS) {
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
    return sites.stream()
        .filter(site -> !site.hasFailed())
        .mapToDouble(site -> site.value(function, isNoisy))
        .sorted()
        .toArray();
  }

  /** Without noise a pool is its best site. A failure counts as the worst value. */
  private FittedProcess.Data data(
      List<List<Site>> pools, int function, Warp warp, double worst, PureError pure) {
    List<double[]> points = new ArrayList<>();
    double[] values = new double[pools.size()];
    double[] counts = new double[pools.size()];
    for (int p = 0; p < pools.size(); p++) {
      double[] point = pools.get(p).get(0).point().clone();
      for (Site site : isNoisy ? pools.get(p) : pools.get(p).subList(0, 1)) {
        double value = site.hasFailed() ? worst : site.value(function, isNoisy);
        counts[p] += site.count();
        values[p] += (warp.apply(value) - values[p]) * site.count() / counts[p];
        metric.moveToward(point, site.point(), site.count() / counts[p]);
      }
      points.add(point);
    }
    double rim = function == 0 && isNoisy ? RIM * Statistics.deviation(values) : 0;
    return new FittedProcess.Data(points, values, counts, rim, pure);
  }
}

package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.covertune.numerics.GaussianProcess.Forecast;
import org.covertune.numerics.Statistics;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;

/**
 * Says what each noisy function gives at a site, and whether that confirms the constraints. It
 * serves until the sites change.
 */
final class Assessor {
  /**
   * The chance with which a site must keep all constraints. It is above the promised 95%, as the
   * best of many sites near a limit is the one whose estimate errs the most.
   */
  private static final double LEAST_LOG_CHANCE = StrictMath.log(0.97);

  /** A new point aims higher, so that it stays confirmed as the estimates move. */
  private static final double LOG_CHANCE_AIMED_AT = StrictMath.log(0.98);

  /** A closer view must divide the error by this, as the least of several errors is too small. */
  private static final double SHARPER = 3;

  /** It must also have so many sites, as a few may all have escaped a noise that strikes seldom. */
  private static final int FEWEST_SITES = 25;

  /** A site that the regression {@linkplain View#miss misses} by more may be an outlier. */
  private static final double OUTLYING = 0.1;

  /** After so many repeats that agree, the misses are the regression's own. */
  private static final int ENOUGH_REPEATS = 6;

  private final Model model;
  private final List<Focus> levels;
  private final boolean[] isExact;
  private final List<Site> outliers = new ArrayList<>();
  private final Map<List<Integer>, Estimator> estimators = new HashMap<>();
  private final Map<List<Integer>, Estimator> sharpest = new HashMap<>();

  /** The levels are ever closer views. */
  Assessor(Model model, List<Focus> levels, Repeats repeats) {
    this.model = model;
    this.levels = levels;
    isExact = new boolean[model.valueCount()];
    for (int k = 0; k < isExact.length; k++) {
      Optional<Site> outlier =
          repeats.isExact(k) && repeats.count() < ENOUGH_REPEATS
              ? worstMissed(k)
              : Optional.empty();
      outlier.ifPresent(outliers::add);
      isExact[k] = repeats.isExact(k) && outlier.isEmpty();
    }
  }

  private Optional<Site> worstMissed(int function) {
    Focus widest = levels.get(0);
    return widest.shortlist.stream()
        .filter(site -> site.count() == 1)
        .map(site -> Map.entry(site, widest.view.miss(site, function)))
        .filter(entry -> entry.getValue() > OUTLYING)
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey);
  }

  /**
   * A site that casts doubt on a function whose repeats have agreed, as they do if noise strikes
   * seldom. Until it is repeated too, the function counts as noisy.
   */
  Optional<Site> outlier() {
    return outliers.stream().findFirst();
  }

  /** At a site that this level's view has. */
  Forecast at(Site site, int function, int level) {
    if (isExact[function]) {
      return new Forecast(site.best().values[function], 0);
    }
    return (function == 0 ? estimator(0, level) : sharpest(function, level)).at(site.point());
  }

  /**
   * For an objective of a front. One regression cannot follow all of a front closely, so under
   * slight noise a site's own trials say more.
   */
  Forecast onFront(Site site, int function) {
    Forecast fitted = at(site, function, 0);
    Forecast own = ofTrials(List.of(site.means()), function, 0);
    return SHARPER * own.deviation() < fitted.deviation() ? own : fitted;
  }

  /** Lower is better. Of two sites that look alike, the better known one wins. */
  double merit(Site site, int level) {
    View view = levels.get(level).view;
    if (isExact[0]) {
      return site.best().values[0];
    }
    Forecast forecast = view.processes.get(0).at(site.point());
    return view.warps.get(0).invert(forecast.mean() + forecast.deviation());
  }

  /** The mean of one point's own trials, whose spread counts beside the regression's noise. */
  Forecast ofTrials(List<Measurement> trials, int function, int level) {
    if (isExact[function]) {
      return new Forecast(trials.get(0).values[function], 0);
    }
    double[] draws = trials.stream().mapToDouble(each -> each.values[function]).toArray();
    return mean(draws, estimator(function, level).noise(Statistics.mean(draws)));
  }

  /**
   * Whether an estimate of the objective is below some trials by so many standard errors. They are
   * compared on the warped scale, as one wild trial adds as much to an error as to a mean.
   */
  boolean isBelow(Forecast estimate, List<Measurement> trials, double errors, int level) {
    if (isExact[0]) {
      return estimate.mean() < trials.get(0).values[0];
    }
    Warp warp = levels.get(level).view.warps.get(0);
    Forecast own =
        mean(
            trials.stream().mapToDouble(each -> warp.apply(each.values[0])).toArray(),
            estimator(0, level).noise(warp.center()) / warp.unit());
    double error = Math.hypot(own.deviation(), estimate.deviation() / warp.slope(estimate.mean()));
    return own.mean() - warp.apply(estimate.mean()) > errors * error;
  }

  private static Forecast mean(double[] draws, double noise) {
    double mean = Statistics.mean(draws);
    double squares = Arrays.stream(draws).map(draw -> (draw - mean) * (draw - mean)).sum();
    return new Forecast(mean, Math.sqrt(noise * noise + squares) / draws.length);
  }

  List<Forecast> constraints(Site site, int level) {
    return IntStream.range(1, model.functions().size()).mapToObj(k -> at(site, k, level)).toList();
  }

  /** The logarithm of the chance that constraints with these estimates are all kept. */
  double logChance(List<Forecast> constraints) {
    double sum = 0;
    for (int k = 0; k < constraints.size(); k++) {
      double room = model.constraintTolerance(k + 1) - constraints.get(k).mean();
      double error = constraints.get(k).deviation();
      sum += error == 0 && room >= 0 ? 0 : Logistic.logChance(room / error);
    }
    return sum;
  }

  boolean confirms(List<Forecast> constraints) {
    return logChance(constraints) >= LEAST_LOG_CHANCE;
  }

  /** Whether some constraint needs a margin. */
  boolean hasNoisyConstraint() {
    return IntStream.range(1, model.functions().size()).anyMatch(k -> !isExact[k]);
  }

  /**
   * Ranks points that could be confirmed by their objective, above 0, and the others by their
   * chance, below 0.
   */
  double prospect(double[] point, int level) {
    double logChance =
        logChance(
            IntStream.range(1, model.functions().size())
                .mapToObj(k -> sharpest(k, level).at(point))
                .toList());
    return logChance < LOG_CHANCE_AIMED_AT
        ? logChance
        : StrictMath.exp(-levels.get(level).view.processes.get(0).at(point).mean());
  }

  /** The widest view has the most values, but slight noise lets a closer one show far more. */
  Estimator sharpest(int function, int level) {
    double[] best = levels.get(level).best.point();
    return sharpest.computeIfAbsent(
        List.of(function, level),
        key ->
            IntStream.rangeClosed(0, level)
                .filter(each -> each == 0 || levels.get(each).view.sites.size() >= FEWEST_SITES)
                .mapToObj(each -> estimator(function, each))
                .reduce(
                    (wider, closer) ->
                        SHARPER * closer.at(best).deviation() < wider.at(best).deviation()
                            ? closer
                            : wider)
                .orElseThrow());
  }

  private Estimator estimator(int function, int level) {
    return estimators.computeIfAbsent(
        List.of(function, level), key -> levels.get(level).view.estimator(function));
  }
}

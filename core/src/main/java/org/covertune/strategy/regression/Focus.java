package org.covertune.strategy.regression;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.covertune.numerics.GaussianProcess.Forecast;
import org.covertune.strategy.regression.Acquisition.Goal;

/**
 * A view, and the site in it that is best: by its value, or under noise by the regression.
 * Immutable.
 */
final class Focus {
  /** Under noise a site keeps the constraints if it does with this chance. */
  private static final double LEAST_LOG_CHANCE = StrictMath.log(0.95);

  /** Under noise the best is sought among so many of the first sites, and of the latest. */
  private static final int CONTENDERS = 150;

  /** Detail shows through the noise if the sites' forecasts differ by so many of its deviations. */
  private static final double VISIBLE = 2;

  private record Contender(Site site, Forecast forecast, double logChance) {}

  final View view;

  /** The sites that may be the best. */
  final List<Site> shortlist;

  final Site best;

  /** Of the warped objective at the best site. */
  final Forecast forecast;

  /** Whether the view shows more than noise. */
  final boolean isTelling;

  Focus(View view, boolean isNoisy) {
    this.view = view;
    FittedProcess objective = view.processes.get(0);
    List<Site> sites = view.sites;
    Stream<Site> latest =
        sites.stream().sorted(Comparator.comparingInt(site -> -site.best().trial));
    List<Contender> contenders =
        (isNoisy
                ? Stream.concat(sites.stream().limit(CONTENDERS), latest.limit(CONTENDERS))
                : sites.stream().limit(1))
            .distinct()
            .map(
                site ->
                    new Contender(site, objective.at(site.point()), view.logChance(site.point())))
            .toList();
    Contender winner =
        Collections.min(
            contenders,
            Comparator.<Contender, Boolean>comparing(each -> !each.site.isFeasible())
                .thenComparingDouble(each -> Math.max(0, LEAST_LOG_CHANCE - each.logChance))
                .thenComparingDouble(each -> each.forecast.mean() + each.forecast.deviation()));
    shortlist = contenders.stream().map(Contender::site).toList();
    best = winner.site;
    forecast = winner.forecast;
    double[] means =
        contenders.stream().mapToDouble(each -> each.forecast.mean()).sorted().toArray();
    isTelling = !isNoisy || means[means.length * 9 / 10] - means[0] > VISIBLE * objective.noise();
  }

  /**
   * The expected improvement on the best site, times the chance of keeping the constraints, as in
   * Gardner et al., "Bayesian Optimization with Inequality Constraints", ICML 2014.
   */
  Goal improvement(List<double[]> pending) {
    FittedProcess objective = view.processes.get(0);
    return goal(
        point -> {
          double score = view.logChance(point);
          if (best.isFeasible()) {
            Forecast there = objective.at(point);
            double z = (forecast.mean() - there.mean()) / there.deviation();
            score +=
                StrictMath.log(there.deviation() * objective.lesson(there)) + Logistic.logGain(z);
          }
          return score + view.logNovelty(point, pending);
        });
  }

  /** The highest score near the best site. */
  Goal goal(ToDoubleFunction<double[]> score) {
    return new Goal(view, List.of(best.point()), score);
  }
}

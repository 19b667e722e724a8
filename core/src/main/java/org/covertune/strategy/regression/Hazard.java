package org.covertune.strategy.regression;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The hidden constraint that an evaluation must not fail, and the risk that a trial may take. An
 * edge is learned fastest by trials that fail half of the time, but a user pays for each. So a
 * trial may take the risk that would bring the share of failures to a fifth in the near future.
 * Immutable.
 */
public final class Hazard {
  /** The share of failed trials that it aims at. */
  public static final double TOLERATED = 0.2;

  /** The range of the chance of failing that a trial may have. */
  private static final double LEAST_RISK = 0.07;

  private static final double MOST_RISK = 0.5;

  /** The near future is so many trials, or a quarter of those so far. */
  private static final double HORIZON = 40;

  /** The classifier sees so many sites nearest to the center, and so many of the others. */
  private static final int NEAR = 45;

  private static final int FAR = 25;

  private final @Nullable Classifier classifier;
  private final double leastLogChance;

  /** The trials count the failures too. */
  Hazard(List<Site> sites, double[] center, Metric metric, int failures, int trials) {
    classifier =
        sites.stream().anyMatch(Site::hasFailed)
            ? Classifier.fit(chosen(metric.byDistance(sites, center)), metric)
            : null;
    double avoidable = failures - (classifier == null ? 0 : classifier.accidents * trials);
    double risk = TOLERATED + (TOLERATED * trials - avoidable) / Math.max(HORIZON, trials / 4.0);
    leastLogChance = StrictMath.log1p(-Math.max(LEAST_RISK, Math.min(MOST_RISK, risk)));
  }

  /** The logarithm of the chance that a point is where evaluations work. */
  double logChance(double[] point) {
    return classifier == null ? 0 : classifier.logChance(point);
  }

  /** By how much such a logarithm falls short of what a trial needs now. */
  double shortfall(double logChance) {
    return Math.max(0, leastLogChance - logChance);
  }

  /** Whether a point is worth its risk. */
  public boolean allows(double[] point) {
    return shortfall(logChance(point)) == 0;
  }

  private static List<Site> chosen(List<Site> sites) {
    int rest = sites.size() - NEAR;
    return rest <= FAR
        ? sites
        : IntStream.range(0, NEAR + FAR)
            .mapToObj(i -> sites.get(i < NEAR ? i : NEAR + (i - NEAR + 1) * rest / FAR - 1))
            .toList();
  }
}

package org.covertune.strategy.regression;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The hidden constraint that an evaluation must not fail, and the risk that a trial may take. An
 * edge is learned fastest by trials that fail half of the time, so the search is bold while few
 * have failed, and careful otherwise. Immutable.
 */
public final class Hazard {
  /** The share of failed trials from which the search is careful. */
  public static final double TOLERATED = 0.2;

  /** The least chances of working that a point must have. */
  private static final double BOLD = 0.4;

  private static final double CAREFUL = 0.85;

  /** The classifier sees so many sites nearest to the center, and so many of the others. */
  private static final int NEAR = 45;

  private static final int FAR = 25;

  private final @Nullable Classifier classifier;
  private final double leastLogChance;

  /** The share is that of the trials so far that have failed. */
  Hazard(List<Site> sites, double[] center, Metric metric, double failedShare) {
    classifier =
        sites.stream().anyMatch(Site::hasFailed)
            ? Classifier.fit(chosen(metric.byDistance(sites, center)), metric)
            : null;
    boolean isBold = classifier == null || failedShare - classifier.accidents < TOLERATED;
    leastLogChance = StrictMath.log(isBold ? BOLD : CAREFUL);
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

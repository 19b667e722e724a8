package org.covertune.train.search.evolution;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.train.episode.Recommendation;

/** A policy and its episodes so far. Index 0 is the return, and the constraints follow it. */
final class Individual {
  final Restart restart;

  /** In the restart's coordinates. Never changed, and neither are the parameters. */
  final double[] point;

  final double[] parameters;

  final Standing standing;

  private final double[] means;

  /** For each limit, the excess of each finished episode, with room for more. */
  private final double[][] excesses;

  private int finished;
  private int failed;

  Individual(Restart restart, double[] point) {
    this(restart, point, Standing.NONE);
  }

  private Individual(Restart restart, double[] point, Standing standing) {
    this.standing = standing;
    this.restart = restart;
    this.point = point;
    parameters = restart.coordinates.parameters(point);
    means = new double[1 + restart.limits.size()];
    excesses = new double[restart.limits.size()][1];
  }

  /** The means of one index, over the individuals that have any. */
  static double[] means(List<Individual> individuals, int index) {
    double[] values = new double[individuals.size()];
    int count = 0;
    for (Individual individual : individuals) {
      if (individual.finished > 0) {
        values[count++] = individual.means[index];
      }
    }
    return Arrays.copyOf(values, count);
  }

  /** The same policy without its episodes, which flatter an individual that they have selected. */
  Individual untested() {
    return withStanding(standing);
  }

  /** The same policy, untested. */
  Individual withStanding(Standing standing) {
    return new Individual(restart, point, standing);
  }

  void add(double episodeReturn, double[] latest) {
    for (int k = 0; k < latest.length; k++) {
      if (finished == excesses[k].length) {
        excesses[k] = Arrays.copyOf(excesses[k], 2 * finished);
      }
      excesses[k][finished] = latest[k];
    }
    finished++;
    for (int k = 0; k < means.length; k++) {
      means[k] += ((k == 0 ? episodeReturn : latest[k - 1]) - means[k]) / finished;
    }
  }

  void addFailure() {
    failed++;
  }

  int finished() {
    return finished;
  }

  int failed() {
    return failed;
  }

  double mean(int index) {
    return means[index];
  }

  /** How far it is beyond the limit of an index, after the margin for so many episodes. */
  double guardedExcess(int index, long episodes) {
    return finished == 0 || isVouchedFor(index - 1)
        ? 0
        : restart.margins.get(index - 1).excess(excesses(index - 1), (double) episodes);
  }

  boolean meetsConstraints() {
    return finished > 0
        && IntStream.range(0, excesses.length)
            .allMatch(k -> isVouchedFor(k) || restart.limits.get(k).overall(excesses(k)) <= 0);
  }

  private boolean isVouchedFor(int limit) {
    return standing.keepsLimits() && !restart.limits.get(limit).isViolatedBy(excesses(limit));
  }

  private double[] excesses(int limit) {
    return Arrays.copyOf(excesses[limit], finished);
  }

  Recommendation recommendation() {
    return new Recommendation(parameters, means[0], meetsConstraints());
  }
}

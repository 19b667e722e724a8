package org.covertune.train.auto;

import java.util.Arrays;
import java.util.List;

/** A policy and its episodes so far. Index 0 is the return, and the constraints follow it. */
final class Candidate {
  final Lineage lineage;

  /** In the lineage's coordinates. Never changed, and neither are the parameters. */
  final double[] point;

  final double[] parameters;
  private final double[] means;
  private final double[] squaredDeviations;
  private int finished;
  private int failed;

  Candidate(Lineage lineage, double[] point) {
    this.lineage = lineage;
    this.point = point;
    parameters = lineage.coordinates.parameters(point);
    means = new double[1 + lineage.constraints];
    squaredDeviations = new double[means.length];
  }

  /** The means of one index, over the candidates that have any. */
  static double[] means(List<Candidate> candidates, int index) {
    double[] values = new double[candidates.size()];
    int count = 0;
    for (Candidate candidate : candidates) {
      if (candidate.finished > 0) {
        values[count++] = candidate.means[index];
      }
    }
    return Arrays.copyOf(values, count);
  }

  /** The same policy without its episodes, which flatter a candidate that they have selected. */
  Candidate untested() {
    return new Candidate(lineage, point);
  }

  void add(Outcome outcome) {
    if (outcome.isFailed()) {
      failed++;
      return;
    }
    finished++;
    for (int k = 0; k < means.length; k++) {
      double difference = outcome.value(k) - means[k];
      means[k] += difference / finished;
      squaredDeviations[k] += difference * (outcome.value(k) - means[k]);
    }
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

  /** The standard deviation between episodes; 0 until there are two. */
  double deviation(int index) {
    return finished < 2 ? 0 : Math.sqrt(Math.max(0, squaredDeviations[index]) / (finished - 1));
  }

  boolean meetsConstraints() {
    return finished > 0 && Arrays.stream(means, 1, means.length).allMatch(mean -> mean <= 0);
  }

  Recommendation recommendation() {
    double[] constraints = Arrays.copyOfRange(means, 1, means.length);
    return new Recommendation(parameters, meetsConstraints(), means[0], constraints, finished);
  }
}

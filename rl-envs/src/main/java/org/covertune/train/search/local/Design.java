package org.covertune.train.search.local;
import java.util.function.Function;
import java.util.function.Predicate;
import org.covertune.numerics.GaussianProcess;
import org.jspecify.annotations.Nullable;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.numerics.Statistics;
import org.covertune.numerics.Vectors;
import java.util.Arrays;

/** Which policy each finished trial ran, and from which start. */
final class Design {
  final List<Trial> trials;

  /** Null for a log, whose controller is like no policy. */
  final double[] @Nullable [] places;

  /** Squared, below the diagonal. */
  final double[][] distances;

  /** How alike two trials' first observations are, from 0 to 1. */
  final double[][] likeness;

  final boolean[][] shared;

  /** Each trial's weight in a mean over the starts. */
  final double[] weights;

  Design(List<Trial> trials, Function<Trial, double[]> place) {
    this.trials = trials;
    int count = trials.size();
    places = trials.stream().map(each -> each.isLog() ? null : place.apply(each)).toArray(double[][]::new);
    double[] @Nullable [] starts = whitenedStarts(trials);
    distances = new double[count][];
    likeness = new double[count][count];
    shared = new boolean[count][count];
    weights = new double[count];
    for (int i = 0; i < count; i++) {
      distances[i] = new double[i + 1];
      for (int j = 0; j < count; j++) {
        shared[i][j] = i == j || trials.get(i).sharesSeed(trials.get(j));
        weights[i] += shared[i][j] ? 1 : 0;
        likeness[i][j] = starts[i] != null && starts[j] != null ? GaussianProcess.kernel(squared(starts[i], starts[j])) : shared[i][j] ? 1 : 0;
        if (j <= i) {
          distances[i][j] = squared(places[i], places[j]);
        }
      }
    }
    double distinct = Arrays.stream(weights).map(each -> 1 / each).sum();
    Arrays.setAll(weights, i -> 1 / (weights[i] * distinct));
  }

  /** How many different starts the trials had. */
  double starts() {
    return 1 / Arrays.stream(weights).map(each -> each * each).sum() * sharing();
  }

  private double sharing() {
    double own = 0;
    double all = 0;
    for (int i = 0; i < weights.length; i++) {
      own += weights[i] * weights[i];
      for (int j = 0; j < weights.length; j++) {
        all += shared[i][j] ? weights[i] * weights[j] : 0;
      }
    }
    return own / all;
  }

  /** The squared distance from a place to that of each trial. */
  double[] distancesFrom(double[] place) {
    return Arrays.stream(places).mapToDouble(other -> squared(place, other)).toArray();
  }

  private static double squared(double @Nullable [] one, double @Nullable [] other) {
    if (one == null || other == null) {
      return one == null && other == null ? 0 : 1e4;
    }
    double distance = Vectors.distance(one, other);
    return distance * distance;
  }

  /** In units in which two of them are about 1 apart. */
  private static double[] @Nullable [] whitenedStarts(List<Trial> trials) {
    int width = trials.stream().filter(Trial::hasSteps).mapToInt(each -> each.inputs()[0].length).reduce(0, (first, second) -> second);
    Predicate<Trial> isKnown = each -> each.hasSteps() && each.inputs()[0].length == width;
    double[] spreads = IntStream.range(0, width).mapToDouble(i -> Statistics.deviation(trials.stream().filter(isKnown).mapToDouble(each -> each.inputs()[0][i]).toArray())).toArray();
    int[] varying = IntStream.range(0, width).filter(i -> spreads[i] > 0).toArray();
    double size = T.p("startLength", 1.5) * Math.sqrt(varying.length);
    return trials.stream().map(each -> isKnown.test(each) && varying.length > 0 ? Arrays.stream(varying).mapToDouble(i -> each.inputs()[0][i] / (spreads[i] * size)).toArray() : null).toArray(double[][]::new);
  }
}

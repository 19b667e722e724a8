package org.covertune.train.search.local;

import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.numerics.GaussianProcess;
import org.covertune.numerics.Statistics;
import org.covertune.numerics.Vectors;

/** Which policy each finished trial ran, and from which start. Nobody changes its arrays. */
final class Design {
  /** The squared distance of a log's controller from every policy. */
  private static final double UNRELATED = 1e4;

  /** First observations that differ by this many deviations are about half alike. */
  private static final double LIKENESS_LENGTH = 1.5;

  /** The logs, and then the run's own. */
  final List<Trial> trials;

  final int logs;

  /** Squared, between any two trials' policies. */
  final double[][] distances;

  /** How alike two trials' first observations are, from 0 to 1. */
  final double[][] likeness;

  /** Whether two trials had one start. */
  final boolean[][] shared;

  /** Each trial's weight in a mean over the starts. */
  final double[] weights;

  /** How many different starts the trials had. */
  final double starts;

  private final List<double[]> places;

  /** Takes only those of the logs that are of the same kind as the run's own episodes. */
  Design(List<Trial> allLogs, List<Trial> own, Function<Trial, double[]> place) {
    trials = Stream.concat(alike(allLogs, own).stream(), own.stream()).toList();
    int count = trials.size();
    logs = count - own.size();
    places = own.stream().map(place).toList();
    double[] ofLog = IntStream.range(0, count).mapToDouble(j -> j < logs ? 0 : UNRELATED).toArray();
    distances =
        IntStream.range(0, count)
            .mapToObj(i -> i < logs ? ofLog : distancesFrom(places.get(i - logs)))
            .toArray(double[][]::new);
    double[][] first = whitenedStarts(trials);
    likeness = new double[count][count];
    shared = new boolean[count][count];
    double[] sharers = new double[count];
    for (int i = 0; i < count; i++) {
      for (int j = 0; j < count; j++) {
        shared[i][j] = i == j || trials.get(i).sharesStart(trials.get(j));
        sharers[i] += shared[i][j] ? 1 : 0;
        boolean areKnown = first[i].length > 0 && first[j].length > 0;
        likeness[i][j] =
            areKnown
                ? GaussianProcess.kernel(Vectors.squaredDistance(first[i], first[j]))
                : shared[i][j] ? 1 : 0;
      }
    }
    starts = Arrays.stream(sharers).map(each -> 1 / each).sum();
    weights = Arrays.stream(sharers).map(each -> 1 / (each * starts)).toArray();
  }

  /** The squared distance from a place to that of each trial. */
  double[] distancesFrom(double[] place) {
    double[] squares = new double[trials.size()];
    Arrays.setAll(
        squares, i -> i < logs ? UNRELATED : Vectors.squaredDistance(place, places.get(i - logs)));
    return squares;
  }

  /**
   * A log that is cut into other lengths has other totals, and one from other starts another mean.
   */
  private static List<Trial> alike(List<Trial> logs, List<Trial> own) {
    List<Trial> seen = own.stream().filter(Trial::hasSteps).toList();
    IntSummaryStatistics lengths =
        seen.stream().mapToInt(each -> each.outcome().length()).summaryStatistics();
    int width = width(seen);
    List<Trial> kept = logs.stream().filter(each -> each.inputs()[0].length == width).toList();
    double usual =
        Statistics.median(kept.stream().mapToDouble(each -> each.outcome().length()).toArray());
    boolean areAlike = usual >= 0.9 * lengths.getMin() && usual <= 1.1 * lengths.getMax();
    long seeds =
        seen.stream().map(each -> Objects.requireNonNull(each.request()).seed()).distinct().count();
    for (int i = 0; i < width && areAlike; i++) {
      double[] logged = firsts(kept, width, i);
      double[] ours = firsts(seen, width, i);
      double spread = Statistics.deviation(logged);
      double mean = Statistics.mean(logged);
      areAlike =
          spread == 0
              || (Arrays.stream(ours).allMatch(each -> Math.abs(each - mean) <= 5 * spread)
                  && (seeds < 3 || Statistics.deviation(ours) >= spread / 20));
    }
    return areAlike ? kept : List.of();
  }

  private static int width(List<Trial> trials) {
    return trials.stream()
        .filter(Trial::hasSteps)
        .mapToInt(each -> each.inputs()[0].length)
        .reduce(0, (first, second) -> second);
  }

  /** A task that states no spaces may be told observations of any size. */
  private static boolean hasWidth(Trial trial, int width) {
    return trial.hasSteps() && trial.inputs()[0].length == width;
  }

  private static double[] firsts(List<Trial> trials, int width, int index) {
    return trials.stream()
        .filter(each -> hasWidth(each, width))
        .mapToDouble(each -> each.inputs()[0][index])
        .toArray();
  }

  /** The numbers that vary; none for a trial without steps. */
  private static double[][] whitenedStarts(List<Trial> trials) {
    int width = width(trials);
    double[] spreads =
        IntStream.range(0, width)
            .mapToDouble(i -> Statistics.deviation(firsts(trials, width, i)))
            .toArray();
    int[] varying = IntStream.range(0, width).filter(i -> spreads[i] > 0).toArray();
    double size = LIKENESS_LENGTH * Math.sqrt(varying.length);
    return trials.stream()
        .map(
            each ->
                Arrays.stream(varying)
                    .filter(i -> hasWidth(each, width))
                    .mapToDouble(i -> each.inputs()[0][i] / (spreads[i] * size))
                    .toArray())
        .toArray(double[][]::new);
  }
}

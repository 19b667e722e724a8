package org.covertune.train.search.critic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.covertune.numerics.Statistics;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.search.Margin;
import org.covertune.train.search.evolution.Spread;

/**
 * Chooses what a critic search returns. Its policy changes a little from each episode to the next,
 * so a window of successive episodes says more of it than any one does.
 */
final class Windows {
  private static final int LEAST = 3;

  /** A window has one in so many of the search's episodes. */
  private static final int PARTS = 5;

  /** An earlier window must beat the latest by so many standard errors. */
  private static final double ERRORS = 2;

  private record Window(List<Trace> episodes, long failures, double violation, double meanReturn) {}

  private Windows() {}

  static int size(int episodes) {
    return Math.min(episodes, Math.max(LEAST, episodes / PARTS));
  }

  static List<Outcome> finished(List<Trace> episodes) {
    return episodes.stream().map(Trace::outcome).filter(each -> !each.isFailed()).toList();
  }

  /** Takes the episodes of the search's policies, in order. */
  static Optional<Recommendation> best(List<Trace> episodes, List<Limit> limits) {
    double[] returns = finished(episodes).stream().mapToDouble(Outcome::episodeReturn).toArray();
    if (returns.length == 0) {
      return Optional.empty();
    }
    int size = size(episodes.size());
    List<Margin> margins = limits.stream().map(Margin::new).toList();
    List<Window> windows = new ArrayList<>();
    for (int end = episodes.size(); end >= size; end -= Math.max(1, size / 2)) {
      List<Trace> own = episodes.subList(end - size, end);
      List<Outcome> finished = finished(own);
      double violation = 0;
      for (int k = 0; k < limits.size() && !finished.isEmpty(); k++) {
        double excess = margins.get(k).excess(limits.get(k).excesses(finished, k), finished.size());
        violation +=
            Math.max(0, excess)
                / Spread.unit(Statistics.deviation(limits.get(k).excesses(finished(episodes), k)));
      }
      windows.add(
          new Window(
              own,
              size - finished.size(),
              violation,
              Statistics.mean(finished.stream().mapToDouble(Outcome::episodeReturn).toArray())));
    }
    Window latest = windows.get(0);
    double lead = ERRORS * noise(returns) * Math.sqrt(2.0 / size);
    Window best =
        Collections.min(
            windows,
            Comparator.comparingLong(Window::failures)
                .thenComparingDouble(Window::violation)
                .thenComparingDouble(each -> -each.meanReturn - (each.equals(latest) ? lead : 0)));
    return best.failures == size
        ? Optional.empty()
        : Optional.of(
            new Recommendation(
                mean(
                    best.episodes.subList(
                        !limits.isEmpty() || !best.equals(latest) ? 0 : size - (size + 3) / 4,
                        size)),
                best.meanReturn,
                best.violation == 0));
  }

  /** The deviation of a return about the trend. */
  private static double noise(double[] returns) {
    double[] changes =
        IntStream.range(1, returns.length).mapToDouble(i -> returns[i] - returns[i - 1]).toArray();
    return Math.sqrt(Spread.meanSquare(changes) / 2);
  }

  /**
   * The latest policies have learned the most, but only the mean of all earns and costs what a
   * window did.
   */
  private static double[] mean(List<Trace> window) {
    List<double[]> policies =
        window.stream().map(each -> Objects.requireNonNull(each.request()).parameters()).toList();
    double[] policy = new double[policies.get(0).length];
    Arrays.setAll(
        policy, i -> Statistics.mean(policies.stream().mapToDouble(each -> each[i]).toArray()));
    return policy;
  }
}

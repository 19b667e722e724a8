package org.covertune.train.search;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.covertune.Settings;
import org.covertune.format.Tell;
import org.covertune.problem.Variable;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.jspecify.annotations.Nullable;

/**
 * What a search is made from.
 *
 * @param settings the parameters with their bounds, any weights to start from, and the seed
 * @param goal in the order of an outcome's measures
 * @param batchSize how many episodes can run at once
 * @param earlier the best policy of an earlier search of this run, whose state is gone
 * @param evaluations those of earlier searches of this run
 * @param experience null where a search sees totals alone
 */
public record SearchTask(
    Settings settings,
    Goal goal,
    int batchSize,
    Optional<Recommendation> earlier,
    List<Tell> evaluations,
    @Nullable Experience experience) {
  /** The batch size that keeps a few cores busy at no cost in quality. */
  public static final int DEFAULT_BATCH_SIZE = 8;

  public static final int MAX_BATCH_SIZE = 100_000;

  public SearchTask(
      Settings settings,
      List<Limit> limits,
      int batchSize,
      Optional<Recommendation> earlier,
      List<Tell> evaluations) {
    this(settings, new Goal(limits), batchSize, earlier, evaluations, null);
  }

  /** Returns this task for a search that goes on from a policy. */
  public SearchTask after(Optional<Recommendation> best) {
    return new SearchTask(settings, goal, batchSize, best, evaluations, experience);
  }

  /** The costs of the other goal must be the first of this one's. */
  public SearchTask toward(Goal other) {
    return new SearchTask(settings, other, batchSize, earlier, evaluations, experience);
  }

  public List<Limit> limits() {
    return goal.limits();
  }

  /** Each parameter's least value. */
  public double[] lower() {
    return settings.problem().domain().variables().stream().mapToDouble(Variable::lower).toArray();
  }

  /** Each parameter's greatest value. */
  public double[] upper() {
    return settings.problem().domain().variables().stream().mapToDouble(Variable::upper).toArray();
  }

  /** How far an episode that did not fail was beyond each limit; at most 0 where it kept it. */
  public double[] excesses(Outcome outcome) {
    double[] excesses = new double[limits().size()];
    Arrays.setAll(excesses, k -> goal.excess(k, outcome.measure(k)));
    return excesses;
  }
}

package org.covertune.train.validation;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.store.RunRecord;

/**
 * What is known of a policy before its validation.
 *
 * @param training the episodes of the run that found it
 * @param limits the names of that run's limits, in the order of its episodes' measures
 * @param earlier for the limit of each name, what an earlier validation measured in each episode;
 *     NaN where one failed
 */
public record Background(
    List<RunRecord.Entry> training,
    List<String> limits,
    Looks looks,
    Map<String, double[]> earlier) {
  public static final Background NONE = new Background(List.of(), List.of(), Looks.NONE, Map.of());

  /** The record's training must be over. */
  public static Background of(RunRecord record, Goal goal) {
    return new Background(
        List.copyOf(record.training()),
        goal.limits().stream().map(Limit::name).toList(),
        Looks.NONE,
        Map.of());
  }

  public Background after(Looks others) {
    return new Background(training, limits, others, earlier);
  }

  /**
   * The largest excess of an episode outside the validation that counts against the policy: minus
   * infinity if there is none, and NaN if one failed.
   */
  double worstExcess(Limit limit, double[] policy, double[] returns, double[] values) {
    int index = limits.indexOf(limit.name());
    double inTraining =
        new RareCosts(index < 0 ? List.of() : training, limit, index)
            .worst(policy, returns, Arrays.stream(values).map(limit::excess).toArray())
            .orElse(Double.NEGATIVE_INFINITY);
    return Arrays.stream(earlier.getOrDefault(limit.name(), new double[0]))
        .map(limit::excess)
        .reduce(inTraining, Math::max);
  }
}

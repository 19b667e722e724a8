package org.covertune.train.validation;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.store.RunRecord;

/**
 * What is known of a policy before its validation.
 *
 * @param training for a limit, what the episodes of the run that found the policy have cost
 * @param earlier for the limit of each name, what an earlier validation measured in each episode;
 *     NaN where one failed
 */
public record Background(
    Function<Limit, RareCosts> training, Looks looks, Map<String, double[]> earlier) {
  public static final Background NONE = of(List.of(), List.of());

  /** The record's training must be over. */
  public static Background of(RunRecord record, Goal goal) {
    return of(List.copyOf(record.training()), goal.limits().stream().map(Limit::name).toList());
  }

  /** Takes the names of the run's limits in the order of its episodes' measures. */
  public static Background of(List<RunRecord.Entry> training, List<String> limits) {
    Map<Limit, RareCosts> known = new ConcurrentHashMap<>();
    return new Background(
        limit ->
            limits.contains(limit.name())
                ? known.computeIfAbsent(
                    limit, own -> new RareCosts(training, own, limits.indexOf(own.name())))
                : new RareCosts(List.of(), limit, 0),
        Looks.NONE,
        Map.of());
  }

  public Background after(Looks others) {
    return new Background(training, others, earlier);
  }

  /**
   * The largest excess of an episode outside the validation that counts against the policy: minus
   * infinity if there is none, and NaN if one failed.
   */
  double worstExcess(Limit limit, double[] policy, double[] returns, double[] values) {
    double inTraining =
        training
            .apply(limit)
            .worst(policy, returns, Arrays.stream(values).map(limit::excess).toArray())
            .orElse(Double.NEGATIVE_INFINITY);
    return Arrays.stream(earlier.getOrDefault(limit.name(), new double[0]))
        .map(limit::excess)
        .reduce(inTraining, Math::max);
  }
}

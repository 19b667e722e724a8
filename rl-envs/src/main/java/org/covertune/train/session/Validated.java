package org.covertune.train.session;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Statistics;
import org.covertune.train.search.front.Pareto;
import org.covertune.train.store.RunRecord;

/** A policy and its episodes on the seeds from 0. */
@SuppressWarnings("ArrayRecordComponent") // Internal, and nobody changes the array.
public record Validated(double[] parameters, List<Outcome> outcomes) {
  /** The policies of a session; none until their whole validation is told. */
  public static List<Validated> of(RunRecord record) {
    List<Validated> all = new ArrayList<>();
    for (double[] policy : record.isDone() ? record.policies() : List.<double[]>of()) {
      record.validations().outcomes(policy).ifPresent(told -> all.add(new Validated(policy, told)));
    }
    return all;
  }

  /** Those that stay on a front, by rising cost. */
  public static List<Validated> front(List<Validated> all, Goal goal) {
    ToDoubleFunction<Validated> cost =
        each -> each.mean(outcome -> outcome.measure(goal.costIndex()));
    return Pareto.unbeaten(all, cost, each -> each.mean(Outcome::episodeReturn)).stream()
        .sorted(Comparator.comparingDouble(cost))
        .toList();
  }

  private double mean(ToDoubleFunction<Outcome> number) {
    return Statistics.mean(
        outcomes.stream().filter(each -> !each.isFailed()).mapToDouble(number).toArray());
  }
}

package org.covertune.train.episode;

import java.io.Serializable;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.covertune.policy.Policies;
import org.covertune.policy.PolicySpec;
import org.jspecify.annotations.Nullable;

/**
 * What a run asks of a policy.
 *
 * @param cost what a front trades against the return; null for a run that seeks one policy
 * @param objective what the return adds up; null for the environment's reward
 */
public record Goal(List<Limit> limits, @Nullable Gauge cost, @Nullable Objective objective)
    implements Serializable {
  public Goal {
    limits = List.copyOf(limits);
  }

  public Goal(List<Limit> limits) {
    this(limits, null, null);
  }

  /** What an outcome measures: each limit's gauge, and then the cost. */
  public List<Gauge> gauges() {
    return Stream.concat(limits.stream().map(Limit::gauge), Stream.ofNullable(cost)).toList();
  }

  /** The names of the signals that it reads. */
  public List<String> signals() {
    return Stream.concat(
            Stream.ofNullable(objective).map(Objective::signal),
            gauges().stream().filter(gauge -> gauge.formula() == null).map(Gauge::signal))
        .toList();
  }

  public Goal without(Predicate<Gauge> isLeftOut) {
    return new Goal(
        limits.stream().filter(limit -> !isLeftOut.test(limit.gauge())).toList(),
        cost == null || isLeftOut.test(cost) ? null : cost,
        objective);
  }

  /** The policy unless the user chooses one. A front is worth little if its top is not the best. */
  public PolicySpec usualPolicy() {
    return cost == null ? Policies.linear() : Policies.auto();
  }

  /** The cost's place among the gauges. */
  public int costIndex() {
    return limits.size();
  }

  /** A limit's excess for one of its measures, or else the cost itself. */
  public double excess(int gauge, double measure) {
    return gauge < limits.size() ? limits.get(gauge).excess(measure) : measure;
  }
}

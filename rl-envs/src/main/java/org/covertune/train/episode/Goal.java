package org.covertune.train.episode;

import java.io.Serializable;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a run asks of a policy.
 *
 * @param cost what a front trades against the return; null for a run that seeks one policy
 * @param objective what the return adds up; null for the environment's reward
 */
public record Goal(List<Limit> limits, @Nullable Cost cost, @Nullable Objective objective)
    implements Serializable {
  public Goal {
    limits = List.copyOf(limits);
  }

  public Goal(List<Limit> limits) {
    this(limits, null, null);
  }

  /** What an outcome measures: each limit's cost, and then that of a front. */
  public List<Cost> costs() {
    return Stream.concat(limits.stream().map(Limit::cost), Stream.ofNullable(cost)).toList();
  }

  /** The names of the signals that it reads. */
  public List<String> signals() {
    return Stream.concat(
            Stream.ofNullable(objective).map(Objective::signal),
            costs().stream().filter(cost -> cost.formula() == null).map(Cost::signal))
        .toList();
  }

  public Goal without(Predicate<Cost> isLeftOut) {
    return new Goal(
        limits.stream().filter(limit -> !isLeftOut.test(limit.cost())).toList(),
        cost == null || isLeftOut.test(cost) ? null : cost,
        objective);
  }

  /** The place of a front's cost among the {@link #costs}. */
  public int costIndex() {
    return limits.size();
  }

  /** For one of the {@link #costs}, a measure's excess over its limit. A front's cost has none. */
  public double excess(int index, double measure) {
    return index < limits.size() ? limits.get(index).excess(measure) : measure;
  }
}

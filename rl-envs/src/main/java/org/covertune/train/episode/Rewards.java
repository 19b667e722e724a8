package org.covertune.train.episode;

import org.covertune.env.Step;
import org.jspecify.annotations.Nullable;

/** What each step adds to the return: its reward, or else the value of an objective. */
final class Rewards {
  private final @Nullable Objective objective;

  /** Of the objective's signal, over one step at a time. */
  private final @Nullable Accumulator signal;

  private boolean isReported;

  Rewards(Signals signals, @Nullable Objective objective) {
    this.objective = objective;
    signal = objective == null ? null : new Accumulator(signals, Aggregate.SUM, objective.signal());
  }

  void restart() {
    isReported = false;
  }

  /** The objective's signal, if no step of the episode has reported it. */
  @Nullable String absent() {
    return objective == null || isReported ? null : objective.signal();
  }

  boolean needsObservations() {
    return signal != null && signal.needsObservations();
  }

  /** Returns the objective's value at a step, or 0 where the step lacks that signal. */
  double of(double[] action, Step step) {
    if (objective == null || signal == null) {
      if (step.rewardSize() > 1) {
        throw new IllegalArgumentException(
            "The reward has %s numbers. Choose the one to maximize with an objective, as in --objective 'reward[0]', and limit others, as in --constraint 'sum(reward[1]) >= -10'"
                .formatted(step.rewardSize()));
      }
      return step.reward();
    }
    signal.restart();
    signal.add(action, step);
    isReported |= !signal.isAbsent();
    double value = signal.isAbsent() ? 0 : signal.value();
    return objective.isNegated() ? 0 - value : value;
  }
}

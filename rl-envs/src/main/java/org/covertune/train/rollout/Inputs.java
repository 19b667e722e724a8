package org.covertune.train.rollout;

import org.covertune.env.Step;
import org.covertune.policy.ExtraInput;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Accumulator;
import org.covertune.train.episode.Aggregate;
import org.covertune.train.episode.Signals;
import org.jspecify.annotations.Nullable;

/** What a policy is fed during an episode: the observation, and then its extra inputs. */
final class Inputs {
  /** Overwritten at each step. */
  final double[] values;

  private final int observations;
  private final ExtraInput[] extras;

  /** Null for the time. */
  private final @Nullable Accumulator[] sums;

  private int steps;

  Inputs(Signals signals, Policy policy) {
    observations = signals.observations();
    extras = policy.extraInputs().toArray(ExtraInput[]::new);
    values = new double[observations + extras.length];
    sums = new Accumulator[extras.length];
    for (int e = 0; e < extras.length; e++) {
      if (extras[e].kind() == ExtraInput.Kind.BUDGET) {
        sums[e] = new Accumulator(signals, Aggregate.SUM, extras[e].signal());
      }
    }
  }

  void start(double[] observation) {
    System.arraycopy(observation, 0, values, 0, observations);
    steps = 0;
    for (int e = 0; e < extras.length; e++) {
      Accumulator sum = sums[e];
      if (sum != null) {
        sum.restart();
      }
      values[observations + e] = extras[e].valueAt(0);
    }
  }

  void advance(double[] action, Step step) {
    for (int i = 0; i < observations; i++) {
      values[i] = step.observation(i);
    }
    steps++;
    for (int e = 0; e < extras.length; e++) {
      Accumulator sum = sums[e];
      if (sum != null) {
        sum.add(action, step);
      }
      values[observations + e] = extras[e].valueAt(sum == null ? steps : sum.value());
    }
  }
}

package org.covertune.train;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import org.covertune.env.Step;

/** Everything that happened in one episode. Steps are numbered from 0. Immutable. */
public final class Trajectory implements Serializable {
  private static final long serialVersionUID = 1;

  private final Signals signals;
  private final double[] start;
  private final double[][] actions;
  private final double[][] observations;
  private final double[] rewards;
  private final TreeMap<String, double[]> info = new TreeMap<>();

  Trajectory(Signals signals, double[] start, List<double[]> actions, List<Step> steps) {
    this.signals = signals;
    this.start = start;
    this.actions = actions.toArray(double[][]::new);
    observations = steps.stream().map(Step::observation).toArray(double[][]::new);
    rewards = steps.stream().mapToDouble(Step::reward).toArray();
    for (int t = 0; t < rewards.length; t++) {
      int step = t;
      steps
          .get(t)
          .info()
          .forEach((key, value) -> info.computeIfAbsent(key, unused -> absent())[step] = value);
    }
  }

  private double[] absent() {
    double[] values = new double[rewards.length];
    Arrays.fill(values, Double.NaN);
    return values;
  }

  /** The number of steps. */
  public int length() {
    return rewards.length;
  }

  /** The observation before the first step. */
  public double[] start() {
    return start.clone();
  }

  /** The action of a step; for a discrete space one number, the choice. */
  public double[] action(int step) {
    return actions[step].clone();
  }

  /** The observation after a step. */
  public double[] observation(int step) {
    return observations[step].clone();
  }

  /** The reward of each step. */
  public double[] rewards() {
    return rewards.clone();
  }

  /** The keys that any step's info held, in order. */
  public Set<String> infoKeys() {
    return Collections.unmodifiableSet(info.keySet());
  }

  /**
   * Returns a signal's value at each step, NaN where a step did not report it.
   *
   * @param name a key of the info, {@code obs[i]} or {@code effort}
   * @throws IllegalArgumentException if no step has it; the message lists the known signals
   */
  public double[] signal(String name) {
    if (signals.isEffort(name)) {
      return Arrays.stream(actions).mapToDouble(Signals::effort).toArray();
    }
    int component = signals.component(name);
    if (component >= 0) {
      return Arrays.stream(observations).mapToDouble(values -> values[component]).toArray();
    }
    double[] values = info.get(name);
    if (values == null) {
      throw signals.unknown(name, info.keySet());
    }
    return values.clone();
  }
}

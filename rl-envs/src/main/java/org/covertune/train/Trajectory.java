package org.covertune.train;

import java.io.Serializable;
import java.util.Collections;
import java.util.Objects;
import java.util.Set;
import org.covertune.train.episode.Steps;

/** Everything that happened in one episode. Steps are numbered from 0. Immutable. */
public final class Trajectory implements Serializable {
  private static final long serialVersionUID = 1;

  private final Steps steps;

  Trajectory(Steps steps) {
    this.steps = steps;
  }

  /** The number of steps. */
  public int length() {
    return steps.length();
  }

  /** The observation before the first step. */
  public double[] start() {
    return steps.observation(0);
  }

  /** The action of a step; for a discrete space one number, the choice. */
  public double[] action(int step) {
    return steps.action(step);
  }

  /** The observation after a step. */
  public double[] observation(int step) {
    return steps.observation(Objects.checkIndex(step, length()) + 1);
  }

  /** The reward of each step. */
  public double[] rewards() {
    return steps.rewards().clone();
  }

  /** The keys that any step's info held, in order. */
  public Set<String> infoKeys() {
    return Collections.unmodifiableSet(steps.info().keySet());
  }

  /**
   * Returns a signal's value at each step, NaN where a step did not report it.
   *
   * @param name a signal as an {@link EpisodeConstraint} names it
   * @throws IllegalArgumentException if no step has it, or the name has two meanings
   */
  public double[] signal(String name) {
    if (steps.signals().clashingKeys(name).stream().anyMatch(infoKeys()::contains)) {
      throw steps.signals().ambiguous(name);
    }
    return steps.signal(name);
  }
}

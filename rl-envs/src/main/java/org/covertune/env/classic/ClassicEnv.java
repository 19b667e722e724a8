package org.covertune.env.classic;

import java.util.Arrays;
import java.util.Set;
import org.covertune.env.Box;
import org.covertune.env.Discrete;
import org.covertune.env.Env;
import org.covertune.env.MixesSeeds;
import org.covertune.env.Reporting;
import org.covertune.env.Space;
import org.covertune.env.Timed;

/** What the classic tasks share: spaces, seeding and a time limit without a wrapper's cost. */
abstract class ClassicEnv implements Env, Timed, Reporting, MixesSeeds {
  private final Box observationSpace;
  private final Space actionSpace;
  final int maxSteps;
  private final Set<String> infoKeys;
  private int steps = -1;

  ClassicEnv(Box observationSpace, Space actionSpace, int maxSteps, String... infoKeys) {
    this.observationSpace = observationSpace;
    this.actionSpace = actionSpace;
    this.maxSteps = maxSteps;
    this.infoKeys = Set.of(infoKeys);
  }

  /** Draws the first state and returns its observation. */
  abstract double[] start(NumpyRandom random);

  @Override
  public final Space observationSpace() {
    return observationSpace;
  }

  @Override
  public final Space actionSpace() {
    return actionSpace;
  }

  @Override
  public final int maxSteps() {
    return maxSteps;
  }

  @Override
  public final Set<String> infoKeys() {
    return infoKeys;
  }

  @Override
  public final double[] reset(long seed) {
    steps = 0;
    return start(new NumpyRandom(seed));
  }

  /** Counts a step, and returns whether it reaches the time limit. */
  final boolean tick() {
    if (steps < 0) {
      throw new IllegalStateException("Call reset before step");
    }
    return ++steps >= maxSteps;
  }

  /** Returns the one number of a continuous action, rounded to its space's float32. */
  final float amount(double[] action) {
    if (action.length != 1) {
      throw wrong(action);
    }
    return (float) action[0];
  }

  /** Returns the choice of a discrete action. */
  final int choice(double[] action) {
    if (action.length != 1 || !((Discrete) actionSpace).contains(action[0])) {
      throw wrong(action);
    }
    return (int) action[0];
  }

  private IllegalArgumentException wrong(double[] action) {
    return new IllegalArgumentException(
        Arrays.toString(action) + " is not an action of " + actionSpace);
  }

  /** Returns the box from {@code -high} to {@code high}. */
  static Box symmetric(double... high) {
    return Box.of(Arrays.stream(high).map(bound -> -bound).toArray(), high);
  }

  /** Predictable branches are cheaper here than {@code Math.min} and {@code Math.max}. */
  static double clip(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
  }
}

package org.covertune.env;

import java.util.Optional;

/** An environment whose episodes are truncated after a number of steps. */
public final class TimeLimit implements Env {
  private final Env env;
  private final int maxSteps;
  private int steps;

  /** Wraps an environment, which closes with this one. */
  public TimeLimit(Env env, int maxSteps) {
    if (maxSteps < 1) {
      throw new IllegalArgumentException("A time limit is at least 1 step, not " + maxSteps);
    }
    this.env = env;
    this.maxSteps = maxSteps;
  }

  @Override
  public Space observationSpace() {
    return env.observationSpace();
  }

  @Override
  public Space actionSpace() {
    return env.actionSpace();
  }

  /** The environment inside all time limits; this one if it is no time limit. */
  public static Env unwrap(Env env) {
    return env instanceof TimeLimit limited ? unwrap(limited.env) : env;
  }

  /** The most steps of an episode. */
  public int maxSteps() {
    int inner = Timed.maxSteps(env);
    return inner > 0 ? Math.min(inner, maxSteps) : maxSteps;
  }

  @Override
  public double[] reset(long seed) {
    steps = 0;
    return env.reset(seed);
  }

  @Override
  public Step step(double[] action) {
    Step step = env.step(action);
    return ++steps < maxSteps ? step : step.cutShort();
  }

  @Override
  public Optional<boolean[]> actionMask() {
    return env.actionMask();
  }

  @Override
  public void close() {
    env.close();
  }
}

package org.covertune.train.episode;

import org.covertune.env.Step;
import org.covertune.env.action.Actions;

/**
 * Where a number comes from at each step.
 *
 * @param component of the observation
 * @param key of the info
 */
public record Signal(Source source, int component, String key, boolean isAbsolute) {
  /** A part of a step. */
  public enum Source {
    INFO,
    OBSERVATION,
    EFFORT,
    REWARD,
    /** 1 at each step. */
    STEPS
  }

  static Signal of(Source source) {
    return new Signal(source, -1, "", false);
  }

  static Signal info(String key) {
    // Interned, the key is found by reference among an environment's literals.
    return new Signal(Source.INFO, -1, key.intern(), false);
  }

  Signal absolute() {
    return new Signal(source, component, key, true);
  }

  /** The signal for a value of its source. */
  public double from(double value) {
    return isAbsolute ? Math.abs(value) : value;
  }

  boolean isReportedBy(Step step) {
    return source != Source.INFO || step.info().containsKey(key);
  }

  /** NaN unless the step reports it. */
  double at(Step step, double[] action, Actions actions) {
    return from(
        switch (source) {
          case INFO -> {
            Double value = step.info().get(key);
            yield value == null ? Double.NaN : value;
          }
          case OBSERVATION -> step.observation(component);
          case EFFORT -> actions.effort(action);
          case REWARD -> step.reward();
          case STEPS -> 1;
        });
  }
}

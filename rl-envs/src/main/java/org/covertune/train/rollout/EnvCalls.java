package org.covertune.train.rollout;

import org.covertune.env.Env;
import org.covertune.env.EnvException;
import org.covertune.env.Step;

/** Calls into a user's environment, whose faults must not pass for ours or for wrong usage. */
final class EnvCalls {
  private EnvCalls() {}

  static double[] reset(Env env, long seed, int observations) {
    try {
      double[] start = env.reset(seed);
      requireSize(start.length, observations);
      return start.clone();
    } catch (RuntimeException | LinkageError | AssertionError | StackOverflowError e) {
      throw failed("reset", seed, e);
    }
  }

  static Step step(Env env, double[] action, long seed, int observations) {
    try {
      Step step = env.step(action);
      requireSize(step.observationSize(), observations);
      return step;
    } catch (RuntimeException | LinkageError | AssertionError | StackOverflowError e) {
      throw failed("step", seed, e);
    }
  }

  static void requireSize(int actual, int expected) {
    if (actual != expected) {
      throw new EnvException(
          "The environment gave an observation of "
              + actual
              + " numbers, but its space has "
              + expected);
    }
  }

  private static EnvException failed(String call, long seed, Throwable cause) {
    if (cause instanceof EnvException explained) {
      return explained;
    }
    StackTraceElement[] trace = cause.getStackTrace();
    return new EnvException(
        "The environment's %s threw %s (seed %s%s)"
            .formatted(call, cause, seed, trace.length == 0 ? "" : ", at " + trace[0]),
        cause);
  }
}

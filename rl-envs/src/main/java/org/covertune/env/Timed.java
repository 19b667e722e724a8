package org.covertune.env;

/** An environment that may know its time limit. */
public interface Timed {
  /** The most steps of an episode; 0 if that is not known. */
  int maxSteps();

  static int maxSteps(Env env) {
    if (env instanceof TimeLimit limited) {
      return limited.maxSteps();
    }
    return env instanceof Timed timed ? timed.maxSteps() : 0;
  }
}

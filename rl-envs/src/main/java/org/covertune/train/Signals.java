package org.covertune.train;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.TreeSet;
import org.covertune.env.Box;
import org.covertune.env.Env;

/** The signals that follow from an environment's spaces. Every other name is a key of its info. */
record Signals(int observations, boolean continuous) implements Serializable {
  static final String EFFORT = "effort";

  static Signals of(Env env) {
    return new Signals(env.observationSpace().flatSize(), env.actionSpace() instanceof Box);
  }

  static double effort(double[] action) {
    double sum = 0;
    for (double value : action) {
      sum += value * value;
    }
    return sum;
  }

  boolean isEffort(String signal) {
    return continuous && signal.equals(EFFORT);
  }

  /** The component that {@code obs[i]} names, or -1 for any other signal. */
  int component(String signal) {
    if (!signal.matches("obs\\[\\d{1,9}]")) {
      return -1;
    }
    int index = Integer.parseInt(signal.substring("obs[".length(), signal.length() - 1));
    return index < observations ? index : -1;
  }

  UnknownSignalException unknown(String signal, Collection<String> infoKeys) {
    List<String> known = new ArrayList<>(new TreeSet<>(infoKeys));
    if (continuous && !known.contains(EFFORT)) {
      known.add(EFFORT);
    }
    known.add(observations == 1 ? "obs[0]" : "obs[0] to obs[" + (observations - 1) + "]");
    String hint = signal.equals(EFFORT) ? " (effort needs continuous actions)" : "";
    return new UnknownSignalException(
        signal,
        "Unknown signal '"
            + signal
            + "'"
            + hint
            + ". This environment has: "
            + String.join(", ", known));
  }
}

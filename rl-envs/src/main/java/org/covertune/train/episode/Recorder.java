package org.covertune.train.episode;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.covertune.env.Step;

/** Collects the steps of one episode after another, in arrays that it reuses. */
final class Recorder {
  private static final int FIRST_CAPACITY = 64;

  private final Signals signals;
  private final boolean hasObjective;
  private final Map<String, double[]> info = new HashMap<>();
  private double[] observations = {};
  private double[] actions = {};
  private double[] rewards = {};
  private int length;
  private boolean terminated;

  /** Under an objective, the environment's own reward is recorded as the signal {@code reward}. */
  Recorder(Signals signals, boolean hasObjective) {
    this.hasObjective = hasObjective;
    this.signals = signals;
  }

  void start(double[] observation) {
    length = 0;
    terminated = false;
    info.clear();
    makeRoom();
    System.arraycopy(observation, 0, observations, 0, signals.observations());
  }

  void add(double[] action, Step step, double reward) {
    makeRoom();
    for (int i = 0; i < signals.observations(); i++) {
      observations[(length + 1) * signals.observations() + i] = step.observation(i);
    }
    System.arraycopy(action, 0, actions, length * action.length, action.length);
    rewards[length] = reward;
    if (hasObjective) {
      report(Signals.REWARD, step.reward());
    }
    for (Map.Entry<String, Double> signal : step.info().entrySet()) {
      report(signal.getKey(), signal.getValue());
    }
    terminated = step.terminated();
    length++;
  }

  private void report(String signal, double value) {
    double[] values = info.get(signal);
    if (values == null) {
      values = padded(new double[0]);
      info.put(signal, values);
    }
    values[length] = value;
  }

  Steps steps() {
    SortedMap<String, double[]> sorted = new TreeMap<>();
    info.forEach((key, values) -> sorted.put(key, Arrays.copyOf(values, length)));
    return new Steps(
        signals,
        Arrays.copyOf(observations, (length + 1) * signals.observations()),
        Arrays.copyOf(actions, length * signals.actions().size()),
        Arrays.copyOf(rewards, length),
        sorted,
        terminated);
  }

  private void makeRoom() {
    if (length == rewards.length) {
      int capacity = Math.max(FIRST_CAPACITY, 2 * length);
      observations =
          Arrays.copyOf(observations, Math.multiplyExact(capacity + 1, signals.observations()));
      actions = Arrays.copyOf(actions, Math.multiplyExact(capacity, signals.actions().size()));
      rewards = Arrays.copyOf(rewards, capacity);
      info.replaceAll((key, values) -> padded(values));
    }
  }

  /** Lengthens a signal to the capacity, with steps that have not reported it. */
  private double[] padded(double[] values) {
    double[] longer = Arrays.copyOf(values, rewards.length);
    Arrays.fill(longer, values.length, longer.length, Double.NaN);
    return longer;
  }
}

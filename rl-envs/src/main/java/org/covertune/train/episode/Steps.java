package org.covertune.train.episode;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The steps of one episode in flat arrays, which nobody changes.
 *
 * @param observations the first observation, and then the one after each step
 * @param info each key's value at each step, NaN where a step did not report it
 * @param terminated whether the task reached its end, as against a time limit
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and too large to copy.
public record Steps(
    Signals signals,
    double[] observations,
    double[] actions,
    double[] rewards,
    SortedMap<String, double[]> info,
    boolean terminated)
    implements Serializable {
  public int length() {
    return rewards.length;
  }

  /** The observation after this many steps. */
  public double[] observation(int steps) {
    return row(observations, Objects.checkIndex(steps, length() + 1), signals.observations());
  }

  public double[] action(int step) {
    return row(actions, Objects.checkIndex(step, length()), signals.actions().size());
  }

  /** Returns a signal's value at each step, or throws if no step has it. */
  public double[] signal(String name) {
    Signal signal =
        signals
            .meaning(name, info.keySet())
            .orElseThrow(() -> signals.unknown(name, info.keySet()));
    return IntStream.range(0, length()).mapToDouble(t -> signal.from(source(signal, t))).toArray();
  }

  /** The same, with NaN at every step if none has it. */
  public double[] signalOrNaN(String name) {
    return signals.meaning(name, info.keySet()).isPresent()
        ? signal(name)
        : DoubleStream.generate(() -> Double.NaN).limit(length()).toArray();
  }

  private double source(Signal signal, int step) {
    return switch (signal.source()) {
      case INFO -> Objects.requireNonNull(info.get(signal.key()))[step];
      case OBSERVATION -> observations[(step + 1) * signals.observations() + signal.component()];
      case EFFORT -> signals.actions().effort(action(step));
      case REWARD -> rewards[step];
      case STEPS -> 1;
    };
  }

  private static double[] row(double[] values, int index, int width) {
    return Arrays.copyOfRange(values, index * width, (index + 1) * width);
  }

  /** The first steps, as an episode that was cut off there. */
  public Steps head(int steps) {
    SortedMap<String, double[]> reported = new TreeMap<>();
    info.forEach((key, values) -> reported.put(key, Arrays.copyOf(values, steps)));
    return new Steps(
        signals,
        Arrays.copyOf(observations, (steps + 1) * signals.observations()),
        Arrays.copyOf(actions, steps * signals.actions().size()),
        Arrays.copyOf(rewards, steps),
        reported,
        false);
  }
}

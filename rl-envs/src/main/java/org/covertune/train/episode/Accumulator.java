package org.covertune.train.episode;

import org.covertune.env.Step;

/** The running aggregate of a named signal over an episode. It allocates nothing for a step. */
public final class Accumulator {
  private final Aggregate aggregate;
  private final Signals signals;
  private final String signal;
  private final Signal[] meanings;
  private final String[] clashingKeys;

  /** The first of the meanings that a step has reported so far, or else the last. */
  private int meant;

  private double soFar;
  private int count;

  public Accumulator(Signals signals, Aggregate aggregate, String signal) {
    this.aggregate = aggregate;
    this.signals = signals;
    this.signal = signal;
    clashingKeys = signals.clashingKeys(signal).toArray(String[]::new);
    meanings = signals.meanings(signal).toArray(Signal[]::new);
    restart();
  }

  public void restart() {
    meant = meanings.length - 1;
    count = 0;
  }

  public void add(double[] action, Step step) {
    for (String key : clashingKeys) {
      if (step.info().containsKey(key)) {
        throw signals.ambiguous(signal);
      }
    }
    for (int m = 0; m <= meant; m++) {
      double value = meanings[m].at(step, action, signals.actions());
      if (!Double.isNaN(value) || meanings[m].isReportedBy(step)) {
        count = m == meant ? count + 1 : 1;
        meant = m;
        soFar = count == 1 ? value : aggregate.fold(soFar, value);
      }
    }
  }

  public double value() {
    return aggregate.finish(soFar, count);
  }

  /** Whether no step has reported the signal. */
  boolean isAbsent() {
    return count == 0;
  }

  boolean needsObservations() {
    return meanings[meanings.length - 1].source() == Signal.Source.OBSERVATION;
  }
}

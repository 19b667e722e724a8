package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.covertune.train.episode.Aggregate;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Signal;

/** The costs of imagined episodes, which read the rows of the step that was last imagined. */
final class Meters {

  private final Transitions table;
  private final LaneRows carried;
  private final float[][] inputs;
  private final float[][] predicted;
  private final float[] effort;
  private final Map<Cost, Meter> meters = new LinkedHashMap<>();

  Meters(
      Transitions table, LaneRows carried, float[][] inputs, float[][] predicted, float[] effort) {
    this.table = table;
    this.carried = carried;
    this.inputs = inputs;
    this.predicted = predicted;
    this.effort = effort;
  }

  /** The meter of a cost that is no formula. It must first be asked for before the first step. */
  Meter of(Cost cost) {
    return meters.computeIfAbsent(cost, this::create);
  }

  void add(int step, int lanes) {
    for (Meter meter : meters.values()) {
      meter.add(step, lanes);
    }
  }

  private Meter create(Cost cost) {
    Aggregate aggregate = Objects.requireNonNull(cost.aggregate());
    Signal signal = table.data.meaning(cost.signal());
    float[] soFar = Meter.addsUp(aggregate) ? carried.sum() : carried.carry();
    int value = signal.source() == Signal.Source.INFO ? 1 + table.keys.indexOf(signal.key()) : 0;
    return switch (signal.source()) {
      case EFFORT -> new Meter(aggregate, effort, Column.PLAIN, false, soFar);
      case STEPS -> new Meter(aggregate, ones(), Column.PLAIN, false, soFar);
      case OBSERVATION ->
          new Meter(
              aggregate,
              inputs[signal.component()],
              table.inputColumns[signal.component()],
              signal.isAbsolute(),
              soFar);
      case REWARD, INFO ->
          new Meter(
              aggregate,
              predicted[table.observations + value],
              table.valueColumns[value],
              signal.isAbsolute(),
              soFar);
    };
  }

  private float[] ones() {
    float[] ones = new float[effort.length];
    Arrays.fill(ones, 1);
    return ones;
  }
}

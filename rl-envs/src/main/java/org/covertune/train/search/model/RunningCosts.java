package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.covertune.train.episode.Aggregate;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Signal;

/** The costs of imagined episodes, which read the rows of the step that was last imagined. */
final class RunningCosts {

  private final Transitions table;
  private final LaneRows carried;
  private final float[][] inputs;
  private final float[][] predicted;
  private final float[] effort;
  private final Map<Cost, RunningCost> running = new LinkedHashMap<>();

  RunningCosts(
      Transitions table, LaneRows carried, float[][] inputs, float[][] predicted, float[] effort) {
    this.table = table;
    this.carried = carried;
    this.inputs = inputs;
    this.predicted = predicted;
    this.effort = effort;
  }

  /**
   * The running value of a cost that is no formula. It must first be asked for before the first
   * step.
   */
  RunningCost of(Cost cost) {
    return running.computeIfAbsent(cost, this::create);
  }

  void add(int step, int lanes) {
    for (RunningCost cost : running.values()) {
      cost.add(step, lanes);
    }
  }

  private RunningCost create(Cost cost) {
    Aggregate aggregate = Objects.requireNonNull(cost.aggregate());
    Signal signal = table.data.meaning(cost.signal());
    float[] soFar = RunningCost.addsUp(aggregate) ? carried.sum() : carried.carry();
    int value = signal.source() == Signal.Source.INFO ? 1 + table.keys.indexOf(signal.key()) : 0;
    return switch (signal.source()) {
      case EFFORT -> new RunningCost(aggregate, effort, Column.PLAIN, false, soFar);
      case STEPS -> new RunningCost(aggregate, ones(), Column.PLAIN, false, soFar);
      case OBSERVATION ->
          new RunningCost(
              aggregate,
              inputs[signal.component()],
              table.inputColumns[signal.component()],
              signal.isAbsolute(),
              soFar);
      case REWARD, INFO ->
          new RunningCost(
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

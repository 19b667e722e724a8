package org.covertune.train.search.model;

import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.covertune.numerics.Perceptron;
import org.covertune.train.search.Checkpoint;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.search.SearchTask;
import org.jspecify.annotations.Nullable;

/** Fits a model to a run's episodes, and keeps it until there are more. */
final class ModelTrainer {
  /** A model cannot be used for longer episodes. */
  static final int MOST_STEPS = 5_000;

  /** What is learned from so many traces. */
  record Learned(int traces, Simulator simulator, Ranking ranking) {}

  private static final String FORMAT = "model 3";
  private static final float[][] UNFITTED = new float[WorldModel.MEMBERS][0];

  private final SearchTask task;
  private final Experience experience;
  private @Nullable Learned latest;

  /** A checkpoint's networks, and how many traces they were fitted to. */
  private float[][] restored = UNFITTED;

  private int restoredTraces;

  ModelTrainer(SearchTask task, Experience experience) {
    this.task = task;
    this.experience = experience;
  }

  /** Empty if there are no steps to learn from, or the fit has diverged. */
  Optional<Learned> learn() {
    List<Trace> traces = experience.traces();
    if (latest == null || latest.traces != traces.size()) {
      latest = null;
      Dataset data = new Dataset(experience, traces);
      if (data.members.isEmpty()
          || data.horizon > MOST_STEPS
          || !Formulas.areAtHand(task.goal().costs(), data.members.get(0).trace())) {
        return Optional.empty();
      }
      float[][] known = restoredTraces == traces.size() ? restored : UNFITTED;
      WorldModel model =
          new WorldModel(new Transitions(data, task.goal().costs()), seed(traces.size(), 1), known);
      if (model.isFinite()) {
        Simulator simulator = new Simulator(model, task.goal());
        latest =
            new Learned(
                traces.size(),
                simulator,
                new Ranking(simulator, experience, task.earlier(), seed(traces.size(), 2)));
      }
    }
    return Optional.ofNullable(latest);
  }

  /** The number of traces of the latest fit, and then its networks. */
  Optional<Checkpoint> checkpoint() {
    if (latest == null) {
      return Optional.empty();
    }
    return Optional.of(
        Checkpoint.of(
            FORMAT,
            latest.traces,
            latest.simulator.model.members.stream().map(Perceptron::parameters).toList()));
  }

  void restore(Checkpoint checkpoint) {
    if (checkpoint.format().equals(FORMAT)) {
      restoredTraces = checkpoint.count();
      restored = new float[WorldModel.MEMBERS][checkpoint.size() / WorldModel.MEMBERS];
      restored = checkpoint.fill(List.of(restored)) ? restored : UNFITTED;
    }
  }

  /** A seed for one of at most 16 purposes after so many episodes. */
  long seed(int episodes, int purpose) {
    return new SplittableRandom(
            new SplittableRandom(task.settings().seed()).nextLong() + 16L * episodes + purpose)
        .nextLong();
  }
}

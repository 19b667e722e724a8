package org.covertune.train.search.model;

import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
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

  private static final String FORMAT = "model 4";

  private final SearchTask task;
  private final Experience experience;
  private @Nullable Learned latest;

  private @Nullable Checkpoint restored;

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
      Checkpoint known = restored != null && restored.count() == traces.size() ? restored : null;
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
    return Optional.of(Checkpoint.of(FORMAT, latest.traces, latest.simulator.model.state()));
  }

  void restore(Checkpoint checkpoint) {
    restored = checkpoint.format().equals(FORMAT) ? checkpoint : restored;
  }

  /** A seed for one of at most 16 purposes after so many episodes. */
  long seed(int episodes, int purpose) {
    return new SplittableRandom(
            new SplittableRandom(task.settings().seed()).nextLong() + 16L * episodes + purpose)
        .nextLong();
  }
}

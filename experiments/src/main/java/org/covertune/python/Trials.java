package org.covertune.python;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.Settings;
import org.covertune.Trial;
import org.covertune.format.Tell;
import org.covertune.problem.Evaluation;
import org.covertune.study.Batches;
import org.covertune.study.Study;
import org.jspecify.annotations.Nullable;

/** What an {@link Optimizer} in memory and a {@link Study} in a file can both do. */
interface Trials {
  static Trials open(Settings settings, @Nullable Path file) {
    return file == null
        ? new InMemory(settings.toBuilder().build())
        : new Stored(Study.resume(file, settings));
  }

  List<Trial> ask(int count);

  /** The next batch, as the command {@code optimize} takes it. */
  List<Trial> askBatch();

  void tell(Trial trial, Evaluation evaluation);

  void tell(double[] x, Evaluation evaluation);

  void setBudget(int budget);

  Result result();

  List<Observation> history();

  List<Trial> pending();

  /** For looking at. It may be a copy. */
  Optimizer optimizer();

  void close();

  record InMemory(Optimizer optimizer) implements Trials {
    @Override
    public List<Trial> ask(int count) {
      return optimizer.ask(count);
    }

    @Override
    public List<Trial> askBatch() {
      return optimizer.askBatch();
    }

    @Override
    public void tell(Trial trial, Evaluation evaluation) {
      optimizer.tell(trial, evaluation);
    }

    @Override
    public void tell(double[] x, Evaluation evaluation) {
      optimizer.tell(x, evaluation);
    }

    @Override
    public void setBudget(int budget) {
      optimizer.extendBudget(budget);
    }

    @Override
    public Result result() {
      return optimizer.result();
    }

    @Override
    public List<Observation> history() {
      return optimizer.history();
    }

    @Override
    public List<Trial> pending() {
      return optimizer.pending();
    }

    @Override
    public void close() {}
  }

  /** Gives back the trials that it holds when it closes. */
  final class Stored implements Trials {
    private final Study study;
    private final Batches batches;
    private final Map<Integer, Trial> leased = new LinkedHashMap<>();
    private List<Trial> batch = List.of();

    Stored(Study study) {
      this.study = study;
      batches = study.batches();
    }

    @Override
    public List<Trial> ask(int count) {
      List<Trial> trials = study.ask(count);
      trials.forEach(trial -> leased.put(trial.id(), trial));
      return trials;
    }

    @Override
    public List<Trial> askBatch() {
      batch = batches.next();
      return batch;
    }

    @Override
    public void tell(Trial trial, Evaluation evaluation) {
      if (batch.contains(trial)) {
        batches.finish(trial, evaluation);
      } else {
        study.tell(trial, evaluation);
        leased.remove(trial.id());
      }
    }

    @Override
    public void tell(double[] x, Evaluation evaluation) {
      study.tell(List.of(Tell.at(x, evaluation)));
    }

    @Override
    public void setBudget(int budget) {
      study.setBudget(budget);
    }

    /** In the middle of a batch, the study's own result would replay every event. */
    @Override
    public Result result() {
      return batch.isEmpty() ? study.result() : batches.result();
    }

    @Override
    public List<Observation> history() {
      return study.history();
    }

    @Override
    public List<Trial> pending() {
      return study.pending();
    }

    @Override
    public Optimizer optimizer() {
      return study.optimizer();
    }

    @Override
    public void close() {
      try (study;
          batches) {
        if (!leased.isEmpty()) {
          study.giveBack(List.copyOf(leased.values()));
        }
      }
    }
  }
}

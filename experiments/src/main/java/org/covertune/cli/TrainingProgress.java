package org.covertune.cli;

import java.io.PrintWriter;
import java.util.Optional;
import org.covertune.train.Candidate;
import org.covertune.train.TrainingListener;
import org.jspecify.annotations.Nullable;

/** Shows a bar for the training and then one for the validation, and remembers how far they got. */
final class TrainingProgress implements TrainingListener, AutoCloseable {
  private final PrintWriter err;
  private @Nullable Progress bar;
  private String task = "";
  private int episodes;
  private Optional<Candidate> best = Optional.empty();

  TrainingProgress(PrintWriter err) {
    this.err = err;
  }

  int episodes() {
    return episodes;
  }

  Optional<Candidate> best() {
    return best;
  }

  @Override
  public void trained(int episodes, int budget, Optional<Candidate> best) {
    this.episodes = episodes;
    this.best = best;
    bar("Training", budget).update(episodes, best.map(TrainingSummary::brief).orElse(""));
  }

  @Override
  public void validated(int episodes, int total) {
    bar("Validating", total).update(episodes, "");
  }

  @Override
  public void note(String message) {
    close();
    err.println(message);
  }

  private Progress bar(String task, int total) {
    if (bar == null || !task.equals(this.task)) {
      close();
      bar = new Progress(err, task, total);
      this.task = task;
    }
    return bar;
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
      bar = null;
    }
  }
}

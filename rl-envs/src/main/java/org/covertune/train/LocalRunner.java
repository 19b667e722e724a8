package org.covertune.train;

import java.util.List;
import java.util.function.ObjIntConsumer;
import org.covertune.train.rollout.WorkerThreads;

/** Runs episodes on threads of this process. */
final class LocalRunner implements EpisodeRunner {
  private final WorkerThreads threads;

  LocalRunner(EpisodeJob job, int workers) {
    threads = new WorkerThreads(job.job, workers);
  }

  @Override
  public List<EpisodeOutcome> run(List<EpisodeRequest> batch) {
    EpisodeOutcome[] outcomes = new EpisodeOutcome[batch.size()];
    run(batch, (outcome, index) -> outcomes[index] = outcome);
    return List.of(outcomes);
  }

  @Override
  public void run(List<EpisodeRequest> batch, ObjIntConsumer<EpisodeOutcome> finished) {
    threads.run(
        batch.stream().map(EpisodeRequest::request).toList(),
        (outcome, index) -> finished.accept(new EpisodeOutcome(outcome), index));
  }

  @Override
  public void close() {
    threads.close();
  }
}

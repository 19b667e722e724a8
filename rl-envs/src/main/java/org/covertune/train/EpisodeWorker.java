package org.covertune.train;

import org.covertune.train.rollout.Worker;

/** Runs a job's episodes on one environment, which closes with it. Not thread-safe. */
public final class EpisodeWorker implements AutoCloseable {
  private final Worker worker;

  EpisodeWorker(Worker worker) {
    this.worker = worker;
  }

  /**
   * Runs one episode. A number that is not finite gives a failed outcome, not an exception.
   *
   * @throws org.covertune.env.EnvException if the environment throws, crashes or hangs
   */
  public EpisodeOutcome run(EpisodeRequest request) {
    return new EpisodeOutcome(worker.run(request.request()));
  }

  /**
   * A count that grows with each reset and step, or with each episode of an environment that runs
   * them whole. Any thread may read it, to tell a hang from a long episode.
   */
  public long progress() {
    return worker.progress();
  }

  @Override
  public void close() {
    worker.close();
  }
}

package org.covertune.train;

/**
 * Gives an {@link EpisodeRunner} a name for {@code train --runner}. List the implementing class in
 * {@code META-INF/services/org.covertune.train.EpisodeRunnerProvider}.
 */
public interface EpisodeRunnerProvider {
  /** The name, such as {@code spark}. */
  String name();

  /** Returns a runner of the job's episodes, which the caller closes. */
  EpisodeRunner open(EpisodeJob job);
}

package org.covertune.spark;

import org.covertune.train.EpisodeJob;
import org.covertune.train.EpisodeRunner;
import org.covertune.train.EpisodeRunnerProvider;

/** Serves {@code train --runner spark}, on the cluster that {@code spark-submit} names. */
public final class SparkProvider implements EpisodeRunnerProvider {
  @Override
  public String name() {
    return "spark";
  }

  @Override
  public EpisodeRunner open(EpisodeJob job) {
    if (System.getProperty("spark.master") == null) {
      throw new IllegalArgumentException(
          "The spark runner needs a cluster. Start the command with:"
              + " spark-submit --master URL covertune-spark.jar train ...");
    }
    return SparkRunner.onSubmittedContext(job);
  }
}

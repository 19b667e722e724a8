package org.covertune.train;

import java.io.Serializable;
import java.util.Arrays;
import org.covertune.train.episode.Request;

/**
 * One episode to run, as an {@link EpisodeRunner} sees it.
 *
 * @param parameters the policy's tuned weights
 * @param seed the environment's seed
 * @param recorded whether the outcome should hold the whole trajectory
 * @param actionNoise a row a step, added to the policy's outputs; steps past the last row have none
 */
@SuppressWarnings("ArrayRecordComponent") // Copied in and out.
public record EpisodeRequest(
    double[] parameters, long seed, boolean recorded, double[][] actionNoise)
    implements Serializable {
  /** Copies the arrays. */
  public EpisodeRequest {
    parameters = parameters.clone();
    actionNoise = copy(actionNoise);
  }

  /** Asks for an episode without noise, and without its trajectory. */
  public EpisodeRequest(double[] parameters, long seed) {
    this(parameters, seed, false, new double[0][]);
  }

  static EpisodeRequest of(Request request) {
    return new EpisodeRequest(
        request.parameters(), request.seed(), request.recorded(), request.noise());
  }

  @Override
  public double[] parameters() {
    return parameters.clone();
  }

  @Override
  public double[][] actionNoise() {
    return copy(actionNoise);
  }

  Request request() {
    return new Request(parameters, seed, actionNoise).withRecording(recorded);
  }

  private static double[][] copy(double[][] rows) {
    return Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
  }
}

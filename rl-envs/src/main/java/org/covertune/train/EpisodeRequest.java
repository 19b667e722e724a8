package org.covertune.train;

import java.io.Serializable;
import java.util.Arrays;
import org.covertune.train.episode.Request;

/** One episode for an {@link EpisodeRunner} to run. Immutable. */
public final class EpisodeRequest implements Serializable {
  private static final long serialVersionUID = 1;

  final Request request;

  EpisodeRequest(Request request) {
    this.request = request;
  }

  /** Asks for an episode without noise, and without its trajectory. */
  public EpisodeRequest(double[] parameters, long seed) {
    this(new Request(parameters.clone(), seed));
  }

  /** Copies the arrays. */
  public EpisodeRequest(double[] parameters, long seed, boolean recorded, double[][] actionNoise) {
    this(new Request(parameters.clone(), seed, copy(actionNoise)).withRecording(recorded));
  }

  /** The policy's tuned weights. */
  public double[] parameters() {
    return request.parameters().clone();
  }

  /** The environment's seed. */
  public long seed() {
    return request.seed();
  }

  /** Whether the outcome should hold the whole trajectory. */
  public boolean recorded() {
    return request.recorded();
  }

  /** A row a step, added to the policy's outputs. Steps past the last row have none. */
  public double[][] actionNoise() {
    return copy(request.noise());
  }

  private static double[][] copy(double[][] rows) {
    return Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
  }
}

package org.covertune.train.auto;

/** One episode that the search wants run: a policy's parameters and the environment's seed. */
public final class Rollout {
  private final double[] parameters;
  private final long seed;

  /** Shares the array, which the search never changes, between the rollouts of one policy. */
  Rollout(double[] parameters, long seed) {
    this.parameters = parameters;
    this.seed = seed;
  }

  /** Returns a copy of the parameters, which lie within the bounds. */
  public double[] parameters() {
    return parameters.clone();
  }

  /** Returns the seed, from {@link AutoSearch#FIRST_SEED} to {@link Integer#MAX_VALUE}. */
  public long seed() {
    return seed;
  }
}

package org.covertune.env;

/** An environment for which a whole episode in one call is much cheaper than a call a step. */
public interface EpisodeEnv extends Env {
  /**
   * Resets with the seed and steps with the policy's actions until the episode ends, fails or has
   * taken {@code maxSteps} steps.
   *
   * @param withObservations whether to return the observations; if not, each is an empty array
   */
  Episode runEpisode(DensePolicy policy, long seed, int maxSteps, boolean withObservations);
}

package org.covertune.train.auto;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** One episode that the search wants run: a policy's parameters and the environment's seed. */
public final class Rollout {
  final Candidate candidate;
  private final long seed;

  private Rollout(Candidate candidate, long seed) {
    this.candidate = candidate;
    this.seed = seed;
  }

  /** Runs all candidates on the same fresh seeds, so that no candidate has easier starts. */
  static List<Rollout> onFreshSeeds(List<Candidate> candidates, int seeds, Random random) {
    List<Rollout> rollouts = new ArrayList<>();
    for (int i = 0; i < seeds; i++) {
      long seed = AutoSearch.FIRST_SEED + random.nextInt((int) AutoSearch.FIRST_SEED);
      candidates.forEach(candidate -> rollouts.add(new Rollout(candidate, seed)));
    }
    return rollouts;
  }

  /** Returns a copy of the parameters, which lie within the bounds. */
  public double[] parameters() {
    return candidate.parameters.clone();
  }

  /** Returns the seed, from {@link AutoSearch#FIRST_SEED} to {@link Integer#MAX_VALUE}. */
  public long seed() {
    return seed;
  }
}

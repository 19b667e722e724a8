package org.covertune.train.auto;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Improves a lineage generation by generation. Each policy runs once, in a small group that shares
 * a fresh seed: comparisons are fair, and the search still sees many starts.
 */
final class Evolution implements Stage {
  private static final int PAIRS_IN_A_GROUP = 5;

  /**
   * How a plan's lineages evolve.
   *
   * @param population the policies of a generation; even
   * @param caution how hard the mean shuns disasters
   */
  record Pace(int population, double caution) {}

  private final Lineage lineage;
  private final Distribution distribution;
  private final Pace pace;
  private final int generations;
  private final boolean refining;
  private final Finalists finalists;
  private final Random random;
  private final List<List<Candidate>> groups = new ArrayList<>();
  private int generation;
  private Candidate leader;

  /** Goes on with the lineage of {@code from}, under the full penalty if it is refining. */
  Evolution(
      Candidate from,
      Pace pace,
      int generations,
      boolean refining,
      Finalists finalists,
      Random random) {
    lineage = from.lineage;
    distribution = lineage.distribution(from.point);
    leader = from;
    this.pace = pace;
    this.generations = generations;
    this.refining = refining;
    this.finalists = finalists;
    this.random = random;
  }

  @Override
  public List<Rollout> propose() {
    List<Rollout> rollouts = new ArrayList<>();
    if (generation == generations) {
      return rollouts;
    }
    double[][] points = distribution.sample(pace.population(), random);
    int pairs = points.length / 2;
    int count = Math.max(1, pairs / PAIRS_IN_A_GROUP);
    groups.clear();
    for (long g = 1; g <= count; g++) {
      List<Candidate> group = new ArrayList<>();
      for (int i = rollouts.size(); i < 2 * (pairs * g / count); i++) {
        group.add(new Candidate(lineage, points[i]));
      }
      groups.add(group);
      rollouts.addAll(Rollout.onFreshSeeds(group, 1, random));
    }
    return rollouts;
  }

  @Override
  public void update() {
    generation++;
    // The full penalty from the first generation would often settle on doing nothing.
    double ahead = refining ? 0 : 1 - (double) generation / generations;
    double share = StrictMath.pow(lineage.style.leniency(), ahead);
    List<Penalties.Scores> scores = lineage.penalties.score(groups, share);
    double[] weights = Selection.weights(scores);
    distribution.update(weights, Selection.moves(scores, weights, pace.caution()));
    double[] first = scores.get(0).values();
    int best = 0;
    for (int i = 1; i < first.length; i++) {
      best = first[i] > first[best] ? i : best;
    }
    leader = groups.get(0).get(best);
    finalists.offer(generations - generation, distribution.mean(), leader);
  }

  @Override
  public List<Candidate> leaders() {
    return Stream.concat(Stream.of(leader), groups.stream().flatMap(List::stream))
        .distinct()
        .toList();
  }
}

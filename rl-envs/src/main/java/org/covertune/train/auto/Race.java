package org.covertune.train.auto;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Finds the best of a few candidates by successive halving on shared fresh seeds. */
final class Race implements Stage {
  private final boolean forResult;
  private final Batching batching;
  private final Random random;
  private List<Candidate> field;
  private long left;
  private long rounds;

  /**
   * Spends at most {@code episodes}, and leaves fewer of them than there are candidates.
   *
   * @param forResult whether the winner has to meet the constraints, or only to show promise
   */
  Race(List<Candidate> field, long episodes, boolean forResult, Batching batching, Random random) {
    this.field =
        new ArrayList<>(field.subList(0, (int) Math.min(field.size(), Math.max(1, episodes))));
    this.forResult = forResult;
    this.batching = batching;
    this.random = random;
    left = episodes;
    int halvings = Integer.SIZE - Integer.numberOfLeadingZeros(this.field.size() - 1);
    long affordable =
        Math.min(batching.up(episodes) / batching.size(), episodes / this.field.size());
    rounds = Math.max(1, Math.min(halvings, affordable));
  }

  @Override
  public List<Rollout> propose() {
    if (rounds == 0) {
      return List.of();
    }
    long episodes = rounds == 1 ? left : Math.max(field.size(), batching.down(left / rounds));
    int seeds = (int) (episodes / field.size());
    left -= (long) seeds * field.size();
    return Rollout.onFreshSeeds(field, seeds, random);
  }

  @Override
  public void update() {
    rounds--;
    // The margin is the one that the last two will face, or early rounds would keep only the timid.
    long episodes = Math.max(1, field.get(0).finished() + left / 2);
    field.sort(forResult ? Rankings.byResult(field, episodes) : Rankings.byPromise(field));
    int kept = rounds == 0 ? 1 : (field.size() + 1) / 2;
    Candidate safest = Collections.min(field, Rankings.bySafety(field));
    field = new ArrayList<>(field.subList(0, kept));
    if (forResult && kept > 1 && !field.contains(safest)) {
      // More seeds may yet show that all the others violate a constraint.
      field.set(kept - 1, safest);
    }
  }

  @Override
  public List<Candidate> leaders() {
    return field;
  }
}

package org.covertune.train.search.critic;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import org.covertune.numerics.Statistics;
import org.covertune.train.search.Setting;
import org.covertune.train.search.Whitening;
import org.covertune.train.search.evolution.Spread;
import org.jspecify.annotations.Nullable;

/** The steps that a critic learns from, and random batches of them. */
final class ReplayBuffer {
  private static final int LEAST_HORIZON = 25;
  private static final int MOST_HORIZON = 100;

  /** The time input grows to this, which gives it about the deviation of the others. */
  private static final float TIME_RANGE = 3;

  /** Steps, each with what followed it. */
  static final class Batch {
    final float[][] inputs;
    final float[][] actions;

    /** The inputs some steps later. */
    final float[][] later;

    final boolean[] @Nullable [] forbidden;
    final boolean[] @Nullable [] forbiddenLater;

    /** The discounted sums of the reward and of each cost until then. */
    final double[][] gains;

    /** The weight of what comes afterwards: 0 if the episode has terminated. */
    final double[] discounts;

    /** What the critic should predict, in its units. */
    final float[][] goals;

    /** The inputs are the policy's, and then the time. */
    Batch(int size, int inputs, int outputs, int heads) {
      this.inputs = new float[size][inputs + 1];
      later = new float[size][inputs + 1];

      actions = new float[size][outputs];
      forbidden = new boolean[size][];
      forbiddenLater = new boolean[size][];
      gains = new double[size][heads];
      goals = new float[size][heads];
      discounts = new double[size];
    }
  }

  final Whitening whitening;
  final int longest;
  final double discount;

  private final List<StoredEpisode> episodes;

  /** How many steps come before each episode, and last their number. */
  private final int[] firsts;

  /** The time input's growth in a step. It is 0 unless episodes terminate at a fixed time. */
  private final float tick;

  /** Takes the share of the budget that is left, and what makes coordinates fit the policy. */
  ReplayBuffer(
      List<StoredEpisode> episodes, int maxSteps, double left, UnaryOperator<Whitening> forPolicy) {
    this.episodes = List.copyOf(episodes);
    whitening =
        forPolicy.apply(
            Whitening.pooled(
                episodes.stream().map(each -> each.moments).toList(),
                episodes.stream().mapToDouble(each -> each.length + 1).toArray()));
    firsts = new int[episodes.size() + 1];
    for (int e = 0; e < episodes.size(); e++) {
      episodes.get(e).whiten(whitening);
      firsts[e + 1] = firsts[e] + episodes.get(e).length;
    }
    longest = episodes.stream().mapToInt(each -> each.length).max().orElseThrow();
    tick =
        episodes.stream().filter(each -> each.length == longest && each.terminated).count() > 1
            ? TIME_RANGE / longest
            : 0;
    double horizon = Setting.CRITIC_HORIZON.fading(1 / 3.0, 1 - left) * Math.max(longest, maxSteps);
    discount = 1 - 1 / Spread.clamp(horizon, LEAST_HORIZON, MOST_HORIZON);
  }

  int steps() {
    return firsts[episodes.size()];
  }

  /** The discounted sums of the reward, or of a cost, from each step to the end of its episode. */
  DoubleSummaryStatistics values(int head) {
    DoubleSummaryStatistics values = new DoubleSummaryStatistics();
    for (StoredEpisode episode : episodes) {
      double[] gains = episode.gains[head];
      double value = episode.terminated ? 0 : Statistics.mean(gains) / (1 - discount);
      for (int t = episode.length - 1; t >= 0; t--) {
        value = gains[t] + discount * value;
        values.accept(value);
      }
    }
    return values;
  }

  void draw(Batch batch, SplittableRandom random) {
    int time = whitening.unit().length;
    int recent = 4 * (steps() / 5);
    for (int b = 0; b < batch.inputs.length; b++) {
      boolean isRecent = b < Setting.CRITIC_RECENT.value() * batch.inputs.length;
      int drawn = random.nextInt(isRecent ? recent : 0, steps());
      int found = Arrays.binarySearch(firsts, drawn);
      int e = found >= 0 ? found : -found - 2;
      StoredEpisode episode = episodes.get(e);
      int step = drawn - firsts[e];
      int later =
          Math.min(episode.length, step + (drawn >= recent ? Setting.CRITIC_AHEAD.count() : 1));
      episode.inputs(step, batch.inputs[b]);
      episode.inputs(later, batch.later[b]);

      batch.inputs[b][time] = tick * step;
      batch.later[b][time] = tick * later;
      episode.action(step, batch.actions[b]);
      batch.forbidden[b] = episode.forbidden[step];
      batch.forbiddenLater[b] = episode.forbidden[later];
      Arrays.fill(batch.gains[b], 0);
      double weight = 1;
      for (int t = step; t < later; t++, weight *= discount) {
        for (int head = 0; head < episode.gains.length; head++) {
          batch.gains[b][head] += weight * episode.gains[head][t];
        }
      }
      batch.discounts[b] = later == episode.length && episode.terminated ? 0 : weight;
    }
  }
}

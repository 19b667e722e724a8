package org.covertune.train.search.critic;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.covertune.numerics.Statistics;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.search.Margin;
import org.covertune.train.search.evolution.Spread;

/**
 * The Lagrange multiplier of each limit: the weight of its cost against the reward. It rises while
 * real episodes are beyond the limit, and falls while they are inside, as in Stooke et al.,
 * "Responsive Safety in Reinforcement Learning by PID Lagrangian Methods", ICML 2020.
 */
final class Multipliers {
  private static final double FIRST = 0.1;
  private static final double LEAST = 0.003;
  private static final double GREATEST = 100;

  /** So many of the latest episodes say on which side of a limit the policy is. */
  private static final int LATEST = 2;

  private final List<Limit> limits;
  private final List<Margin> margins;

  /** The integral term of each one's logarithm. */
  private final float[] integrals;

  private final float[] proportionals;

  Multipliers(List<Limit> limits) {
    this.limits = limits;
    margins = limits.stream().map(Margin::new).toList();
    integrals = new float[limits.size()];
    proportionals = new float[limits.size()];
    Arrays.fill(integrals, (float) Math.log(FIRST));
  }

  /**
   * Takes the latest {@linkplain Windows#size window} of finished episodes.
   *
   * @param evidence how many episodes will judge the final policy
   * @param gain the most by which a logarithm moves for good
   */
  void adapt(List<Outcome> window, double evidence, double gain) {
    for (int k = 0; k < limits.size() && !window.isEmpty(); k++) {
      double[] excesses = limits.get(k).excesses(window, k);
      double room = margins.get(k).excess(excesses, evidence) - Statistics.mean(excesses);
      double[] beyond = Arrays.stream(excesses).map(each -> each + room).toArray();
      double latest =
          Statistics.mean(
              Arrays.copyOfRange(beyond, Math.max(0, beyond.length - LATEST), beyond.length));
      double error = Spread.clamp(latest / Spread.unit(Math.sqrt(Spread.meanSquare(beyond))), 1);
      integrals[k] =
          (float) Spread.clamp(integrals[k] + gain * error, Math.log(LEAST), Math.log(GREATEST));
      proportionals[k] = (float) (gain * error);
    }
  }

  /** The weights of the critic's outputs in the policy's loss. */
  float[] weights() {
    float[] weights = new float[1 + limits.size()];
    weights[0] = -1;
    for (int k = 0; k < limits.size(); k++) {
      weights[1 + k] = (float) StrictMath.exp(integrals[k] + proportionals[k]);
    }
    return weights;
  }

  Stream<float[]> state() {
    return Stream.of(integrals, proportionals);
  }
}

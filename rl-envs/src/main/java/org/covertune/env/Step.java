package org.covertune.env;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** What one step of an {@link Env} gave. Immutable. */
public final class Step {
  private final double[] observation;
  private final double reward;
  private final boolean terminated;
  private final boolean truncated;
  private final Map<String, Double> info;
  private final int rewardSize;

  /**
   * Creates a step, copying the observation and the signals.
   *
   * @param observation the flattened observation after the step
   * @param terminated whether the task reached its end, such as a goal or a fall
   * @param truncated whether the episode was cut short, such as by a time limit
   * @param info the signals that constraints may name; {@code Map.of} is the cheapest map
   */
  public Step(
      double[] observation,
      double reward,
      boolean terminated,
      boolean truncated,
      Map<String, Double> info) {
    this(observation, reward, terminated, truncated, info, 1);
  }

  private Step(
      double[] observation,
      double reward,
      boolean terminated,
      boolean truncated,
      Map<String, Double> info,
      int rewardSize) {
    this.rewardSize = rewardSize;
    this.observation = observation.clone();
    this.reward = reward;
    this.terminated = terminated;
    this.truncated = truncated;
    this.info = Map.copyOf(info);
  }

  /** Creates a step with no signals. */
  public Step(double[] observation, double reward, boolean terminated, boolean truncated) {
    this(observation, reward, terminated, truncated, Map.of());
  }

  /**
   * Creates a step whose reward is a vector. Its elements join the signals as {@code reward[0]},
   * {@code reward[1]} and so on, and training needs an objective, such as one of those. A vector of
   * one number is a plain reward.
   */
  public static Step withRewards(
      double[] observation,
      double[] rewards,
      boolean terminated,
      boolean truncated,
      Map<String, Double> info) {
    if (rewards.length == 0) {
      throw new IllegalArgumentException("A step needs at least one reward");
    } else if (rewards.length == 1) {
      return new Step(observation, rewards[0], terminated, truncated, info);
    }
    Map<String, Double> signals = new HashMap<>(info);
    double sum = 0;
    for (int i = 0; i < rewards.length; i++) {
      signals.put("reward[" + i + "]", rewards[i]);
      sum += rewards[i];
    }
    return new Step(observation, sum, terminated, truncated, signals, rewards.length);
  }

  /** Returns this step with another observation. */
  public Step withObservation(double[] other) {
    return new Step(other, reward, terminated, truncated, info, rewardSize);
  }

  Step cutShort() {
    return new Step(observation, reward, terminated, true, info, rewardSize);
  }

  /** Returns a copy of the flattened observation. */
  public double[] observation() {
    return observation.clone();
  }

  /** Returns one component of the observation, without a copy. */
  public double observation(int index) {
    return observation[index];
  }

  /** The number of components of the observation. */
  public int observationSize() {
    return observation.length;
  }

  /** The reward for this step; of a {@linkplain #withRewards vector}, the sum. */
  public double reward() {
    return reward;
  }

  /** How many numbers the reward has: 1 unless it is a vector. */
  public int rewardSize() {
    return rewardSize;
  }

  /** Whether the task reached its end. */
  public boolean terminated() {
    return terminated;
  }

  /** Whether the episode was cut short. */
  public boolean truncated() {
    return truncated;
  }

  /** Whether the episode is over, for either reason. */
  public boolean isLast() {
    return terminated || truncated;
  }

  /** The signals of this step, in no particular order. A signal may be absent from some steps. */
  public Map<String, Double> info() {
    return info;
  }

  /** Whether the reward and the observation are finite. If not, the episode has failed. */
  public boolean isFinite() {
    for (double value : observation) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return Double.isFinite(reward);
  }

  @Override
  public String toString() {
    return "Step[observation=%s, reward=%s, terminated=%s, truncated=%s, info=%s]"
        .formatted(Arrays.toString(observation), reward, terminated, truncated, info);
  }
}

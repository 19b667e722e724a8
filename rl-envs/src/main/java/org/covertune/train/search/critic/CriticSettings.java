package org.covertune.train.search.critic;

/**
 * The settings of the critic search. To measure what one is worth, a system property such as {@code
 * -Dcovertune.critic.caution=0} replaces it.
 */
final class CriticSettings {
  /** The units of each of a critic's two hidden layers; twice as many where it has many inputs. */
  static final int WIDTH = (int) setting("width", 64);

  /** The steps of an update; a multiple of 4. */
  static final int BATCH = (int) setting("batch", 128);

  /** The updates before a round, for each number of an observation and an action. */
  static final int UPDATES = (int) setting("updates", 120);

  /** The most updates for each new step. */
  static final double RATIO = setting("ratio", 6);

  /** A budget below this has more updates a round, and so many rounds' worth in all. */
  static final int LEAST_ROUNDS = (int) setting("leastRounds", 50);

  /** So many steps' real rewards come before the value that the critic predicts. */
  static final int AHEAD = (int) setting("ahead", 2);

  /**
   * Rewards fade over this share of an episode's steps. That horizon grows to it from a third, as a
   * short one is learned sooner.
   */
  static final double HORIZON = setting("horizon", 0.14);

  /** This share of a batch is from the latest fifth of the steps. */
  static final double RECENT = setting("recent", 0.3);

  /** The critic's first learning rate, which falls to half. */
  static final double RATE = setting("rate", 0.0013);

  /** The policy's first learning rate, which falls to a fifth. */
  static final double POLICY_RATE = setting("policyRate", 0.0015);

  /** The critic's weight decay. */
  static final double DECAY = setting("decay", 0.2);

  /** The share of the way to a network that its target moves in an update. */
  static final double TRACKING = setting("tracking", 0.015);

  /** Where the two networks disagree on a reward's value, 0 takes their mean, and 1 the lower. */
  static final double CAUTION = setting("caution", 0.6);

  /**
   * The first deviation of the noise on the policy's actions while it learns, which falls to a
   * third.
   */
  static final double SMOOTHING = setting("smoothing", 0.25);

  /** Holds the policy's outputs back from saturation, as a share of the critic's usual slope. */
  static final double PULL = setting("pull", 0.005);

  /** The greatest deviation of the noise on real actions, as a share of their reach. */
  static final double NOISE = setting("noise", 0.6);

  /**
   * The greatest deviation by which random changes to its weights move the sums of a policy that
   * runs.
   */
  static final double PERTURBATION = setting("perturbation", 0.5);

  /** The most by which an episode moves the logarithm of a Lagrange multiplier. */
  static final double GAIN = setting("gain", 0.4);

  /** The policy's weight decay, which keeps its hidden units from saturating. */
  static final double POLICY_DECAY = setting("policyDecay", 0.02);

  /** The policy that runs is an average of the one that learns, over about so many updates. */
  static final double AVERAGED = setting("averaged", 300);

  private CriticSettings() {}

  private static double setting(String name, double usual) {
    return Double.parseDouble(
        System.getProperty("covertune.critic." + name, Double.toString(usual)));
  }

  /** A setting that falls with the share of the budget that is left, to a share of itself. */
  static double fading(double first, double lastShare, double left) {
    return first * (lastShare + (1 - lastShare) * left);
  }
}

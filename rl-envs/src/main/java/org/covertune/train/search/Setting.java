package org.covertune.train.search;

import java.util.Locale;

/**
 * The settings of the searches that learn from steps. To measure what one is worth, a system
 * property replaces it: {@code -Dcovertune.model.hurry=0} switches {@link #MODEL_HURRY} off.
 */
public enum Setting {
  /** Each search first has this share of the budget to itself. */
  SELECTOR_TRIAL(1 / 8.0),
  /** A search is expected to repeat its latest progress at most so many times. */
  SELECTOR_FORESIGHT(2),
  /** Until this share of the budget, a search seeks novelty while no reward has been found. */
  CURIOSITY(0.8),

  /** The imagined steps of all rounds' optimizations of one policy, if it has 40 parameters. */
  MODEL_WORK(50e6),
  /** An episode has run away once it is so many times as far out as the better ones. */
  MODEL_RUNAWAY(2),
  /** Whether a last step that settles accounts has a network of its own. */
  MODEL_SETTLEMENT(1),
  /** Whether a quadratic regression takes what it can of the reward and the signals. */
  MODEL_QUADRATIC(1),
  /** Whether rewards for progress are learned as differences of a potential. */
  MODEL_POTENTIAL(1),
  /** Whether inputs that no action moves are replayed from real episodes. */
  MODEL_EXOGENOUS(1),
  /** Whether imagined episodes replay what the model missed at real steps. */
  MODEL_RESIDUALS(1),
  /** Whether a policy has to keep its limits with time to spare, where episodes end early. */
  MODEL_HURRY(1),
  /** The pessimistic policy's charge for disagreement, for each unit of overestimation. */
  MODEL_CAUTION(15),
  /**
   * While a fine at once beats all episodes, a step that it avoids costs so many times the dearest
   * one.
   */
  MODEL_PATIENCE(2),

  /** The units of each of a critic's two hidden layers; twice as many where it has many inputs. */
  CRITIC_WIDTH(64),
  /** The steps of an update; a multiple of 4. */
  CRITIC_BATCH(128),
  /** A round's updates are this times the square of the numbers in an observation and an action. */
  CRITIC_UPDATES(30),
  /** The most updates for each new step. */
  CRITIC_RATIO(12),
  /** A budget below this has more updates a round, and so many rounds' worth in all. */
  CRITIC_LEAST_ROUNDS(50),
  /**
   * After a recent step, so many real rewards come before the value that the critic predicts. An
   * older one has its own alone, as the policy has changed since.
   */
  CRITIC_AHEAD(3),
  /**
   * Rewards fade over this share of an episode's steps. That horizon grows to it from a third, as a
   * short one is learned sooner.
   */
  CRITIC_HORIZON(0.14),
  /** This share of a batch is from the latest fifth of the steps. */
  CRITIC_RECENT(0.3),
  /** The critic's first learning rate, which falls to half. */
  CRITIC_RATE(0.0013),
  /** The policy's first learning rate, which falls to a fifth. */
  CRITIC_POLICY_RATE(0.002),
  /** The critic's weight decay. */
  CRITIC_DECAY(0.2),
  /** The share of the way to a network that its target moves in an update. */
  CRITIC_TRACKING(0.025),
  /** Where the two networks disagree on a reward's value, 0 takes their mean, and 1 the lower. */
  CRITIC_CAUTION(0.6),
  /**
   * The first deviation of the noise on the policy's actions while it learns, which falls to a
   * third.
   */
  CRITIC_SMOOTHING(0.2),
  /** Holds the policy's outputs back from saturation, as a share of the critic's usual slope. */
  CRITIC_PULL(0.015),
  /** The greatest deviation of the noise on real actions, as a share of their reach. */
  CRITIC_NOISE(0.6),
  /**
   * The greatest deviation by which random changes to its weights move the sums of a policy that
   * runs.
   */
  CRITIC_PERTURBATION(0.5),
  /** The most by which an episode moves the logarithm of a Lagrange multiplier. */
  CRITIC_GAIN(0.4),
  /** The policy's weight decay, which keeps its hidden units from saturating. */
  CRITIC_POLICY_DECAY(0.01),
  /** The policy that runs is an average of the one that learns, over about so many updates. */
  CRITIC_AVERAGED(300);

  private final double value;

  Setting(double usual) {
    String property = "covertune." + name().toLowerCase(Locale.ROOT).replace('_', '.');
    value = Double.parseDouble(System.getProperty(property, Double.toString(usual)));
  }

  public double value() {
    return value;
  }

  public int count() {
    return (int) value;
  }

  public boolean isOn() {
    return value != 0;
  }

  /** Its value as it falls, with the share of the budget that is left, to a share of itself. */
  public double fading(double lastShare, double left) {
    return value * (lastShare + (1 - lastShare) * left);
  }
}

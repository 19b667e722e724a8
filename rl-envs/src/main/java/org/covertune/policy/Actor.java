package org.covertune.policy;

import java.util.Objects;
import org.covertune.env.action.ActionKinds;
import org.covertune.env.action.ActionMask;
import org.covertune.env.action.Actions;
import org.jspecify.annotations.Nullable;

/**
 * Chooses a {@link Policy}'s actions. Not thread-safe: each thread takes its own from {@link
 * Policy#actor}.
 */
public final class Actor {
  private final Policy policy;
  private final ForwardPass pass;
  private final Actions actions;
  private final @Nullable ActionMask mask;
  private final int observations;

  /** The size of a mask that follows the observation. */
  private final int appended;

  private final double[] inputScale;
  private final double[] inputShift;
  private final double[] outputScale;
  private final double[] outputShift;
  private final double[] input;
  private final double[] scaled;

  Actor(Policy policy) {
    this.policy = policy;
    Network network = policy.network();
    pass =
        network.isDense()
            ? new DensePass(policy)
            : Dl4jModel.pass(Objects.requireNonNull(network.source()), policy.weights());
    actions = ActionKinds.of(policy.actions());
    mask = ActionMask.at(policy.actionMask(), actions);
    observations = network.observations();
    appended = policy.appendedMask();
    inputScale = network.input().scale();
    inputShift = network.input().shift();
    outputScale = network.output().scale();
    outputShift = network.output().shift();
    input = new double[inputScale.length];
    scaled = new double[actions.outputs()];

    reset();
  }

  /** Starts an episode with the policy's own parameters, forgetting any recurrent state. */
  public void reset() {
    pass.start(policy.weights());
  }

  /** Starts an episode with other parameters. */
  public void reset(double[] parameters) {
    pass.start(policy.weightsWith(parameters));
  }

  /**
   * Returns the action for a raw, flattened observation, in a new array. It holds NaN if the
   * network gives NaN. A policy with extra inputs takes what {@link Policy#inputs} returns. If its
   * {@linkplain Policy#actionMask action mask} is to be appended and is not, all choices are
   * allowed.
   */
  public double[] act(double[] observation) {
    return act(observation, null);
  }

  /**
   * As {@link #act(double[])}, with noise added to the network's outputs before they are clipped or
   * compared.
   *
   * @param noise a number for each output, or null for none
   */
  public double[] act(double[] observation, double @Nullable [] noise) {
    return act(observation, noise, new double[actions.size()]);
  }

  /**
   * As {@link #act(double[], double[])}, for a loop that must not allocate: it writes the action
   * into the caller's array, and returns that. Only a network that is not dense allocates.
   */
  public double[] act(double[] observation, double @Nullable [] noise, double[] action) {
    if (action.length != actions.size()) {
      throw new IllegalArgumentException(
          "An action has " + actions.size() + " numbers, but its array has " + action.length);
    }
    if (noise != null && noise.length != scaled.length) {
      throw new IllegalArgumentException(
          "The policy has " + scaled.length + " outputs, but the noise has " + noise.length);
    }
    int skipped = observation.length - input.length;
    if (skipped != 0 && skipped != appended) {
      throw new IllegalArgumentException(
          "The policy takes "
              + input.length
              + " observations, not "
              + observation.length
              + (policy.extraInputs().isEmpty()
                  ? ""
                  : ". The last are " + policy.extraInputs() + ", which Policy.inputs adds"));
    }
    for (int i = 0; i < input.length; i++) {
      input[i] = observation[i < observations ? i : i + skipped] * inputScale[i] + inputShift[i];
    }
    double[] output = pass.apply(input);
    for (int i = 0; i < scaled.length; i++) {
      scaled[i] = output[i] * outputScale[i] + outputShift[i];
      if (noise != null) {
        scaled[i] += noise[i];
      }
    }
    if (mask != null && skipped == appended) {
      mask.apply(observation, scaled);
    }
    actions.decode(scaled, action);
    return action;
  }
}

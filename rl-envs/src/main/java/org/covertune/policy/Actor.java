package org.covertune.policy;

import java.util.Objects;
import org.covertune.env.Box;
import org.covertune.env.Discrete;
import org.covertune.env.Space;

/**
 * Chooses a {@link Policy}'s actions. Not thread-safe: each thread takes its own from {@link
 * Policy#actor}. For dense networks {@link #act} allocates nothing.
 */
public final class Actor {
  private final Policy policy;
  private final Evaluator evaluator;
  private final Space actions;
  private final double[] inputScale;
  private final double[] inputShift;
  private final double[] outputScale;
  private final double[] outputShift;
  private final double[] input;
  private final double[] action;

  Actor(Policy policy) {
    this.policy = policy;
    Network network = policy.network();
    evaluator =
        network.isDense()
            ? new ArrayEvaluator(network.layers())
            : Dl4jModel.evaluator(Objects.requireNonNull(network.source()), policy.weights());
    actions = policy.actions();
    inputScale = network.input().scale();
    inputShift = network.input().shift();
    outputScale = network.output().scale();
    outputShift = network.output().shift();
    input = new double[inputScale.length];
    action = new double[actions instanceof Discrete ? 1 : outputScale.length];
    reset();
  }

  /** Starts an episode with the policy's own parameters, forgetting any recurrent state. */
  public void reset() {
    evaluator.start(policy.weights());
  }

  /** Starts an episode with other parameters. */
  public void reset(double[] parameters) {
    evaluator.start(policy.weightsWith(parameters));
  }

  /**
   * Returns the action for a raw, flattened observation, in an array that the next call overwrites.
   * It holds NaN if the network gives NaN.
   */
  public double[] act(double[] observation) {
    if (observation.length != input.length) {
      throw new IllegalArgumentException(
          "The policy takes " + input.length + " observations, not " + observation.length);
    }
    for (int i = 0; i < input.length; i++) {
      input[i] = observation[i] * inputScale[i] + inputShift[i];
    }
    double[] output = evaluator.apply(input);
    if (actions instanceof Box box) {
      for (int i = 0; i < action.length; i++) {
        double value = output[i] * outputScale[i] + outputShift[i];
        action[i] = value < box.low(i) ? box.low(i) : value > box.high(i) ? box.high(i) : value;
      }
    } else {
      action[0] = ((Discrete) actions).start() + firstLargest(output);
    }
    return action;
  }

  private double firstLargest(double[] output) {
    int best = 0;
    double largest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < output.length; i++) {
      double score = output[i] * outputScale[i] + outputShift[i];
      if (Double.isNaN(score)) {
        return Double.NaN;
      }
      if (score > largest) {
        largest = score;
        best = i;
      }
    }
    return best;
  }
}

package org.covertune.train.rollout;

import static org.covertune.env.VectorEnv.LANES;

import org.covertune.env.Box;
import org.covertune.env.DensePolicy;
import org.covertune.policy.dense.DenseKernel;

/** A dense policy with weights of its own in each lane. It rounds exactly as an Actor does. */
final class LockstepPolicy {
  private final double[] inputScale;
  private final double[] inputShift;
  private final double[] outputScale;
  private final double[] outputShift;
  private final Box bounds;
  private final DenseKernel kernel;
  private final double[] input;
  private final double[] actions;

  LockstepPolicy(DensePolicy shape, Box bounds) {
    inputScale = shape.input().scale();
    inputShift = shape.input().shift();
    outputScale = shape.output().scale();
    outputShift = shape.output().shift();
    this.bounds = bounds;
    kernel = new DenseKernel(shape.layers(), LANES);
    input = new double[inputScale.length * LANES];
    actions = new double[outputScale.length * LANES];
  }

  void load(int lane, DensePolicy policy) {
    for (int l = 0; l < policy.layers().size(); l++) {
      kernel.loadWeights(lane, l, policy.layers().get(l).weights(), 0);
      kernel.loadBias(lane, l, policy.layers().get(l).bias(), 0);
    }
  }

  double[] act(double[] observations) {
    for (int i = 0; i < inputScale.length; i++) {
      for (int lane = 0; lane < LANES; lane++) {
        input[i * LANES + lane] = observations[i * LANES + lane] * inputScale[i] + inputShift[i];
      }
    }
    double[] values = kernel.apply(input);
    for (int i = 0; i < outputScale.length; i++) {
      double low = bounds.low(i);
      double high = bounds.high(i);
      for (int lane = 0; lane < LANES; lane++) {
        double value = values[i * LANES + lane] * outputScale[i] + outputShift[i];
        actions[i * LANES + lane] = value < low ? low : value > high ? high : value;
      }
    }
    return actions;
  }
}

package org.covertune.policy;

import org.covertune.policy.dense.DenseKernel;

/** A dense network in a kernel of one lane. */
final class DensePass implements ForwardPass {
  private final DenseShape[] shapes;
  private final DenseKernel kernel;

  DensePass(Policy policy) {
    shapes = policy.network().layers().toArray(DenseShape[]::new);
    kernel = new DenseKernel(policy.denseNetwork().orElseThrow().layers(), 1);
  }

  @Override
  public void start(double[] weights) {
    for (int l = 0, offset = 0; l < shapes.length; offset += shapes[l++].size()) {
      kernel.loadWeights(0, l, weights, offset);
      if (shapes[l].bias()) {
        kernel.loadBias(0, l, weights, offset + shapes[l].inputs() * shapes[l].outputs());
      }
    }
  }

  @Override
  public double[] apply(double[] input) {
    return kernel.apply(input);
  }
}

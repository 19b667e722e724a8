package org.covertune.policy;

import java.io.Serializable;
import org.covertune.env.DensePolicy.Activation;

/**
 * A dense layer without its numbers. As in DL4J, they lie in one run: the weights of the first
 * output, then those of the next, and last the biases.
 */
record DenseShape(int inputs, int outputs, boolean bias, Activation activation)
    implements Serializable {
  int size() {
    return Math.multiplyExact(outputs, inputs + (bias ? 1 : 0));
  }
}

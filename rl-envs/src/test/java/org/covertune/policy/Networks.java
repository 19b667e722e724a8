package org.covertune.policy;

import java.util.Random;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.Layer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.lossfunctions.LossFunctions.LossFunction;

/** Small DL4J networks as a user would build them. */
final class Networks {
  private Networks() {}

  static MultiLayerNetwork of(Layer... layers) {
    MultiLayerNetwork network =
        new MultiLayerNetwork(
            new NeuralNetConfiguration.Builder()
                .seed(1)
                .list(layers)
                .validateOutputLayerConfig(false)
                .build());
    network.init();
    return network;
  }

  static DenseLayer dense(int inputs, int outputs, Activation activation) {
    return new DenseLayer.Builder().nIn(inputs).nOut(outputs).activation(activation).build();
  }

  static OutputLayer output(int inputs, int outputs, Activation activation) {
    return new OutputLayer.Builder(LossFunction.MSE)
        .nIn(inputs)
        .nOut(outputs)
        .activation(activation)
        .build();
  }

  /** The policy at a random point within its bounds. */
  static Policy randomized(Policy policy, Random random) {
    return policy.withParameters(
        policy.tuned().stream()
            .mapToDouble(p -> random.nextDouble(p.lower(), p.upper()))
            .toArray());
  }
}

package org.covertune.policy;

import java.util.List;
import java.util.StringJoiner;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.DensePolicy.Layer;

/** The {@code configuration.json} of a chain of dense layers, as DL4J's own builder prints it. */
final class Dl4jConfiguration {
  private static final String NETWORK =
      """
      {
        "backpropType" : "Standard",
        "cacheMode" : "NONE",
        "confs" : [ %s ],
        "dataType" : "DOUBLE",
        "epochCount" : 0,
        "inferenceWorkspaceMode" : "ENABLED",
        "inputPreProcessors" : { },
        "iterationCount" : 0,
        "tbpttBackLength" : 20,
        "tbpttFwdLength" : 20,
        "trainingWorkspaceMode" : "ENABLED",
        "validateOutputLayerConfig" : true
      }\
      """;

  private static final String LAYER =
      """
      {
          "cacheMode" : "NONE",
          "dataType" : "DOUBLE",
          "epochCount" : 0,
          "iterationCount" : 0,
          "layer" : {
            "@class" : "org.deeplearning4j.nn.conf.layers.%s",
            "activationFn" : {
              "@class" : "org.nd4j.linalg.activations.impl.Activation%s"
            },
            "biasInit" : 0.0,
            "biasUpdater" : null,
            "constraints" : null,
            "gainInit" : 1.0,
            "gradientNormalization" : "None",
            "gradientNormalizationThreshold" : 1.0,
            "hasBias" : true,%s
            "idropout" : null,
            "iupdater" : {
              "@class" : "org.nd4j.linalg.learning.config.Sgd",
              "learningRate" : 0.001
            },
            "layerName" : "%s",%s
            "nin" : %s,
            "nout" : %s,
            "regularization" : [ ],
            "regularizationBias" : [ ],
            "timeDistributedFormat" : null,
            "weightInitFn" : {
              "@class" : "org.deeplearning4j.nn.weights.WeightInitXavier"
            },
            "weightNoise" : null
          },
          "maxNumLineSearchIterations" : 5,
          "miniBatch" : true,
          "minimize" : true,
          "optimizationAlgo" : "STOCHASTIC_GRADIENT_DESCENT",
          "seed" : 0,
          "stepFunction" : null,
          "variables" : [ ]
        }\
      """;

  private static final String NO_LAYER_NORM = "\n      \"hasLayerNorm\" : false,";

  private static final String LOSS =
      """

            "lossFn" : {
              "@class" : "org.nd4j.linalg.lossfunctions.impl.LossMSE"
            },\
      """;

  private Dl4jConfiguration() {}

  /** The last layer is an output layer, so that DL4J can go on fitting the network. */
  static String of(List<Layer> layers, List<String> names) {
    StringJoiner all = new StringJoiner(", ");
    for (int l = 0; l < layers.size(); l++) {
      all.add(layer(layers.get(l), names.get(l), l == layers.size() - 1));
    }
    return NETWORK.formatted(all);
  }

  static String layer(Layer layer, String name, boolean isLast) {
    return LAYER.formatted(
        isLast ? "OutputLayer" : "DenseLayer",
        className(layer.activation()),
        isLast ? "" : NO_LAYER_NORM,
        name,
        isLast ? LOSS : "",
        layer.inputs(),
        layer.outputs());
  }

  static String className(Activation activation) {
    return switch (activation) {
      case IDENTITY -> "Identity";
      case TANH -> "TanH";
      case RELU -> "ReLU";
      case SIGMOID -> "Sigmoid";
      case SOFTMAX -> "Softmax";
    };
  }
}

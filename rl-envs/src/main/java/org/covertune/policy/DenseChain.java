package org.covertune.policy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.covertune.env.DensePolicy.Activation;
import org.deeplearning4j.nn.conf.ComputationGraphConfiguration;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.graph.LayerVertex;
import org.deeplearning4j.nn.conf.layers.ActivationLayer;
import org.deeplearning4j.nn.conf.layers.BaseLayer;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.DropoutLayer;
import org.deeplearning4j.nn.conf.layers.FeedForwardLayer;
import org.deeplearning4j.nn.conf.layers.Layer;
import org.deeplearning4j.nn.conf.layers.LossLayer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.activations.IActivation;

/**
 * A DL4J model as dense layers, or what prevents that.
 *
 * @param layers empty if there is an obstacle
 */
record DenseChain(List<DenseShape> layers, @Nullable String obstacle) {
  static DenseChain of(Dl4jModel model) {
    List<org.deeplearning4j.nn.api.Layer> chain = model.layers();
    if (model.model() instanceof ComputationGraph graph) {
      chain = chain(graph);
      if (chain.isEmpty()) {
        return blockedBy("a graph that is not one chain of layers");
      }
    } else if (!((MultiLayerNetwork) model.model())
        .getLayerWiseConfigurations()
        .getInputPreProcessors()
        .isEmpty()) {
      return blockedBy("an input preprocessor");
    }
    return ofLayers(chain);
  }

  private static DenseChain ofLayers(List<org.deeplearning4j.nn.api.Layer> chain) {
    List<DenseShape> shapes = new ArrayList<>();
    for (org.deeplearning4j.nn.api.Layer live : chain) {
      Layer layer = Dl4jModel.unfrozen(live).conf().getLayer();
      if (!append(layer, shapes)) {
        return blockedBy(describe(layer));
      }
    }
    return new DenseChain(shapes, null);
  }

  /**
   * Names a layer or a vertex of a model that has an obstacle. The obstacle's own words, which may
   * name none, are part of a stored policy's identity.
   */
  static String culprit(Dl4jModel model) {
    String ofLayer = ofLayers(model.layers()).obstacle;
    if (ofLayer != null) {
      return ofLayer;
    } else if (model.model() instanceof ComputationGraph graph) {
      return graph.getConfiguration().getVertices().entrySet().stream()
          .filter(
              each ->
                  !(each.getValue() instanceof LayerVertex layer
                      && layer.getPreProcessor() == null))
          .map(
              each ->
                  each.getValue() instanceof LayerVertex
                      ? preprocessor(each.getKey())
                      : "the vertex '%s' (%s)"
                          .formatted(each.getKey(), each.getValue().getClass().getSimpleName()))
          .findFirst()
          .orElse("layers that do not lead to its output");
    }
    MultiLayerConfiguration network =
        ((MultiLayerNetwork) model.model()).getLayerWiseConfigurations();
    int first = Collections.min(network.getInputPreProcessors().keySet());
    return preprocessor(network.getConf(first).getLayer().getLayerName());
  }

  private static String preprocessor(String layer) {
    return "an input preprocessor before the layer '" + layer + "'";
  }

  private static String describe(Layer layer) {
    String activation = layer instanceof BaseLayer base ? " with " + base.getActivationFn() : "";
    return "the layer '%s' (%s%s)"
        .formatted(layer.getLayerName(), layer.getClass().getSimpleName(), activation);
  }

  private static DenseChain blockedBy(String obstacle) {
    return new DenseChain(List.of(), obstacle);
  }

  /** The layers from input to output, or none unless they are the whole graph. */
  private static List<org.deeplearning4j.nn.api.Layer> chain(ComputationGraph graph) {
    ComputationGraphConfiguration configuration = graph.getConfiguration();
    List<org.deeplearning4j.nn.api.Layer> chain = new ArrayList<>();
    String name = configuration.getNetworkOutputs().get(0);
    while (!configuration.getNetworkInputs().contains(name)) {
      List<String> inputs = configuration.getVertexInputs().getOrDefault(name, List.of());
      if (!(configuration.getVertices().get(name) instanceof LayerVertex vertex)
          || vertex.getPreProcessor() != null
          || inputs.size() != 1) {
        return List.of();
      }
      chain.add(0, graph.getLayer(name));
      name = inputs.get(0);
    }
    return chain.size() == configuration.getVertices().size() ? chain : List.of();
  }

  /** Classes are compared exactly, since a subclass may compute something else. */
  private static boolean append(Layer layer, List<DenseShape> shapes) {
    Class<?> type = layer.getClass();
    if (type == DenseLayer.class) {
      DenseLayer dense = (DenseLayer) layer;
      return !dense.hasLayerNorm() && appendDense(dense, dense.hasBias(), shapes);
    }
    if (type == OutputLayer.class) {
      OutputLayer output = (OutputLayer) layer;
      return appendDense(output, output.hasBias(), shapes);
    }
    if (type == ActivationLayer.class) {
      return appendActivation(((ActivationLayer) layer).getActivationFn(), shapes);
    }
    if (type == LossLayer.class) {
      return appendActivation(((LossLayer) layer).getActivationFn(), shapes);
    }
    return type == DropoutLayer.class;
  }

  private static boolean appendDense(
      FeedForwardLayer layer, boolean bias, List<DenseShape> shapes) {
    shapes.add(
        new DenseShape((int) layer.getNIn(), (int) layer.getNOut(), bias, Activation.IDENTITY));
    return appendActivation(layer.getActivationFn(), shapes);
  }

  private static boolean appendActivation(IActivation function, List<DenseShape> shapes) {
    Activation activation =
        Arrays.stream(Activation.values())
            .filter(
                ours ->
                    org.nd4j.linalg.activations.Activation.valueOf(ours.name())
                        .getActivationFunction()
                        .equals(function))
            .findFirst()
            .orElse(null);
    if (activation == Activation.IDENTITY) {
      return true;
    }
    int last = shapes.size() - 1;
    if (activation == null || last < 0 || shapes.get(last).activation() != Activation.IDENTITY) {
      return false;
    }
    DenseShape shape = shapes.get(last);
    shapes.set(last, new DenseShape(shape.inputs(), shape.outputs(), shape.bias(), activation));
    return true;
  }
}

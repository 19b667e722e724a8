package org.covertune.policy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.layers.normalization.BatchNormalization;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Finds the weights of the chosen layers of a user's model, and gives them bounds. */
final class LayerChoice {
  /** A weight may move by this many times the size of its layer's weights, and by at least 1. */
  private static final double REACH = 3;

  private LayerChoice() {}

  /** Overwrites the model's weights. */
  static List<Parameter> parameters(
      String name, Dl4jModel model, double[] weights, List<String> chosen) {
    // Each layer's arrays are views of the flat weights, so numbering these reveals their places.
    model.start(IntStream.range(0, weights.length).asDoubleStream().toArray());
    List<Layer> layers = model.layers();
    List<Layer> tuned =
        chosen.isEmpty()
            ? layers.stream().filter(layer -> !Dl4jModel.isFrozen(layer)).toList()
            : chosen.stream()
                .mapToInt(choice -> find(choice, layers))
                .distinct()
                .mapToObj(layers::get)
                .toList();
    long count =
        tuned.stream()
            .flatMap(layer -> trainable(layer).values().stream())
            .mapToLong(INDArray::length)
            .sum();
    Policies.requireTunable(name, count, "Choose the layers to tune from: " + describe(layers));
    return tuned.stream()
        .flatMap(layer -> parameters(layer, weights).stream())
        .sorted(Comparator.comparingInt(Parameter::index))
        .toList();
  }

  private static List<Parameter> parameters(Layer layer, double[] weights) {
    double meanSquare =
        trainable(layer).values().stream()
            .flatMapToDouble(array -> Arrays.stream(Dl4jModel.flat(array)))
            .map(index -> weights[(int) index] * weights[(int) index])
            .average()
            .orElse(0);
    double radius = Math.max(1, REACH * Math.sqrt(meanSquare));
    List<Parameter> parameters = new ArrayList<>();
    trainable(layer)
        .forEach(
            (key, array) -> {
              double[] indices = Dl4jModel.flat(array);
              boolean matrix = array.rank() == 2 && !key.equals("b");
              for (int i = 0; i < indices.length; i++) {
                int index = (int) indices[i];
                String place =
                    matrix ? i / array.size(1) + "," + i % array.size(1) : String.valueOf(i);
                String name = nameOf(layer) + "." + key + "[" + place + "]";
                parameters.add(
                    new Parameter(name, index, weights[index] - radius, weights[index] + radius));
              }
            });
    return parameters;
  }

  /** Leaves out running statistics, such as a batch normalization's mean and variance. */
  private static Map<String, INDArray> trainable(Layer layer) {
    Layer inner = Dl4jModel.unfrozen(layer);
    Map<String, INDArray> table = new LinkedHashMap<>();
    if (inner.numParams() > 0) {
      table.putAll(inner.paramTable());
    }
    if (inner instanceof BatchNormalization) {
      table.keySet().retainAll(List.of("gamma", "beta"));
    }
    return table;
  }

  private static int find(String choice, List<Layer> layers) {
    int index = layers.stream().map(LayerChoice::nameOf).toList().indexOf(choice);
    if (index < 0 && choice.matches("\\d{1,9}")) {
      index = Integer.parseInt(choice);
    }
    if (index < 0 || index >= layers.size()) {
      throw new IllegalArgumentException(
          "The network has no layer '" + choice + "'. Its layers are: " + describe(layers));
    }
    return index;
  }

  private static String nameOf(Layer layer) {
    return layer.conf().getLayer().getLayerName();
  }

  private static String describe(List<Layer> layers) {
    return String.join(
        ", ",
        layers.stream()
            .map(layer -> nameOf(layer) + " (" + layer.numParams() + " weights)")
            .toList());
  }
}

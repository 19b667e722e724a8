package org.covertune.policy;

import java.util.Arrays;
import java.util.List;
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.api.Model;
import org.deeplearning4j.nn.conf.ComputationGraphConfiguration;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.layers.FrozenLayer;
import org.deeplearning4j.nn.layers.FrozenLayerWithBackprop;
import org.deeplearning4j.nn.layers.wrapper.BaseWrapperLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** A live DL4J network or graph in double precision. Not thread-safe. */
final class Dl4jModel implements ForwardPass {
  private final Model model;
  private final @Nullable Recurrence recurrence;

  Dl4jModel(String configuration, boolean graph, double[] weights) {
    if (graph) {
      ComputationGraphConfiguration parsed = ComputationGraphConfiguration.fromJson(configuration);
      parsed.setDataType(DataType.DOUBLE);
      ComputationGraph created = new ComputationGraph(parsed);
      created.init(row(weights), false);
      model = created;
    } else {
      MultiLayerConfiguration parsed = MultiLayerConfiguration.fromJson(configuration);
      parsed.setDataType(DataType.DOUBLE);
      MultiLayerNetwork created = new MultiLayerNetwork(parsed);
      created.init(row(weights), false);
      model = created;
    }
    recurrence = Recurrence.of(model, layers(), UsersConfiguration.hasTimeFirst(configuration));
  }

  static ForwardPass pass(Network.Source source, double[] weights) {
    return new Dl4jModel(source.configuration(), source.graph(), weights);
  }

  /** Whether the model's output has an axis for the time. */
  static boolean givesSequence(Network.Source source, double[] weights, int inputs) {
    Boolean known = source.givesSequence().get();
    if (known == null) {
      Dl4jModel model = new Dl4jModel(source.configuration(), source.graph(), weights);
      known = model.output(row(new double[inputs])).rank() == 3;
      source.givesSequence().set(known);
    }
    return known;
  }

  /** Names the first part of the model that is not dense. */
  static String obstacle(Network.Source source, double[] weights) {
    return DenseChain.culprit(new Dl4jModel(source.configuration(), source.graph(), weights));
  }

  static INDArray row(double[] values) {
    return Nd4j.createFromArray(values).reshape(1, values.length);
  }

  static double[] flat(INDArray array) {
    return array.castTo(DataType.DOUBLE).dup('c').data().asDouble();
  }

  static boolean isFrozen(Layer layer) {
    return layer instanceof FrozenLayer || layer instanceof FrozenLayerWithBackprop;
  }

  static Layer unfrozen(Layer layer) {
    return isFrozen(layer) ? ((BaseWrapperLayer) layer).getUnderlying() : layer;
  }

  Model model() {
    return model;
  }

  List<Layer> layers() {
    return Arrays.asList(
        model instanceof ComputationGraph graph
            ? graph.getLayers()
            : ((MultiLayerNetwork) model).getLayers());
  }

  String configuration() {
    return model instanceof ComputationGraph graph
        ? graph.getConfiguration().toJson()
        : ((MultiLayerNetwork) model).getLayerWiseConfigurations().toJson();
  }

  @Override
  public void start(double[] weights) {
    model.params().assign(row(weights).reshape(model.params().shape()));
    if (recurrence != null) {
      recurrence.forget();
    }
  }

  @Override
  public double[] apply(double[] input) {
    return flat(output(row(input)));
  }

  private INDArray output(INDArray row) {
    if (recurrence != null) {
      return recurrence.step(row);
    }
    return model instanceof ComputationGraph graph
        ? graph.outputSingle(row)
        : ((MultiLayerNetwork) model).output(row);
  }
}

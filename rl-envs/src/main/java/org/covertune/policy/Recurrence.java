package org.covertune.policy;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.api.Model;
import org.deeplearning4j.nn.api.layers.RecurrentLayer;
import org.deeplearning4j.nn.conf.InputPreProcessor;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.graph.vertex.GraphVertex;
import org.deeplearning4j.nn.graph.vertex.VertexIndices;
import org.deeplearning4j.nn.graph.vertex.impl.LayerVertex;
import org.deeplearning4j.nn.layers.recurrent.BidirectionalLayer;
import org.deeplearning4j.nn.layers.recurrent.GravesBidirectionalLSTM;
import org.deeplearning4j.nn.layers.recurrent.LastTimeStepLayer;
import org.deeplearning4j.nn.layers.recurrent.SimpleRnn;
import org.deeplearning4j.nn.layers.wrapper.BaseWrapperLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.workspace.LayerWorkspaceMgr;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Steps a recurrent model layer by layer, so that each output is the last one that the model would
 * give for the whole episode so far. DL4J's own {@code rnnTimeStep} looks through one wrapper at
 * most, skips the work of {@code LastTimeStep}, and in a graph never clears a wrapped layer's
 * state.
 */
final class Recurrence {
  private final Model model;
  private final List<RecurrentLayer> recurrent;
  private final boolean hasTimeFirst;
  private final LayerWorkspaceMgr memory = LayerWorkspaceMgr.noWorkspaces();

  /** Of one step's input, once that is known. */
  private long @Nullable [] shape;

  private Recurrence(Model model, List<RecurrentLayer> recurrent, boolean hasTimeFirst) {
    this.hasTimeFirst = hasTimeFirst;
    this.model = model;
    this.recurrent = recurrent;
  }

  /** Returns null for a model without state. */
  static @Nullable Recurrence of(Model model, List<Layer> layers, boolean hasTimeFirst) {
    List<RecurrentLayer> recurrent =
        layers.stream()
            .flatMap(Recurrence::unwrapped)
            .filter(RecurrentLayer.class::isInstance)
            .map(RecurrentLayer.class::cast)
            .toList();
    return recurrent.isEmpty() ? null : new Recurrence(model, recurrent, hasTimeFirst);
  }

  /** The layer, and then each one that it wraps. */
  private static Stream<Layer> unwrapped(Layer layer) {
    return Stream.iterate(
        layer,
        Objects::nonNull,
        each -> each instanceof BaseWrapperLayer wrapper ? wrapper.getUnderlying() : null);
  }

  void forget() {
    recurrent.forEach(RecurrentLayer::rnnClearPreviousState);
  }

  INDArray step(INDArray row) {
    if (shape == null) {
      shape = inputShape(row);
    }
    return run(row.reshape(shape));
  }

  /** A configuration does not say whether its input is a sequence or a row, so both are tried. */
  private long[] inputShape(INDArray row) {
    for (RecurrentLayer layer : recurrent) {
      if (layer instanceof BidirectionalLayer || layer instanceof GravesBidirectionalLSTM) {
        throw new IllegalArgumentException(
            "its layer '%s' is bidirectional, and would need the steps that are yet to come"
                .formatted(layer.conf().getLayer().getLayerName()));
      }
    }
    long size = row.length();
    RuntimeException first = null;
    long[] sequence = hasTimeFirst ? new long[] {1, 1, size} : new long[] {1, size, 1};
    for (long[] layout : List.of(sequence, row.shape())) {
      try {
        run(row.reshape(layout));
        return layout;
      } catch (RuntimeException e) {
        first = first == null ? e : first;
      } finally {
        forget();
      }
    }
    throw Objects.requireNonNull(first);
  }

  private INDArray run(INDArray input) {
    return model instanceof ComputationGraph graph
        ? run(graph, input)
        : run((MultiLayerNetwork) model, input);
  }

  private INDArray run(MultiLayerNetwork network, INDArray input) {
    INDArray values = input;
    for (int l = 0; l < network.getnLayers(); l++) {
      values =
          run(
              network.getLayerWiseConfigurations().getInputPreProcess(l),
              network.getLayer(l),
              values);
    }
    return values;
  }

  private INDArray run(ComputationGraph graph, INDArray input) {
    graph.setInputs(input);
    Map<Integer, INDArray> values = new HashMap<>();
    for (int index : graph.topologicalSortOrder()) {
      GraphVertex vertex = graph.getVertices()[index];
      if (vertex.isInputVertex()) {
        values.put(index, input);
        continue;
      }
      INDArray[] inputs =
          Stream.of(vertex.getInputVertices())
              .map(VertexIndices::getVertexIndex)
              .map(values::get)
              .toArray(INDArray[]::new);
      if (vertex instanceof LayerVertex layer) {
        values.put(index, run(layer.getLayerPreProcessor(), layer.getLayer(), inputs[0]));
      } else {
        vertex.setInputs(inputs);
        values.put(index, vertex.doForward(false, memory));
      }
    }
    GraphVertex output = graph.getVertex(graph.getConfiguration().getNetworkOutputs().get(0));
    return Objects.requireNonNull(values.get(output.getVertexIndex()));
  }

  private INDArray run(@Nullable InputPreProcessor before, Layer layer, INDArray given) {
    INDArray input = before == null ? given : before.preProcess(given, 1, memory);
    List<Layer> nested = unwrapped(layer).toList();
    if (!(nested.get(nested.size() - 1) instanceof RecurrentLayer inner)) {
      return layer.activate(input, false, memory);
    }
    INDArray output = inner.rnnTimeStep(input, memory);
    INDArray row = output.dup('c').reshape(1, output.length());
    if (inner instanceof SimpleRnn) {
      // In Keras's layout it would keep only its last unit.
      inner.rnnSetPreviousState(
          new HashMap<>(Map.of(SimpleRnn.STATE_KEY_PREV_ACTIVATION, row.dup())));
    }
    return nested.stream().anyMatch(LastTimeStepLayer.class::isInstance) ? row : output;
  }
}

package org.covertune.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.nd4j.linalg.activations.Activation.IDENTITY;
import static org.nd4j.linalg.activations.Activation.TANH;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.covertune.env.Box;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.RNNFormat;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.LSTM;
import org.deeplearning4j.nn.conf.layers.Layer;
import org.deeplearning4j.nn.conf.layers.RnnOutputLayer;
import org.deeplearning4j.nn.conf.layers.misc.FrozenLayer;
import org.deeplearning4j.nn.conf.layers.recurrent.Bidirectional;
import org.deeplearning4j.nn.conf.layers.recurrent.LastTimeStep;
import org.deeplearning4j.nn.conf.layers.recurrent.SimpleRnn;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.util.ModelSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.lossfunctions.LossFunctions.LossFunction;

/** An actor gives at each step what DL4J gives last for the whole episode so far. */
class RecurrenceTest {
  private static final double BOUND = 0.2;

  @TempDir Path folder;

  record Design(
      boolean isGraph, RNNFormat format, boolean isLstm, boolean isLastStep, boolean isFrozen) {
    Layer[] layers() {
      Layer layer =
          isLstm
              ? new LSTM.Builder().nIn(3).nOut(4).activation(TANH).dataFormat(format).build()
              : new SimpleRnn.Builder().nIn(3).nOut(4).activation(TANH).dataFormat(format).build();
      layer = isLastStep ? new LastTimeStep(layer) : layer;
      return new Layer[] {
        isFrozen ? new FrozenLayer(layer) : layer,
        isLastStep
            ? Networks.output(4, 2, IDENTITY)
            : new RnnOutputLayer.Builder(LossFunction.MSE)
                .nIn(4)
                .nOut(2)
                .activation(IDENTITY)
                .dataFormat(format)
                .build()
      };
    }

    double[] last(UnaryOperator<INDArray> model, List<double[]> episode) {
      INDArray steps = Nd4j.createFromArray(new double[][][] {episode.toArray(double[][]::new)});
      boolean isTimeLast = format == RNNFormat.NCW;
      INDArray output = model.apply(isTimeLast ? steps.permute(0, 2, 1).dup() : steps);
      double[] all =
          Dl4jModel.flat(isTimeLast && output.rank() == 3 ? output.permute(0, 2, 1) : output);
      return Arrays.copyOfRange(all, all.length - 2, all.length);
    }
  }

  static Stream<Design> designs() {
    return Stream.iterate(0, bits -> bits < 32, bits -> bits + 1)
        .map(
            b ->
                new Design(
                    b % 2 == 0,
                    b / 2 % 2 == 0 ? RNNFormat.NCW : RNNFormat.NWC,
                    b / 4 % 2 == 0,
                    b / 8 % 2 == 0,
                    b / 16 == 0));
  }

  @ParameterizedTest
  @MethodSource("designs")
  void eachDesignRemembersOneEpisodeAndItsFileClips(Design design) throws IOException {
    Layer[] layers = design.layers();
    NeuralNetConfiguration.Builder builder =
        new NeuralNetConfiguration.Builder().seed(1).dataType(DataType.DOUBLE);
    PolicySpec spec;
    UnaryOperator<INDArray> users;
    if (design.isGraph) {
      ComputationGraph graph =
          new ComputationGraph(
              builder
                  .graphBuilder()
                  .addInputs("in")
                  .addLayer("memory", layers[0], "in")
                  .addLayer("out", layers[1], "memory")
                  .setOutputs("out")
                  .build());
      graph.init();
      spec = Policies.of(graph);
      users = graph::outputSingle;
    } else {
      MultiLayerNetwork network =
          new MultiLayerNetwork(
              builder.list(layers).setInputType(InputType.recurrent(3, design.format)).build());
      network.init();
      spec = Policies.of(network);
      users = network::output;
    }
    Path file = folder.resolve("policy.zip");
    spec.create(Box.unbounded(3), Box.of(-BOUND, BOUND, 2)).save(file);
    UnaryOperator<INDArray> saved =
        design.isGraph
            ? ModelSerializer.restoreComputationGraph(file.toFile())::outputSingle
            : ModelSerializer.restoreMultiLayerNetwork(file.toFile())::output;
    Actor actor = Policy.load(file).actor();
    Random random = new Random(1);
    for (int episode = 0; episode < 2; episode++) {
      actor.reset();
      List<double[]> seen = new ArrayList<>();
      for (int step = 0; step < 4; step++) {
        seen.add(random.doubles(3, -1, 1).toArray());
        double[] expected =
            Arrays.stream(design.last(users, seen))
                .map(x -> Math.max(-BOUND, Math.min(BOUND, x)))
                .toArray();
        assertThat(actor.act(seen.get(step))).containsExactly(expected, within(1e-12));
        assertThat(design.last(saved, seen)).containsExactly(expected, within(1e-12));
      }
    }
  }

  @Test
  void aBidirectionalLayerIsRefusedWithTheReason() {
    Layer[] layers = new Design(false, RNNFormat.NCW, true, false, false).layers();
    MultiLayerNetwork network =
        Networks.of(new Bidirectional(Bidirectional.Mode.ADD, layers[0]), layers[1]);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Policies.of(network).create(Box.unbounded(3), Box.unbounded(2)))
        .withMessageContaining("bidirectional");
  }
}

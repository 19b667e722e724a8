package org.covertune.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.covertune.policy.Networks.dense;
import static org.covertune.policy.Networks.output;
import static org.nd4j.linalg.activations.Activation.IDENTITY;
import static org.nd4j.linalg.activations.Activation.TANH;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.covertune.env.Box;
import org.deeplearning4j.nn.conf.ComputationGraphConfiguration.GraphBuilder;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.ActivationLayer;
import org.deeplearning4j.nn.conf.layers.BatchNormalization;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.DropoutLayer;
import org.deeplearning4j.nn.conf.layers.LSTM;
import org.deeplearning4j.nn.conf.layers.RnnOutputLayer;
import org.deeplearning4j.nn.conf.layers.misc.FrozenLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.util.ModelSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.activations.impl.ActivationReLU;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.dataset.api.preprocessor.DataNormalization;
import org.nd4j.linalg.dataset.api.preprocessor.NormalizerMinMaxScaler;
import org.nd4j.linalg.dataset.api.preprocessor.NormalizerStandardize;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.lossfunctions.LossFunctions.LossFunction;

class Dl4jImportTest {
  @TempDir Path folder;
  private final Random random = new Random(1);

  private static Policy create(PolicySpec spec) {
    return spec.create(Box.unbounded(3), Box.unbounded(2));
  }

  private void assertActsAs(Policy policy, UnaryOperator<INDArray> dl4j, double tolerance) {
    Actor actor = policy.actor();
    for (int i = 0; i < 20; i++) {
      double[] observation = random.doubles(3, -2, 2).toArray();
      assertThat(actor.act(observation))
          .containsExactly(
              Dl4jModel.flat(dl4j.apply(Dl4jModel.row(observation))), within(tolerance));
    }
  }

  /** Checks the start against the user's network, and other parameters against the saved file. */
  private Policy checked(MultiLayerNetwork network, String... layers) throws IOException {
    Policy policy = create(Policies.of(network, layers));
    assertActsAs(policy, network.convertDataType(DataType.DOUBLE)::output, 1e-12);
    Path file = folder.resolve("policy.zip");
    Networks.randomized(policy, random).save(file);
    assertActsAs(
        Policy.load(file), ModelSerializer.restoreMultiLayerNetwork(file.toFile())::output, 1e-12);
    return policy;
  }

  @ParameterizedTest
  @CsvSource({
    "IDENTITY,true",
    "TANH,true",
    "RELU,true",
    "SIGMOID,true",
    "SOFTMAX,true",
    "ELU,false"
  })
  void everyActivationEqualsDl4j(Activation activation, boolean inArrays) throws IOException {
    Policy policy = checked(Networks.of(dense(3, 5, activation), output(5, 2, activation)));
    assertThat(policy.dense().isPresent()).isEqualTo(inArrays);
    assertThat(policy.speedNote().isEmpty()).isEqualTo(inArrays);
  }

  @Test
  void dropoutActivationLayersAndMissingBiasesStayInArrays() throws IOException {
    MultiLayerNetwork network =
        Networks.of(
            new DenseLayer.Builder().nIn(3).nOut(4).hasBias(false).activation(IDENTITY).build(),
            new ActivationLayer(TANH),
            new DropoutLayer.Builder(0.5).nIn(4).nOut(4).build(),
            output(4, 2, IDENTITY));
    assertThat(checked(network).dense()).isPresent();
  }

  @Test
  void aCappedReluIsNotTakenForAPlainOne() throws IOException {
    DenseLayer capped =
        new DenseLayer.Builder()
            .nIn(3)
            .nOut(4)
            .activation(new ActivationReLU(0.1, null, null))
            .build();
    assertThat(checked(Networks.of(capped, output(4, 2, IDENTITY))).dense()).isEmpty();
  }

  @Test
  void batchNormalizationRunsInDl4jAndKeepsItsStatistics() throws IOException {
    Policy policy =
        checked(
            Networks.of(
                dense(3, 4, TANH),
                new BatchNormalization.Builder().nIn(4).nOut(4).build(),
                output(4, 2, IDENTITY)),
            "1");
    assertThat(policy.speedNote().orElseThrow()).contains("BatchNormalization", "slower");
    assertThat(policy.tuned())
        .hasSize(8)
        .allMatch(parameter -> parameter.name().matches(".*(gamma|beta).*"));
  }

  @Test
  void aRecurrentNetworkRemembersWithinAnEpisodeOnly() {
    MultiLayerNetwork network =
        Networks.of(
            new LSTM.Builder().nIn(3).nOut(4).activation(TANH).build(),
            new RnnOutputLayer.Builder(LossFunction.MSE)
                .nIn(4)
                .nOut(2)
                .activation(IDENTITY)
                .build());
    Policy policy = create(Policies.of(network));
    assertActsAs(policy, network.convertDataType(DataType.DOUBLE)::rnnTimeStep, 1e-12);
    Actor actor = policy.actor();
    double[] observation = {1, 1, 1};
    double first = actor.act(observation)[0];
    assertThat(actor.act(observation)[0]).isNotEqualTo(first);
    actor.reset();
    assertThat(actor.act(observation)[0]).isEqualTo(first);
  }

  @Test
  void onlyChosenLayersChangeAndNamesSayWhichWeight() throws IOException {
    MultiLayerNetwork network = Networks.of(dense(3, 4, TANH), output(4, 2, IDENTITY));
    Policy policy = checked(network, "layer1");
    assertThat(policy.tuned()).hasSize(10);
    int place = policy.tuned().stream().map(Parameter::name).toList().indexOf("layer1.W[2,1]");
    assertThat(policy.parameters()[place]).isEqualTo(network.getParam("1_W").getDouble(2, 1));
    assertThat(Networks.randomized(policy, random).dense().orElseThrow().layers().get(0).weights())
        .containsExactly(policy.dense().orElseThrow().layers().get(0).weights());
  }

  @Test
  void frozenLayersStayFrozen() throws IOException {
    Policy policy =
        checked(Networks.of(new FrozenLayer(dense(3, 4, TANH)), output(4, 2, IDENTITY)));
    assertThat(policy.tuned()).hasSize(10);
    assertThat(policy.dense()).isPresent();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void graphsEqualDl4j(boolean skipConnection) throws IOException {
    // The layers are declared out of order, which must not matter.
    GraphBuilder builder =
        new NeuralNetConfiguration.Builder().seed(1).graphBuilder().addInputs("in");
    if (skipConnection) {
      builder.addLayer("out", output(7, 2, IDENTITY), "hidden", "in");
    } else {
      builder.addLayer("out", output(4, 2, IDENTITY), "hidden");
    }
    ComputationGraph graph =
        new ComputationGraph(
            builder.addLayer("hidden", dense(3, 4, TANH), "in").setOutputs("out").build());
    graph.init();
    Path file = folder.resolve("graph.zip");
    ModelSerializer.writeModel(graph, file.toFile(), true);
    Policy policy = create(Policies.load(file, "hidden"));
    assertThat(policy.tuned()).hasSize(16);
    assertThat(policy.dense().isEmpty()).isEqualTo(skipConnection);
    assertThat(policy.identity()).isEqualTo(create(Policies.of(graph, "hidden")).identity());
    assertActsAs(policy, graph.convertDataType(DataType.DOUBLE)::outputSingle, 1e-12);
    Networks.randomized(policy, random).save(file);
    assertActsAs(
        Policy.load(file),
        ModelSerializer.restoreComputationGraph(file.toFile())::outputSingle,
        1e-12);
  }

  @ParameterizedTest
  @CsvSource({"true,true", "true,false", "false,true", "false,false"})
  void aNormalizerIsAppliedAndSaved(boolean standardize, boolean labels) throws IOException {
    MultiLayerNetwork network = Networks.of(output(3, 2, TANH));
    DataNormalization normalizer =
        standardize ? new NormalizerStandardize() : new NormalizerMinMaxScaler();
    normalizer.fitLabel(labels);
    normalizer.fit(new DataSet(Nd4j.rand(10, 3).mul(4), Nd4j.rand(10, 2).add(3)));
    Path file = folder.resolve("model.zip");
    ModelSerializer.writeModel(network, file.toFile(), false);
    ModelSerializer.addNormalizerToModel(file.toFile(), normalizer);
    create(Policies.load(file)).save(file);
    DataNormalization saved = ModelSerializer.restoreNormalizerFromFile(file.toFile());
    UnaryOperator<INDArray> users =
        observation -> {
          INDArray input = observation.castTo(DataType.FLOAT);
          saved.transform(input);
          INDArray action = network.output(input);
          saved.revertLabels(action);
          return action;
        };
    assertActsAs(Policy.load(file), users, 1e-5);
  }

  @Test
  void networksThatDoNotFitAreExplained() {
    MultiLayerNetwork network = Networks.of(dense(3, 4, TANH), output(4, 2, IDENTITY));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Policies.of(network, "head"))
        .withMessageContaining("layer0 (16 weights), layer1 (10 weights)");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Policies.of(network).create(Box.unbounded(5), Box.unbounded(2)))
        .withMessageContaining("3 inputs");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Policies.of(network).create(Box.unbounded(3), Box.unbounded(1)))
        .withMessageContaining("2 outputs");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Policies.of(Networks.of(dense(3, 6_000, TANH), output(6_000, 2, TANH))))
        .withMessageContaining("Choose the layers");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Policies.of(new MultiLayerNetwork(network.getLayerWiseConfigurations())))
        .withMessageContaining("init()");
  }
}

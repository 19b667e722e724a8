package org.covertune.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import org.covertune.env.DensePolicy.Scaling;
import org.covertune.env.Space;
import org.covertune.env.action.ActionKinds;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.factory.Nd4j;

/** A user's DL4J model, copied, until the environment's spaces make it a policy. */
final class Dl4jImport implements PolicySpec {
  private final String name;
  private final Network.Source source;
  private final List<DenseShape> layers;
  private final List<Parameter> tuned;
  private final double[] weights;

  private Dl4jImport(
      String name, Dl4jModel model, byte @Nullable [] normalizer, List<String> chosen) {
    if (model.model() instanceof ComputationGraph graph
        && (graph.getNumInputArrays() != 1 || graph.getNumOutputArrays() != 1)) {
      throw new IllegalArgumentException(
          "A policy has one input and one output, but %s has %s and %s"
              .formatted(name, graph.getNumInputArrays(), graph.getNumOutputArrays()));
    }
    this.name = name;
    weights = Dl4jModel.flat(model.model().params());
    if (!Arrays.stream(weights).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException(name + " has weights that are NaN or infinite");
    }
    DenseChain chain = DenseChain.of(model);
    layers = chain.layers();
    source =
        new Network.Source(
            model.configuration(),
            model.model() instanceof ComputationGraph,
            normalizer == null ? null : Base64.getEncoder().encodeToString(normalizer),
            chain.obstacle());
    tuned = LayerChoice.parameters(name, model, weights, chosen);
  }

  static PolicySpec of(MultiLayerNetwork network, List<String> layers) {
    requireWeights(network.isInitCalled() && network.numParams() > 0);
    String configuration = network.getLayerWiseConfigurations().toJson();
    Dl4jModel copy = new Dl4jModel(configuration, false, Dl4jModel.flat(network.params()));
    return new Dl4jImport("MultiLayerNetwork", copy, null, layers);
  }

  static PolicySpec of(ComputationGraph graph, List<String> layers) {
    requireWeights(graph.getLayers() != null && graph.numParams() > 0);
    String configuration = graph.getConfiguration().toJson();
    Dl4jModel copy = new Dl4jModel(configuration, true, Dl4jModel.flat(graph.params()));
    return new Dl4jImport("ComputationGraph", copy, null, layers);
  }

  static PolicySpec of(ModelZip zip, List<String> layers) {
    String name = String.valueOf(zip.file().getFileName());
    byte[] normalizer = zip.has(ModelZip.NORMALIZER) ? zip.get(ModelZip.NORMALIZER) : null;
    return new Dl4jImport(name, model(zip), normalizer, layers);
  }

  /** A saved policy's manifest has the user's model without the layers that clip it. */
  private static Dl4jModel model(ModelZip zip) {
    Policy saved = zip.has(PolicyFile.MANIFEST) ? PolicyFile.read(zip) : null;
    Network.Source own = saved == null ? null : saved.network().source();
    if (saved != null && own != null) {
      return new Dl4jModel(own.configuration(), own.graph(), saved.weights());
    }
    String configuration = new String(zip.get(ModelZip.CONFIGURATION), UTF_8);
    byte[] coefficients = zip.get(ModelZip.COEFFICIENTS);
    try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(coefficients))) {
      boolean graph = new ObjectMapper().readTree(configuration).has("vertices");
      return new Dl4jModel(configuration, graph, Dl4jModel.flat(Nd4j.read(in)));
    } catch (IOException | RuntimeException e) {
      throw zip.unreadable(e);
    }
  }

  private static void requireWeights(boolean present) {
    if (!present) {
      throw new IllegalArgumentException("The network has no weights. Call init() on it first.");
    }
  }

  @Override
  public Policy create(Space observations, Space actions) {
    int inputs = observations.flatSize();
    int outputs = ActionKinds.of(actions).outputs();
    int given = outputsOn(inputs);
    if (given != outputs) {
      throw new IllegalArgumentException(
          "The policy %s has %s outputs, but the actions %s need %s"
              .formatted(name, given, actions, outputs));
    }
    Network network =
        new Network(Scaling.identity(inputs), layers, Scaling.identity(outputs), source);
    if (source.normalizer() != null) {
      network = Normalizers.applied(name, Base64.getDecoder().decode(source.normalizer()), network);
    }
    return new Policy(name, network, actions, tuned, weights, true);
  }

  private int outputsOn(int inputs) {
    if (!layers.isEmpty() && layers.get(0).inputs() != inputs) {
      throw new IllegalArgumentException(
          "The policy %s has %s inputs, but the environment has %s observations"
              .formatted(name, layers.get(0).inputs(), inputs));
    }
    try {
      return Dl4jModel.pass(source, weights).apply(new double[inputs]).length;
    } catch (RuntimeException e) {
      throw new IllegalArgumentException(
          "The policy %s cannot take the environment's %s observations as one flat row: %s"
              .formatted(name, inputs, e.getMessage()),
          e);
    }
  }
}

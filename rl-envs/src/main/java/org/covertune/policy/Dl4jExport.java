package org.covertune.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.covertune.env.DensePolicy;
import org.covertune.env.DensePolicy.Layer;
import org.covertune.env.DensePolicy.Scaling;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.lossfunctions.LossFunctions.LossFunction;

/** Turns a policy into the entries of a model zip that DL4J's ModelSerializer restores. */
final class Dl4jExport {
  private Dl4jExport() {}

  static Map<String, byte[]> entries(Policy policy) {
    Network.Source source = policy.network().source();
    if (source == null) {
      return entries(policy.dense().orElseThrow());
    }
    Map<String, byte[]> entries = entries(source.configuration(), policy.weights());
    if (source.normalizer() != null) {
      entries.put(ModelZip.NORMALIZER, Base64.getDecoder().decode(source.normalizer()));
    }
    return entries;
  }

  /** The scalings become layers, so the network alone goes from raw observation to action. */
  private static Map<String, byte[]> entries(DensePolicy policy) {
    List<Layer> layers = new ArrayList<>(policy.layers());
    List<String> names = new ArrayList<>();
    for (int l = 0; l < layers.size(); l++) {
      names.add("layer" + l);
    }
    if (!Scalings.isIdentity(policy.input())) {
      layers.add(0, diagonal(policy.input()));
      names.add(0, "inputScaling");
    }
    if (!Scalings.isIdentity(policy.output())) {
      layers.add(diagonal(policy.output()));
      names.add("outputScaling");
    }
    NeuralNetConfiguration.ListBuilder list =
        new NeuralNetConfiguration.Builder().seed(0).dataType(DataType.DOUBLE).list();
    DoubleStream.Builder weights = DoubleStream.builder();
    for (int l = 0; l < layers.size(); l++) {
      Layer layer = layers.get(l);
      Activation activation = Activation.valueOf(layer.activation().name());
      list.layer(
          (l < layers.size() - 1
                  ? new DenseLayer.Builder()
                  : new OutputLayer.Builder(LossFunction.MSE))
              .nIn(layer.inputs())
              .nOut(layer.outputs())
              .activation(activation)
              .name(names.get(l))
              .build());
      Arrays.stream(layer.weights()).forEach(weights);
      Arrays.stream(layer.bias()).forEach(weights);
    }
    return entries(list.build().toJson(), weights.build().toArray());
  }

  private static Map<String, byte[]> entries(String configuration, double[] weights) {
    ByteArrayOutputStream coefficients = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(coefficients)) {
      Nd4j.write(Dl4jModel.row(weights), out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Map<String, byte[]> entries = new LinkedHashMap<>();
    entries.put(ModelZip.CONFIGURATION, configuration.getBytes(UTF_8));
    entries.put(ModelZip.COEFFICIENTS, coefficients.toByteArray());
    return entries;
  }

  private static Layer diagonal(Scaling scaling) {
    double[] scale = scaling.scale();
    double[] weights = new double[scale.length * scale.length];
    for (int i = 0; i < scale.length; i++) {
      weights[i * scale.length + i] = scale[i];
    }
    return new Layer(weights, scaling.shift(), DensePolicy.Activation.IDENTITY);
  }
}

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

/**
 * Turns a policy into the entries of a model zip that DL4J's ModelSerializer restores. For a dense
 * one it uses no class of DL4J or ND4J, which take seconds to start.
 */
final class Dl4jExport {
  /** The flag by which ND4J's shape says that the numbers are doubles. */
  private static final long DOUBLES = 1 << 14;

  private Dl4jExport() {}

  static Map<String, byte[]> entries(Policy policy) {
    Network.Source source = policy.network().source();
    if (source == null) {
      return ownEntries(policy);
    }
    UsersConfiguration configuration = new UsersConfiguration(source);
    Scaling output = policy.network().output();
    List<Layer> clipping =
        Clipping.layers(
            policy, configuration.lastActivation(), Scaling.identity(output.size()), output);
    Map<String, byte[]> entries =
        entries(
            clipping.isEmpty()
                ? source.configuration()
                : configuration.followedBy(clipping, Clipping.NAMES, givesSequence(policy, source)),
            DoubleStream.concat(Arrays.stream(policy.weights()), weights(clipping)).toArray());
    if (source.normalizer() != null) {
      entries.put(ModelZip.NORMALIZER, Base64.getDecoder().decode(source.normalizer()));
    }
    return entries;
  }

  private static boolean givesSequence(Policy policy, Network.Source source) {
    return !policy.network().isDense()
        && Dl4jModel.givesSequence(source, policy.weights(), policy.network().input().size());
  }

  private static DoubleStream weights(List<Layer> layers) {
    return layers.stream()
        .flatMapToDouble(
            layer ->
                DoubleStream.concat(Arrays.stream(layer.weights()), Arrays.stream(layer.bias())));
  }

  /** The scalings become layers, so the network alone goes from raw observation to action. */
  private static Map<String, byte[]> ownEntries(Policy whole) {
    DensePolicy policy = whole.denseNetwork().orElseThrow();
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
    List<Layer> clipping =
        Clipping.layers(
            whole,
            policy.layers().get(policy.layers().size() - 1).activation(),
            policy.output(),
            Scaling.identity(policy.output().size()));
    layers.addAll(clipping);
    names.addAll(Clipping.NAMES.subList(0, clipping.size()));
    return entries(Dl4jConfiguration.of(layers, names), weights(layers).toArray());
  }

  private static Map<String, byte[]> entries(String configuration, double[] weights) {
    Map<String, byte[]> entries = new LinkedHashMap<>();
    entries.put(ModelZip.CONFIGURATION, configuration.getBytes(UTF_8));
    entries.put(ModelZip.COEFFICIENTS, row(weights));
    return entries;
  }

  /** What {@code Nd4j.write} gives for a matrix of one row: a buffer of its shape, then its own. */
  private static byte[] row(double[] values) {
    // The rank, two sizes, two strides, the flags, the stride of one element, and the order.
    long[] shape = {2, 1, values.length, 1, 1, DOUBLES, 1, 'c'};
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      startBuffer(out, shape.length, "LONG");
      for (long number : shape) {
        out.writeLong(number);
      }
      startBuffer(out, values.length, "DOUBLE");
      for (double value : values) {
        out.writeDouble(value);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static void startBuffer(DataOutputStream out, int length, String type)
      throws IOException {
    out.writeUTF("MIXED_DATA_TYPES");
    out.writeLong(length);
    out.writeUTF(type);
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

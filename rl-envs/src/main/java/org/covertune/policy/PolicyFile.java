package org.covertune.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy.Scaling;
import org.covertune.env.Discrete;
import org.covertune.env.Space;
import org.covertune.policy.files.AtomicFiles;

/**
 * {@code policy.zip}: DL4J's entries, and a manifest that DL4J ignores. The manifest describes the
 * whole policy, so that a dense one is read without ND4J, in any language.
 */
final class PolicyFile {
  static final String MANIFEST = "covertune.json";

  private static final int VERSION = 1;
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES);

  private PolicyFile() {}

  static void write(Policy policy, Path file) {
    Map<String, byte[]> entries = Dl4jExport.entries(policy);
    entries.put(MANIFEST, manifest(policy).toString().getBytes(UTF_8));
    AtomicFiles.write(file, ModelZip.pack(entries));
  }

  static String digest(Policy policy) {
    ObjectNode manifest = manifest(policy);
    manifest.remove("name");
    try {
      byte[] bytes = manifest.toString().getBytes(UTF_8);
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every Java platform has SHA-256", e);
    }
  }

  private static ObjectNode manifest(Policy policy) {
    Network network = policy.network();
    ObjectNode json = JSON.createObjectNode().put("version", VERSION).put("name", policy.name());
    ObjectNode actions = json.putObject("actions");
    if (policy.actions() instanceof Discrete discrete) {
      actions.put("n", discrete.n()).put("start", discrete.start());
    } else {
      Box box = policy.actions().flatBounds();
      actions.set(
          "low", JSON.valueToTree(IntStream.range(0, box.size()).mapToDouble(box::low).toArray()));
      actions.set(
          "high",
          JSON.valueToTree(IntStream.range(0, box.size()).mapToDouble(box::high).toArray()));
    }
    json.set("input", JSON.valueToTree(network.input()));
    json.set("layers", JSON.valueToTree(network.layers()));
    json.set("output", JSON.valueToTree(network.output()));
    json.set("weights", JSON.valueToTree(policy.weights()));
    json.set("tuned", JSON.valueToTree(policy.tuned()));
    if (network.source() != null) {
      json.set("source", JSON.valueToTree(network.source()));
    }
    return json;
  }

  static Policy read(ModelZip zip) {
    byte[] manifest = zip.get(MANIFEST);
    try {
      JsonNode json = JSON.readTree(manifest);
      int version = json.required("version").asInt();
      if (version != VERSION) {
        throw new IOException(
            "it has format version %s, and this Covertune reads version %s. Upgrade Covertune."
                .formatted(json.get("version"), VERSION));
      }
      Network network =
          new Network(
              field(json, "input", Scaling.class),
              List.of(field(json, "layers", DenseShape[].class)),
              field(json, "output", Scaling.class),
              json.has("source") ? field(json, "source", Network.Source.class) : null);
      Policy policy =
          new Policy(
              json.required("name").asText(),
              network,
              actions(json.required("actions")),
              List.of(field(json, "tuned", Parameter[].class)),
              field(json, "weights", double[].class),
              true);
      requireConsistent(policy);
      return policy;
    } catch (IOException | RuntimeException e) {
      throw zip.unreadable(e);
    }
  }

  private static Space actions(JsonNode json) throws IOException {
    return json.has("n")
        ? JSON.treeToValue(json, Discrete.class)
        : Box.of(field(json, "low", double[].class), field(json, "high", double[].class));
  }

  private static <T> T field(JsonNode json, String name, Class<T> type) throws IOException {
    if (!json.hasNonNull(name)) {
      throw new IOException(MANIFEST + " has no '" + name + "'");
    }
    return JSON.treeToValue(json.get(name), type);
  }

  private static void requireConsistent(Policy policy) throws IOException {
    Network network = policy.network();
    int size = policy.weights().length;
    boolean consistent =
        policy.tuned().stream().allMatch(tuned -> tuned.index() >= 0 && tuned.index() < size)
            && network.output().size() == policy.actions().flatSize()
            && (network.isDense()
                ? network.layers().stream().mapToLong(DenseShape::size).sum() == size
                    && policy.dense().isPresent()
                : network.source() != null);
    if (!consistent) {
      throw new IOException("the sizes in " + MANIFEST + " do not agree");
    }
  }
}

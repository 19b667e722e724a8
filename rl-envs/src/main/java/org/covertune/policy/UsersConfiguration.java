package org.covertune.policy;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.DensePolicy.Layer;

/** The {@code configuration.json} of a user's DL4J model, read and extended without DL4J. */
final class UsersConfiguration {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String LAYERS = "org.deeplearning4j.nn.conf.layers.";
  private static final String CLASS = "@class";
  private static final Pattern TIME_FIRST = Pattern.compile("\"rnnDataFormat\"\\s*:\\s*\"NWC\"");

  private final boolean isGraph;
  private final ObjectNode root;

  UsersConfiguration(Network.Source source) {
    isGraph = source.graph();
    root = parse(source.configuration());
  }

  /** Whether a sequence has Keras's layout, with the time before the features. */
  static boolean hasTimeFirst(String configuration) {
    return TIME_FIRST.matcher(configuration).find();
  }

  /** The activation that gives the outputs; the identity for any that is not one of ours. */
  Activation lastActivation() {
    JsonNode layer =
        isGraph
            ? root.path("vertices").path(output()).at("/layerConf/layer")
            : root.path("confs").path(root.path("confs").size() - 1).path("layer");
    boolean endsWithIt =
        layer.path(CLASS).asText().matches(LAYERS + "(Rnn)?(Output|Loss|Dense|Activation)Layer");
    JsonNode function = layer.path("activationFn");
    // A ReLU with settings of its own may give negative numbers.
    boolean isPlain = function.valueStream().filter(value -> !value.isNull()).count() == 1;
    return Arrays.stream(Activation.values())
        .filter(each -> endsWithIt && isPlain)
        .filter(
            each ->
                function
                    .path(CLASS)
                    .asText()
                    .endsWith(".Activation" + Dl4jConfiguration.className(each)))
        .findFirst()
        .orElse(Activation.IDENTITY);
  }

  /**
   * Appends dense layers, whose weights follow all others, and returns the text.
   *
   * @param areOnSequences whether the model's output has an axis for the time
   */
  String followedBy(List<Layer> layers, List<String> names, boolean areOnSequences) {
    String layout = hasTimeFirst(root.toString()) ? "NWC" : "NCW";
    for (int l = 0; l < layers.size(); l++) {
      String name = names.get(l);
      while (root.findValuesAsText("layerName").contains(name) || root.path("vertices").has(name)) {
        name += "_";
      }
      ObjectNode conf =
          parse(
              Dl4jConfiguration.layer(
                  layers.get(l), name, areOnSequences || l == layers.size() - 1));
      if (areOnSequences) {
        conf.withObjectProperty("layer")
            .put(CLASS, LAYERS + "RnnOutputLayer")
            .put("rnnDataFormat", layout);
      }
      if (isGraph) {
        addVertex(name, conf);
      } else {
        root.withArrayProperty("confs").add(conf);
      }
    }
    return root.toPrettyString();
  }

  private void addVertex(String name, ObjectNode conf) {
    root.withObjectProperty("vertices")
        .putObject(name)
        .put(CLASS, "org.deeplearning4j.nn.conf.graph.LayerVertex")
        .set("layerConf", conf);
    root.withObjectProperty("vertexInputs").putArray(name).add(output());
    root.putArray("networkOutputs").add(name);
    root.withArrayProperty("topologicalOrder").add(root.path("topologicalOrder").size());
    root.withArrayProperty("topologicalOrderStr").add(name);
  }

  private String output() {
    return root.at("/networkOutputs/0").asText();
  }

  private static ObjectNode parse(String text) {
    try {
      return JSON.readValue(text, ObjectNode.class);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException(
          "The network's configuration is damaged: " + e.getOriginalMessage(), e);
    }
  }
}

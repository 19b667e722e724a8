package org.covertune.train.session;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import org.covertune.env.DensePolicy;
import org.covertune.format.Json;
import org.covertune.format.Text;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Request;
import org.covertune.train.store.RunJson;

/** An asked episode as one line of JSON, which holds all that it takes to run the policy. */
public final class AskedLines {
  private static final Set<DensePolicy.Activation> PLAIN =
      Set.of(DensePolicy.Activation.TANH, DensePolicy.Activation.IDENTITY);

  private AskedLines() {}

  public static ObjectNode write(Request request, Policy policy) {
    ObjectNode line = JsonNodeFactory.instance.objectNode();
    line.put("episode", request.number()).put("seed", request.seed()).putNull("actionNoise");
    if (request.noise().length > 0) {
      ArrayNode rows = line.putArray("actionNoise");
      Arrays.stream(request.noise()).map(RunJson::numbers).forEach(rows::add);
    }
    if (request.seed() < Request.FIRST_SEED) {
      line.put("validation", true);
    }
    addExtraInputs(line, policy);
    return addPolicy(line, policy.withParameters(request.parameters()));
  }

  /** Adds a controller's params or a network's layers, or throws if a line cannot hold those. */
  static ObjectNode addPolicy(ObjectNode line, Policy policy) {
    return policy.params().isPresent()
        ? line.set("params", policy.params().get().toJson())
        : line.set("layers", requireLayers(policy));
  }

  /** Says where an action mask lies and what follows the observation, if there are such. */
  public static void addExtraInputs(ObjectNode json, Policy policy) {
    policy.actionMask().ifPresent(from -> json.put("actionMask", from));
    policy
        .extraInputs()
        .forEach(input -> json.withArrayProperty("extraInputs").add(input.toJson()));
  }

  private static ArrayNode requireLayers(Policy policy) {
    return layers(policy)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "The policy "
                        + Text.quote(policy.name())
                        + " is not a chain of dense layers with tanh or no activation, which is all that an asked line can hold. Use linear or mlp:8, or ask from Java"));
  }

  /** The layers from the raw observation to the outputs, unless a line cannot hold them. */
  public static Optional<ArrayNode> layers(Policy policy) {
    return policy
        .dense()
        .map(DensePolicy::foldedLayers)
        .filter(layers -> layers.stream().allMatch(layer -> PLAIN.contains(layer.activation())))
        .map(
            layers ->
                JsonNodeFactory.instance
                    .arrayNode()
                    .addAll(layers.stream().map(AskedLines::toJson).toList()));
  }

  private static ObjectNode toJson(DensePolicy.Layer layer) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    ArrayNode rows = json.putArray("weights");
    double[] weights = layer.weights();
    for (int from = 0; from < weights.length; from += layer.inputs()) {
      rows.add(RunJson.numbers(Arrays.copyOfRange(weights, from, from + layer.inputs())));
    }
    json.set("biases", RunJson.numbers(layer.bias()));
    return json.put("activation", Json.word(layer.activation()));
  }
}

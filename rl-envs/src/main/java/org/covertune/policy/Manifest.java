package org.covertune.policy;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.DensePolicy.Scaling;
import org.covertune.env.action.ActionKinds;
import org.covertune.format.syntax.Syntax;

/**
 * A whole policy as JSON. It is written and read field by field, because starting an ObjectMapper
 * would be a large part of the time of a short command.
 */
final class Manifest {
  /** A network is written in the first version, and a controller's parameters in the second. */
  private static final int NETWORK = 1;

  private static final int CONTROLLER = 2;
  private static final JsonFactory JSON = new JsonFactory();

  private Manifest() {}

  static ObjectNode of(Policy policy) {
    Network network = policy.network();
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    Params params = policy.params().orElse(null);
    json.put("version", params == null ? NETWORK : CONTROLLER).put("name", policy.name());
    if (policy.past().isObject()) {
      json.set("validation", policy.past());
    }
    if (params != null) {
      json.set("parameters", params.declarations());
      return json.set("params", params.toJson());
    }
    json.set("actions", ActionKinds.of(policy.actions()).toJson());
    put(json.putObject("input"), network.input());
    if (!network.extras().isEmpty()) {
      network.extras().stream().map(ExtraInput::toJson).forEach(json.putArray("extraInputs")::add);
    }
    if (network.mask() != Network.NO_MASK) {
      json.put("actionMask", network.mask());
    }
    ArrayNode layers = json.putArray("layers");
    for (DenseShape layer : network.layers()) {
      layers
          .addObject()
          .put("inputs", layer.inputs())
          .put("outputs", layer.outputs())
          .put("bias", layer.bias())
          .put("activation", layer.activation().name());
    }
    put(json.putObject("output"), network.output());
    Arrays.stream(policy.weights()).forEach(json.putArray("weights")::add);
    ArrayNode tuned = json.putArray("tuned");
    for (Parameter parameter : policy.tuned()) {
      tuned
          .addObject()
          .put("name", parameter.name())
          .put("index", parameter.index())
          .put("lower", parameter.lower())
          .put("upper", parameter.upper());
    }
    Network.Source source = network.source();
    if (source != null) {
      json.putObject("source")
          .put("configuration", source.configuration())
          .put("graph", source.graph())
          .put("normalizer", source.normalizer())
          .put("obstacle", source.obstacle());
    }
    return json;
  }

  private static void put(ObjectNode json, Scaling scaling) {
    Arrays.stream(scaling.scale()).forEach(json.putArray("scale")::add);
    Arrays.stream(scaling.shift()).forEach(json.putArray("shift")::add);
  }

  /** What {@code json.toString()} gives. */
  static String text(JsonNode json) {
    StringWriter text = new StringWriter();
    try (JsonParser tokens = json.traverse();
        JsonGenerator out = JSON.createGenerator(text)) {
      tokens.nextToken();
      out.copyCurrentStructure(tokens);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** Throws an {@link IllegalArgumentException} whose message goes on from "Cannot read: ". */
  static Policy read(JsonNode json, boolean hasStart) {
    int version = json.required("version").asInt();
    if (version == CONTROLLER) {
      String declared = text(field(json, "parameters", JsonNode::isArray));
      return Policy.ofController(
              string(json, "name"), Params.read(Syntax.json("parameters", declared)))
          .withPast(json.path("validation"));
    } else if (version != NETWORK) {
      throw new IllegalArgumentException(
          "it has format version %s, and this Covertune reads up to version %s. Upgrade Covertune."
              .formatted(json.get("version"), CONTROLLER));
    }
    List<DenseShape> layers = new ArrayList<>();
    for (JsonNode layer : field(json, "layers", JsonNode::isArray)) {
      layers.add(
          new DenseShape(
              integer(layer, "inputs"),
              integer(layer, "outputs"),
              field(layer, "bias", JsonNode::isBoolean).asBoolean(),
              Activation.valueOf(string(layer, "activation"))));
    }
    List<Parameter> tuned = new ArrayList<>();
    for (JsonNode parameter : field(json, "tuned", JsonNode::isArray)) {
      tuned.add(
          new Parameter(
              string(parameter, "name"),
              integer(parameter, "index"),
              field(parameter, "lower", Manifest::isNumber).asDouble(),
              field(parameter, "upper", Manifest::isNumber).asDouble()));
    }
    Network network =
        new Network(
            scaling(field(json, "input", JsonNode::isObject)),
            layers,
            scaling(field(json, "output", JsonNode::isObject)),
            json.has("source") ? source(json.get("source")) : null,
            json.path("extraInputs").valueStream().map(Manifest::extraInput).toList(),
            Network.NO_MASK);
    Policy policy =
        new Policy(
                string(json, "name"),
                network,
                ActionKinds.read(Syntax.jsonLine("actions", text(json.required("actions")))),
                tuned,
                numbers(json, "weights"),
                hasStart)
            .withPast(json.path("validation"));
    requireConsistent(policy);
    return json.has("actionMask") ? policy.withActionMask(integer(json, "actionMask")) : policy;
  }

  private static Scaling scaling(JsonNode json) {
    return new Scaling(numbers(json, "scale"), numbers(json, "shift"));
  }

  private static ExtraInput extraInput(JsonNode json) {
    ExtraInput.Kind kind = ExtraInput.Kind.parse(string(json, "kind"));
    return new ExtraInput(
        kind,
        kind == ExtraInput.Kind.BUDGET ? string(json, "signal") : "",
        field(json, "total", JsonNode::isNumber).asDouble());
  }

  private static Network.Source source(JsonNode json) {
    return new Network.Source(
        string(json, "configuration"),
        field(json, "graph", JsonNode::isBoolean).asBoolean(),
        json.required("normalizer").textValue(),
        json.required("obstacle").textValue());
  }

  private static String string(JsonNode json, String name) {
    return field(json, name, JsonNode::isTextual).asText();
  }

  private static int integer(JsonNode json, String name) {
    return field(json, name, JsonNode::canConvertToInt).asInt();
  }

  private static double[] numbers(JsonNode json, String name) {
    return field(
            json, name, list -> list.isArray() && list.valueStream().allMatch(Manifest::isNumber))
        .valueStream()
        .mapToDouble(JsonNode::asDouble)
        .toArray();
  }

  /** JSON stores what is not finite as text. */
  private static boolean isNumber(JsonNode json) {
    return json.isNumber() || json.asText().matches("NaN|-?Infinity");
  }

  private static JsonNode field(JsonNode json, String name, Predicate<JsonNode> isValid) {
    if (!json.hasNonNull(name)) {
      throw new IllegalArgumentException(PolicyFile.MANIFEST + " has no '" + name + "'");
    }
    if (!isValid.test(json.get(name))) {
      throw new IllegalArgumentException(PolicyFile.MANIFEST + " has a damaged '" + name + "'");
    }
    return json.get(name);
  }

  private static void requireConsistent(Policy policy) {
    Network network = policy.network();
    int size = policy.weights().length;
    boolean consistent =
        policy.tuned().stream().allMatch(tuned -> tuned.index() >= 0 && tuned.index() < size)
            && network.observations() > 0
            && network.output().size() == ActionKinds.of(policy.actions()).outputs()
            && (network.isDense()
                ? network.layers().stream().mapToLong(DenseShape::size).sum() == size
                    && policy.dense().isPresent()
                : network.source() != null);
    if (!consistent) {
      throw new IllegalArgumentException("the sizes in " + PolicyFile.MANIFEST + " do not agree");
    }
  }
}

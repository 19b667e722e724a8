package org.covertune.report;
import org.covertune.report.page.Numbers;
import java.util.stream.Collectors;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.covertune.format.Text;

/** A JSON file of a training run. A field that is missing or of another kind is an input error. */
final class RunFile {
  private static final int VERSION = 1;

  private final Path path;
  private final JsonNode root;

  RunFile(Path path) {
    this.path = path;
    try {
      root = new ObjectMapper().readTree(Text.read(path, null).content());
    } catch (JsonProcessingException e) {
      throw damaged("it is not valid JSON (" + Text.shorten(e.getOriginalMessage()) + ")");
    }
    if (count("/version") != VERSION) {
      throw new IllegalArgumentException(
          "%s has format version %s, and this Covertune reads version %s. Upgrade Covertune"
              .formatted(path, count("/version"), VERSION));
    }
  }

  /** Takes JSON that was not read from the path, which only names it. */
  RunFile(Path path, JsonNode root) {
    this.path = path;
    this.root = root;
  }

  /** Whether the field is there and is not null. */
  boolean has(String pointer) {
    return !root.at(pointer).isMissingNode() && !root.at(pointer).isNull();
  }

  String text(String pointer) {
    return field(pointer, JsonNode::isTextual).asText();
  }

  long count(String pointer) {
    return field(pointer, JsonNode::isIntegralNumber).asLong();
  }

  boolean flag(String pointer) {
    return field(pointer, JsonNode::isBoolean).asBoolean();
  }

  /** NaN for null. */
  double number(String pointer) {
    return field(pointer, node -> node.isNumber() || node.isNull()).asDouble(Double.NaN);
  }

  /** NaN for each null. */
  double[] numbers(String pointer) {
    return numbers(field(pointer, JsonNode::isArray), pointer);
  }

  /** The length of an array. */
  int size(String pointer) {
    return field(pointer, JsonNode::isArray).size();
  }

  /** The columns of an array of rows. */
  double[][] columns(String pointer) {
    JsonNode rows = field(pointer, JsonNode::isArray);
    double[][] columns = new double[rows.path(0).size()][rows.size()];
    for (int t = 0; t < rows.size(); t++) {
      double[] row = numbers(rows.get(t), pointer);
      if (row.length != columns.length) {
        throw damaged("the rows of " + pointer + " differ in length");
      }
      for (int i = 0; i < row.length; i++) {
        columns[i][t] = row[i];
      }
    }
    return columns;
  }

  /** The arrays of an object by their names, in order. */
  Map<String, double[]> named(String pointer) {
    Map<String, double[]> arrays = new LinkedHashMap<>();
    field(pointer, JsonNode::isObject)
        .properties()
        .forEach(it -> arrays.put(it.getKey(), numbers(it.getValue(), pointer)));
    return arrays;
  }

  /** An object's fields as {@code name = value}; empty if there is none. */
  String entries(String pointer) {
    return root.at(pointer).propertyStream().map(each -> each.getKey() + " = " + (each.getValue().isFloatingPointNumber() ? Numbers.format(each.getValue().asDouble()) : each.getValue().asText())).collect(Collectors.joining(", "));
  }

  IllegalArgumentException damaged(String reason) {
    return new IllegalArgumentException(
        "Cannot read " + path + ": " + reason + ". Repeat the train command to write it again");
  }

  private double[] numbers(JsonNode array, String pointer) {
    if (!array.isArray() || !array.valueStream().allMatch(it -> it.isNumber() || it.isNull())) {
      throw damaged(pointer + " holds something other than numbers");
    }
    return array.valueStream().mapToDouble(it -> it.asDouble(Double.NaN)).toArray();
  }

  private JsonNode field(String pointer, Predicate<JsonNode> expected) {
    JsonNode node = root.at(pointer);
    if (!expected.test(node)) {
      throw damaged(pointer + (node.isMissingNode() ? " is missing" : " has the wrong type"));
    }
    return node;
  }
}

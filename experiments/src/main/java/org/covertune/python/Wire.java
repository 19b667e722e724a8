package org.covertune.python;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.POJONode;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import java.util.Map;
import org.covertune.format.syntax.Syntax;
import org.jspecify.annotations.Nullable;

/**
 * The pipes to Python, whose other end is {@code covertune/_wire.py}.
 *
 * <p>A message is JSON and float64 numbers, between a record separator and a full stop. In the
 * JSON, {@code {"@": [offset, shape...]}} stands for an array of those numbers. Ctrl-C can cut a
 * message short, so each side skips one that lacks its first or its last mark.
 *
 * <p>A request has the two lengths and then the raw bytes, as an episode can be large. Python fills
 * up a cut one with zeros. A reply is one line, with a tab and then the numbers in Base64, as the
 * JVM's own output shares its pipe.
 */
final class Wire {
  static final String ARRAY = "@";

  private static final char START = 0x1e;

  /** Starting an ObjectMapper would be a large part of the time of the first call. */
  private static final JsonFactory JSON = new JsonFactory();

  private final DataInputStream in;
  private final OutputStream out;

  Wire(InputStream in, OutputStream out) {
    this.in = new DataInputStream(in);
    this.out = out;
  }

  static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  /** Null once Python has hung up. */
  @Nullable Request receive() {
    try {
      while (true) {
        if (in.readByte() == START) {
          byte[] text = new byte[Integer.reverseBytes(in.readInt())];
          byte[] numbers = new byte[Integer.reverseBytes(in.readInt())];
          in.readFully(text);
          in.readFully(numbers);
          if (in.readByte() == '.') {
            return new Request(Syntax.json("the call", new String(text, ISO_8859_1)), numbers);
          }
        }
      }
    } catch (EOFException e) {
      return null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Any thread may send. A {@code double[]} or {@code double[][]} in the tree becomes an array. */
  synchronized void send(JsonNode message) {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    ByteArrayOutputStream numbers = new ByteArrayOutputStream();
    try {
      line.write(START);
      try (JsonGenerator json = JSON.createGenerator(line)) {
        write(message, json, numbers);
      }
      line.write('\t');
      line.write(Base64.getEncoder().encode(numbers.toByteArray()));
      line.write('.');
      line.write('\n');
      line.writeTo(out);
    } catch (IOException pythonIsGone) {
      // Work that is closing down must finish all the same.
    }
  }

  private static void write(JsonNode node, JsonGenerator json, ByteArrayOutputStream numbers)
      throws IOException {
    if (node.isObject()) {
      json.writeStartObject();
      for (Map.Entry<String, JsonNode> field : node.properties()) {
        json.writeFieldName(field.getKey());
        write(field.getValue(), json, numbers);
      }
      json.writeEndObject();
    } else if (node.isArray()) {
      json.writeStartArray();
      for (JsonNode item : node) {
        write(item, json, numbers);
      }
      json.writeEndArray();
    } else if (node instanceof POJONode array) {
      writeArray(array.getPojo(), json, numbers);
    } else {
      try (JsonParser value = node.traverse()) {
        value.nextToken();
        json.copyCurrentEvent(value);
      }
    }
  }

  private static void writeArray(Object array, JsonGenerator json, ByteArrayOutputStream numbers)
      throws IOException {
    double[][] rows = array instanceof double[] row ? new double[][] {row} : (double[][]) array;
    int offset = numbers.size() / Double.BYTES;
    int columns = rows[0].length;
    int[] place =
        array instanceof double[]
            ? new int[] {offset, columns}
            : new int[] {offset, rows.length, columns};
    json.writeStartObject();
    json.writeFieldName(ARRAY);
    json.writeArray(place, 0, place.length);
    json.writeEndObject();
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * columns).order(ByteOrder.LITTLE_ENDIAN);
    for (double[] row : rows) {
      bytes.asDoubleBuffer().put(row);
      numbers.write(bytes.array());
    }
  }

  /** Turns the tree's vectors and matrices into arrays, which are far quicker to send than text. */
  static JsonNode packed(JsonNode node) {
    if (node.path(0).isDouble()) {
      return new POJONode(vector(node));
    } else if (node.path(0).path(0).isDouble()) {
      return new POJONode(node.valueStream().map(Wire::vector).toArray(double[][]::new));
    } else if (node.isArray()) {
      return JsonNodeFactory.instance
          .arrayNode()
          .addAll(node.valueStream().map(Wire::packed).toList());
    }
    node.properties().forEach(field -> field.setValue(packed(field.getValue())));
    return node;
  }

  private static double[] vector(JsonNode numbers) {
    double[] vector = new double[numbers.size()];
    for (int i = 0; i < vector.length; i++) {
      vector[i] = numbers.get(i).asDouble(Double.NaN);
    }
    return vector;
  }
}

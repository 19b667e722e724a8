package org.covertune.env.gymnasium;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;

/** One message to or from the bridge: a JSON header, and numbers that may be NaN or infinite. */
record Message(JsonNode header, DoubleBuffer numbers) {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int LENGTHS = 2 * Integer.BYTES;

  static ObjectNode header(String type) {
    return JSON.createObjectNode().put("type", type);
  }

  static Message of(JsonNode header, double... numbers) {
    return new Message(header, DoubleBuffer.wrap(numbers));
  }

  static Message read(InputStream in) throws IOException {
    ByteBuffer lengths = read(in, LENGTHS);
    JsonNode header = JSON.readTree(read(in, lengths.getInt()).array());
    return new Message(
        header, read(in, Math.multiplyExact(Double.BYTES, lengths.getInt())).asDoubleBuffer());
  }

  private static ByteBuffer read(InputStream in, int size) throws IOException {
    byte[] bytes = new byte[size];
    if (in.readNBytes(bytes, 0, size) < size) {
      throw new EOFException();
    }
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  void write(OutputStream out) throws IOException {
    byte[] text = JSON.writeValueAsBytes(header);
    ByteBuffer bytes =
        ByteBuffer.allocate(LENGTHS + text.length + Double.BYTES * numbers.remaining())
            .order(ByteOrder.LITTLE_ENDIAN);
    bytes.putInt(text.length).putInt(numbers.remaining()).put(text).asDoubleBuffer().put(numbers);
    out.write(bytes.array());
    out.flush();
  }

  String type() {
    return header.path("type").asText();
  }

  /** Consumes the next numbers. */
  double[] take(int count) {
    double[] taken = new double[count];
    numbers.get(taken);
    return taken;
  }
}

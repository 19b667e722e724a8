package org.covertune.report.page;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * The page's arrays of numbers, each stored once however many charts show it. Base64 of the raw
 * doubles is exact, half the size of decimal text, and quicker to write and to read.
 */
final class Columns {
  private final Map<String, Integer> indexes = new LinkedHashMap<>();

  /** Returns the index under which the page's script finds the values. */
  int add(double[] values) {
    ByteBuffer bytes = ByteBuffer.allocate(values.length * Double.BYTES);
    bytes.order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().put(values);
    @SuppressWarnings("ByteBufferBackingArray") // Allocated above, with no offset.
    String encoded = Base64.getEncoder().encodeToString(bytes.array());
    return indexes.computeIfAbsent(encoded, unused -> indexes.size());
  }

  Set<String> encoded() {
    return indexes.keySet();
  }
}

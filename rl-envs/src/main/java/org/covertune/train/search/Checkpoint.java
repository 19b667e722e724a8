package org.covertune.train.search;

import java.nio.ByteBuffer;
import java.util.List;

/**
 * What a search has learned, and would take long to learn again. A run keeps only the latest, and
 * may drop it.
 *
 * @param format names the search and the version of the bytes, such as {@code model 3}
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and nobody changes the array.
public record Checkpoint(String format, byte[] state) {
  /** Of a count, and then some arrays of weights. */
  public static Checkpoint of(String format, int count, List<float[]> arrays) {
    byte[] state = new byte[Integer.BYTES + Float.BYTES * size(arrays)];
    arrays.forEach(ByteBuffer.wrap(state).putInt(count).asFloatBuffer()::put);
    return new Checkpoint(format, state);
  }

  public int count() {
    return ByteBuffer.wrap(state).getInt();
  }

  /** How many weights it has. */
  public int size() {
    return (state.length - Integer.BYTES) / Float.BYTES;
  }

  /** Returns false, and changes nothing, if the arrays are of another size. */
  public boolean fill(List<float[]> arrays) {
    if (size(arrays) == size()) {
      arrays.forEach(ByteBuffer.wrap(state).position(Integer.BYTES).asFloatBuffer()::get);
    }
    return size(arrays) == size();
  }

  private static int size(List<float[]> arrays) {
    return arrays.stream().mapToInt(each -> each.length).sum();
  }
}

package org.covertune.train.episode;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A policy's parameters as the key of a map: they compare by content, which an array does not. */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes the array.
public record PolicyKey(double[] parameters) {
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PolicyKey key && Arrays.equals(parameters, key.parameters);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(parameters);
  }
}

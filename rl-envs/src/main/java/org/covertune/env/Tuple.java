package org.covertune.env;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Values of several parts, flattened one after the other. An action likewise has each part's
 * numbers in turn. A tuple of {@link Discrete} parts is Gymnasium's {@code MultiDiscrete}.
 */
public record Tuple(List<Space> parts) implements Space {
  /** Copies the list. */
  public Tuple {
    parts = List.copyOf(parts);
  }

  /** Returns the tuple of these parts. */
  public static Tuple of(Space... parts) {
    return new Tuple(List.of(parts));
  }

  @Override
  public Box flatBounds() {
    return Box.concatenate(parts);
  }

  @Override
  public double[] flatten(Object value) {
    if (!(value instanceof List<?> values && values.size() == parts.size())) {
      throw new IllegalArgumentException(
          "A value of " + this + " is a List of " + parts.size() + " parts, not " + value);
    }
    return IntStream.range(0, parts.size())
        .mapToObj(i -> parts.get(i).flatten(values.get(i)))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  @Override
  public String toString() {
    return "Tuple" + parts;
  }
}

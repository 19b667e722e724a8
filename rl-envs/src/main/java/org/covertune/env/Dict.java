package org.covertune.env;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Values of named parts, which as observations and as actions lie in the order of {@code keys}. An
 * observation's part named {@code action_mask} says which choices {@linkplain Env#actionMask are
 * allowed}.
 */
public record Dict(List<String> keys, List<Space> parts) implements Space {
  /** Copies the lists, and checks that each part has a key of its own. */
  public Dict {
    keys = List.copyOf(keys);
    parts = List.copyOf(parts);
    if (keys.size() != parts.size() || Set.copyOf(keys).size() != keys.size()) {
      throw new IllegalArgumentException(
          "A Dict of " + parts.size() + " parts needs as many distinct keys, but has " + keys);
    }
  }

  /** Returns the parts in the order of their sorted keys, as Gymnasium orders a plain dict. */
  public static Dict of(Map<String, ? extends Space> parts) {
    Map<String, Space> sorted = new TreeMap<>(parts);
    return new Dict(List.copyOf(sorted.keySet()), List.copyOf(sorted.values()));
  }

  @Override
  public Box flatBounds() {
    return Box.concatenate(parts);
  }

  @Override
  public double[] flatten(Object value) {
    if (!(value instanceof Map<?, ?> values && values.keySet().containsAll(keys))) {
      throw new IllegalArgumentException(
          "A value of " + this + " is a Map with the keys " + keys + ", not " + value);
    }
    return new Tuple(parts).flatten(keys.stream().map(values::get).toList());
  }

  @Override
  public String toString() {
    return "Dict"
        + IntStream.range(0, keys.size()).mapToObj(i -> keys.get(i) + ": " + parts.get(i)).toList();
  }
}

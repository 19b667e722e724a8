package org.covertune.env;

import java.io.Serializable;

/**
 * A set of observations or actions. Values travel as flat arrays, laid out as {@code
 * gymnasium.spaces.flatten} lays them out. Spaces are immutable.
 */
public sealed interface Space extends Serializable permits Box, Discrete, Dict, Tuple {
  /** The bounds of each component of a flattened value. */
  Box flatBounds();

  /** The length of a flattened value. */
  default int flatSize() {
    return flatBounds().size();
  }

  /**
   * Flattens a value: a {@code double[]} (or one number) for a {@link Box}, an integer for a {@link
   * Discrete}, a {@code Map} for a {@link Dict} and a {@code List} for a {@link Tuple}.
   *
   * @throws IllegalArgumentException if the value does not have this space's structure
   */
  double[] flatten(Object value);
}

package org.covertune.env.action;

import java.io.Serializable;

/**
 * One number of an action, and the policy's outputs that decide it.
 *
 * @param path the keys and indices that lead to it in the space, such as {@code [speed][0]}
 * @param output the first of its outputs
 * @param low its least value, which may be infinite, as {@code high} may
 */
public record Slot(String path, Type type, int output, double low, double high)
    implements Serializable {
  /** How the outputs become the number. */
  public enum Type {
    /** One output, clipped. */
    REAL,
    /** One output, clipped and rounded; from halfway to the even neighbour. */
    WHOLE,
    /** A score for each value from the least on, of which the first largest wins. */
    CHOICE
  }

  public int outputs() {
    return type == Type.CHOICE ? (int) (high - low) + 1 : 1;
  }

  /** This slot in a part of that name, whose outputs follow so many others. */
  Slot within(String name, int before) {
    return new Slot("[" + name + "]" + path, type, before + output, low, high);
  }
}

package org.covertune.problem;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Argument checks whose messages name the value. */
final class Checks {
  private Checks() {}

  static void finite(String what, double value) {
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException(what + " is " + value + "; give a finite number");
    }
  }

  static double[] finiteCopy(String what, double[] values) {
    double[] copy = values.clone();
    for (int i = 0; i < copy.length; i++) {
      if (!Double.isFinite(copy[i])) {
        finite(what + "[" + i + "]", copy[i]);
      }
    }
    return copy;
  }

  static void distinctNames(String kind, List<String> names) {
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (name.isBlank()) {
        throw new IllegalArgumentException("a " + kind + " has an empty name; give it one");
      }
      if (!seen.add(name)) {
        throw new IllegalArgumentException(
            "two " + kind + "s are named '" + name + "'; rename one");
      }
    }
  }
}

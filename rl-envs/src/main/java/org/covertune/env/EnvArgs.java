package org.covertune.env;

import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The {@code --env-arg} values for one Java environment. Read them while the environment is being
 * made: one that nobody has read by then is reported as unknown. Not thread-safe.
 */
public final class EnvArgs {
  private final Map<String, String> values;
  private final Set<String> known = new TreeSet<>();

  /** Copies the values. */
  public EnvArgs(Map<String, String> values) {
    this.values = new TreeMap<>(values);
  }

  /** Returns the argument as it was typed, or the fallback. */
  public String text(String key, String fallback) {
    known.add(key);
    return values.getOrDefault(key, fallback);
  }

  /** Returns the argument as a number, or the fallback. */
  public double number(String key, double fallback) {
    try {
      double value = Double.parseDouble(text(key, Double.toString(fallback)));
      if (Double.isNaN(value)) {
        throw wrong(key, "a number");
      }
      return value;
    } catch (NumberFormatException e) {
      throw wrong(key, "a number");
    }
  }

  /** Returns the argument as an integer, or the fallback. */
  public int integer(String key, int fallback) {
    try {
      return Integer.parseInt(text(key, Integer.toString(fallback)));
    } catch (NumberFormatException e) {
      throw wrong(key, "an integer");
    }
  }

  /** Returns the argument as {@code true} or {@code false} in any case, or the fallback. */
  public boolean flag(String key, boolean fallback) {
    String text = text(key, Boolean.toString(fallback));
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw wrong(key, "true or false");
    }
    return Boolean.parseBoolean(text);
  }

  /** Returns the time limit that every kind of environment accepts, or the fallback. */
  public int maxEpisodeSteps(int fallback) {
    int steps = integer(EnvRequest.MAX_EPISODE_STEPS, fallback);
    if (steps < 1) {
      throw wrong(EnvRequest.MAX_EPISODE_STEPS, "at least 1");
    }
    return steps;
  }

  /** Whether the argument was given and nobody has read it. */
  boolean isUnread(String key) {
    return values.containsKey(key) && !known.contains(key);
  }

  void requireAllRead(String envName) {
    known.add(EnvRequest.MAX_EPISODE_STEPS);
    for (String key : values.keySet()) {
      if (isUnread(key)) {
        throw new IllegalArgumentException(
            envName + " has no argument '" + key + "'. It takes: " + String.join(", ", known));
      }
    }
  }

  private IllegalArgumentException wrong(String key, String expected) {
    return new IllegalArgumentException(
        "The environment argument %s must be %s, not '%s'"
            .formatted(key, expected, values.get(key)));
  }
}

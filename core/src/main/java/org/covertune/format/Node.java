package org.covertune.format;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value in a JSON or TOML document. It knows its place, so every error can name it. */
final class Node {
  enum Kind {
    OBJECT,
    ARRAY,
    STRING,
    NUMBER,
    BOOLEAN,
    NULL
  }

  private final String source;
  private final int line;
  private final @Nullable Node parent;
  private final String key;
  private final Kind kind;
  private final String text;
  private final Map<String, Node> children;

  /** Makes a value and adds it to its parent. A line of 0 is unknown. */
  Node(String source, int line, @Nullable Node parent, String key, Kind kind, String text) {
    this.source = source;
    this.line = line;
    this.parent = parent;
    this.key = key;
    this.kind = kind;
    this.text = text;
    children = kind == Kind.OBJECT || kind == Kind.ARRAY ? new LinkedHashMap<>() : Map.of();
    if (parent != null && parent.children.put(key, this) != null) {
      throw error("the key is given twice");
    }
  }

  Kind kind() {
    return kind;
  }

  int size() {
    return children.size();
  }

  /** Checks that this is an object with no other keys than these. */
  Node allow(List<String> keys) {
    expect(Kind.OBJECT, "an object");
    for (Node child : children.values()) {
      if (!keys.contains(child.key)) {
        throw child.error(
            "unknown key. Did you mean '"
                + Spelling.nearest(child.key, keys)
                + "'? The keys here are "
                + String.join(", ", keys));
      }
    }
    return this;
  }

  /** The value of a key, which may be an explicit null. */
  Node get(String name) {
    Node child = children.get(name);
    if (child == null) {
      throw error("'" + name + "' is missing");
    }
    return child;
  }

  /** Whether the key has a value other than null. */
  boolean has(String name) {
    Node child = children.get(name);
    return child != null && child.kind != Kind.NULL;
  }

  boolean hasKey(String name) {
    return children.containsKey(name);
  }

  List<Node> items() {
    expect(Kind.ARRAY, "a list");
    return new ArrayList<>(children.values());
  }

  /** The items of a list that may be left out. */
  List<Node> items(String name) {
    return has(name) ? get(name).items() : List.of();
  }

  String string() {
    expect(Kind.STRING, "text in quotes");
    return text;
  }

  boolean bool() {
    expect(Kind.BOOLEAN, "true or false");
    return Boolean.parseBoolean(text);
  }

  /** A number, which may be NaN or infinite. */
  double number() {
    expect(Kind.NUMBER, "a number");
    return Double.parseDouble(text);
  }

  double finite() {
    double number = number();
    if (!Double.isFinite(number)) {
      throw error("expected a finite number, but found " + Text.quote(text));
    }
    return number;
  }

  double[] finites() {
    List<Node> items = items();
    double[] numbers = new double[items.size()];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = items.get(i).finite();
    }
    return numbers;
  }

  /** A whole number, also when it is written as 400.0 or 4e2. */
  long wholeNumber(long least, long most) {
    expect(Kind.NUMBER, "a whole number");
    try {
      long number = new BigDecimal(text).longValueExact();
      if (least <= number && number <= most) {
        return number;
      }
    } catch (ArithmeticException | NumberFormatException e) {
      // A fraction, NaN or an overflow gets the same message as a number out of range.
    }
    throw error(
        "expected a whole number from " + least + " to " + most + ", not " + Text.quote(text));
  }

  /** One of these words, in any letter case; returns its index. */
  int choice(List<String> words) {
    int index = words.indexOf(string());
    index = index >= 0 ? index : words.indexOf(Spelling.fold(text));
    if (index < 0) {
      throw error("expected one of " + String.join(", ", words) + ", not " + Text.quote(text));
    }
    return index;
  }

  /** Puts this value's place before the message of whatever the step refuses. */
  <T> T check(Supplier<T> step) {
    try {
      return step.get();
    } catch (IllegalArgumentException e) {
      throw e instanceof PlacedException ? e : error(String.valueOf(e.getMessage()));
    }
  }

  IllegalArgumentException error(String message) {
    return new PlacedException(place() + ": " + message);
  }

  String place() {
    return source
        + (line == 0 ? "" : ", line " + line)
        + (parent == null ? "" : ", at " + Text.quote(path()));
  }

  private String path() {
    if (parent == null) {
      return "";
    } else if (parent.kind == Kind.ARRAY) {
      return parent.path() + "[" + key + "]";
    }
    return parent.parent == null ? key : parent.path() + "." + key;
  }

  private void expect(Kind expected, String words) {
    if (kind != expected) {
      String found =
          switch (kind) {
            case OBJECT -> "an object";
            case ARRAY -> "a list";
            case STRING -> "the text " + Text.quote(text);
            case NUMBER, BOOLEAN, NULL -> text;
          };
      throw error("expected " + words + ", but found " + found);
    }
  }

  private static final class PlacedException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    PlacedException(String message) {
      super(message);
    }
  }
}

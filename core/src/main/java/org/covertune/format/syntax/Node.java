package org.covertune.format.syntax;

import com.fasterxml.jackson.core.io.NumberInput;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value in a JSON or TOML document. It knows its place, so every error can name it. */
public final class Node {
  public enum Kind {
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

  public Kind kind() {
    return kind;
  }

  public int size() {
    return children.size();
  }

  /** Checks that this is an object with no other keys than these. */
  public Node allow(List<String> keys) {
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
  public Node get(String name) {
    Node child = children.get(name);
    if (child == null) {
      throw error("'" + name + "' is missing");
    }
    return child;
  }

  /** Whether the key has a value other than null. */
  public boolean has(String name) {
    Node child = children.get(name);
    return child != null && child.kind != Kind.NULL;
  }

  /** The values of an object by their keys, in order. */
  public Map<String, Node> fields() {
    expect(Kind.OBJECT, "an object");
    return Collections.unmodifiableMap(children);
  }

  public List<Node> items() {
    expect(Kind.ARRAY, "a list");
    return new ArrayList<>(children.values());
  }

  /** The items of a list that may be left out. */
  public List<Node> items(String name) {
    return has(name) ? get(name).items() : List.of();
  }

  public String string() {
    expect(Kind.STRING, "text in quotes");
    return text;
  }

  /** Text, or a number or a boolean as text. */
  public String spelling() {
    return kind == Kind.NUMBER || kind == Kind.BOOLEAN ? text : string();
  }

  public boolean bool() {
    expect(Kind.BOOLEAN, "true or false");
    return Boolean.parseBoolean(text);
  }

  /** A number, which may be NaN or infinite. */
  public double number() {
    expect(Kind.NUMBER, "a number");
    return NumberInput.parseDouble(text, true);
  }

  public double finite() {
    double number = number();
    if (!Double.isFinite(number)) {
      throw error("expected a finite number, but found " + Quoting.quote(text));
    }
    return number;
  }

  public double[] finites() {
    List<Node> items = items();
    double[] numbers = new double[items.size()];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = items.get(i).finite();
    }
    return numbers;
  }

  /** A whole number, also when it is written as 400.0 or 4e2. */
  public long wholeNumber(long least, long most) {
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
        "expected a whole number from " + least + " to " + most + ", not " + Quoting.quote(text));
  }

  /** One of these words, in any letter case; returns its index. */
  public int choice(List<String> words) {
    int index = words.indexOf(string());
    index = index >= 0 ? index : words.indexOf(Spelling.fold(text));
    if (index < 0) {
      throw error("expected one of " + String.join(", ", words) + ", not " + Quoting.quote(text));
    }
    return index;
  }

  /** Does the action with the value of a key, unless that is left out or null. */
  public void ifGiven(String name, Consumer<Node> action) {
    if (has(name)) {
      action.accept(get(name));
    }
  }

  /** A whole number of 1 or more. */
  public int count() {
    return (int) wholeNumber(1, Integer.MAX_VALUE);
  }

  /** Refuses a document of a later format, whose new keys must not pass for misspellings. */
  public void requireVersion(String documents, int latest) {
    if (has("version") && get("version").count() > latest) {
      throw get("version")
          .error(
              "this release reads %s up to version %s; upgrade Covertune to read version %s"
                  .formatted(documents, latest, get("version").count()));
    }
  }

  /** Puts this value's place before the message of whatever the step refuses. */
  public <T> T check(Supplier<T> step) {
    try {
      return step.get();
    } catch (IllegalArgumentException e) {
      throw e instanceof PlacedException ? e : error(String.valueOf(e.getMessage()));
    }
  }

  public IllegalArgumentException error(String message) {
    return new PlacedException(place() + ": " + message);
  }

  public String place() {
    return source
        + (line == 0 ? "" : ", line " + line)
        + (parent == null ? "" : ", at " + Quoting.quote(path()));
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
            case STRING -> "the text " + Quoting.quote(text);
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

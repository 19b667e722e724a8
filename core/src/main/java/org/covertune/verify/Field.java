package org.covertune.verify;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** A JSON value and its place in the file. A value of the wrong kind makes the file unreadable. */
record Field(JsonNode json, Supplier<String> place) {
  /**
   * The file's text, cut short and without characters that a terminal would act on. Joiners are
   * spelling.
   */
  static String quoted(String text) {
    String shown = text.length() > 60 ? text.substring(0, 60) + "..." : text;
    return "'" + shown.replaceAll("[\\p{C}\\p{Zl}\\p{Zp}&&[^\\x{200c}\\x{200d}]]", "?") + "'";
  }

  Field get(String key) {
    return new Field(json.path(key), () -> (place.get() + "." + key).replaceFirst("^\\.", ""));
  }

  boolean exists() {
    return !json.isMissingNode();
  }

  /** An unknown key could change the meaning of the rest. */
  Field withKeys(String... known) {
    require(json.isObject(), "an object");
    for (var entry : json.properties()) {
      if (!List.of(known).contains(entry.getKey())) {
        String owner = place.get().isEmpty() ? "it" : place.get();
        throw new IllegalArgumentException(
            owner + " has the unknown key " + quoted(entry.getKey()));
      }
    }
    return this;
  }

  /** A list that is left out is empty. */
  List<Field> items() {
    require(json.isArray() || !exists(), "a list");
    return IntStream.range(0, json.size())
        .mapToObj(i -> new Field(json.get(i), () -> place.get() + "[" + i + "]"))
        .toList();
  }

  List<Field> items(int count) {
    if (json.size() != count) {
      require(false, "a list of " + count);
    }
    return items();
  }

  double number() {
    require(json.isNumber() && Double.isFinite(json.doubleValue()), "a finite number");
    return json.doubleValue();
  }

  double numberOr(double otherwise) {
    return exists() ? number() : otherwise;
  }

  double[] numbers(int count) {
    return items(count).stream().mapToDouble(Field::number).toArray();
  }

  int integer() {
    require(json.canConvertToExactIntegral() && json.canConvertToInt(), "a whole number");
    return json.intValue();
  }

  /** The position of an item among {@code count}. */
  int index(int count, String item) {
    if (integer() < 0 || integer() >= count) {
      throw new Objection(place.get() + " refers to " + item + " " + json + ", which is missing");
    }
    return integer();
  }

  String text() {
    require(json.isTextual(), "text");
    return json.textValue();
  }

  /** Whether it is the second of two words. The first is the default. */
  boolean isSecondOf(String first, String second) {
    require(!exists() || text().equals(first) || text().equals(second), first + " or " + second);
    return json.asText().equals(second);
  }

  boolean isTrue() {
    require(json.isBoolean() || !exists(), "true or false");
    return json.booleanValue();
  }

  void require(boolean holds, String wanted) {
    if (!holds) {
      throw new IllegalArgumentException(
          place.get() + (exists() ? " must be " : " is missing, and must be ") + wanted);
    }
  }
}

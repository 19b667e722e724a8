package org.covertune.verify;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * Checks a certificate without trusting the solver that wrote it.
 *
 * <pre>{@code
 * Verification verification = Verifier.verify(Path.of("proof.json"));
 * System.out.println(verification.isVerified() + "\n" + verification.text());
 * }</pre>
 */
public final class Verifier {
  /** What a certificate has under {@code format}. */
  public static final String FORMAT = "covertune-certificate";

  /** The version of the format. */
  public static final int VERSION = 1;

  private static final JsonMapper JSON =
      JsonMapper.builder().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build();

  @SuppressWarnings("ArrayRecordComponent") // Never written.
  private record Box(String path, double[] lower, double[] upper) {}

  private final Path file;
  private int parts;
  private double itemsInParts;

  private Verifier(Path file) {
    this.file = file;
  }

  /**
   * Says whether the claim of a certificate follows from its constants and evaluations.
   *
   * @throws IllegalArgumentException if the file cannot be read as a certificate, or is too large
   */
  public static Verification verify(Path file) {
    if (!Files.isRegularFile(file)) {
      throw new IllegalArgumentException(
          file
              + (Files.exists(file)
                  ? " is not a file; save the certificate in one"
                  : ": no such file"));
    }
    try {
      return new Verifier(file).run();
    } catch (Objection objection) {
      return Verification.refused(objection.reason);
    } catch (Limits.Exceeded e) {
      throw e;
    } catch (IllegalArgumentException | IOException e) {
      throw new IllegalArgumentException(
          "%s cannot be read as a certificate: %s. 'covertune export STUDY --certificate FILE' writes one"
              .formatted(file, cause(e)),
          e);
    }
  }

  private static String cause(Exception error) {
    if (error instanceof StreamConstraintsException) {
      return "a number or a text is too long, or its nesting too deep";
    } else if (error instanceof JacksonException syntax && syntax.getLocation() != null) {
      boolean repeats = syntax.getOriginalMessage().startsWith("Duplicate");
      String fault = repeats ? "it repeats a key" : "it is cut off, or is not JSON,";
      JsonLocation at = syntax.getLocation();
      return fault + " at line " + at.getLineNr() + ", column " + at.getColumnNr();
    }
    return String.valueOf(error.getMessage());
  }

  /** The partition may be far larger than memory and may come first, so it has its own pass. */
  private Verification run() throws IOException {
    Limits.require((double) Files.size(file), Limits.BYTES, "bytes");
    measure();
    PartCheck check = new PartCheck(readAllButPartition());
    Statement statement = check.statement;
    double work = (itemsInParts + (double) parts * statement.walls.size()) * statement.dimension;
    Limits.require(work, Limits.WORK, "items in its partition times variables");
    ConsistencyCheck.run(statement, check.evaluations);
    checkPartition(check);
    return Wording.verified(statement, check.evaluations, parts);
  }

  private JsonParser open() throws IOException {
    return JSON.createParser(file.toFile());
  }

  /** Refuses a file that is broken or too large, before any of it is kept. */
  private void measure() throws IOException {
    try (JsonParser parser = open()) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw new IllegalArgumentException("it holds no JSON object");
      }
      long others = 0;
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        boolean isPartition = parser.currentName().equals("partition");
        others += 1 + parser.getTextLength() / 16;
        if (parser.nextToken() == JsonToken.START_ARRAY && isPartition) {
          while (parser.nextToken() != JsonToken.END_ARRAY) {
            Limits.require(++parts, Limits.PARTS, "parts");
            itemsInParts += count(parser, 0, Limits.ITEMS_IN_PART, "items in one part");
          }
        } else {
          others = count(parser, others, Limits.ITEMS, "items outside its partition");
        }
      }
      if (parser.nextToken() != null) {
        throw new IllegalArgumentException("something follows its closing brace");
      }
    }
  }

  private static long count(JsonParser parser, long before, int limit, String unit)
      throws IOException {
    long items = before;
    int depth = 0;
    do {
      JsonToken token = depth == 0 ? parser.currentToken() : parser.nextToken();
      depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      items += 1 + (token.isNumeric() ? 0 : parser.getTextLength() / 16);
      Limits.require((double) items, limit, unit);
    } while (depth > 0);
    return items;
  }

  private JsonNode readAllButPartition() throws IOException {
    ObjectNode json = JSON.createObjectNode();
    try (JsonParser parser = open()) {
      parser.nextToken();
      for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
        if (parser.nextToken() == JsonToken.START_ARRAY && key.equals("partition")) {
          json.putArray(key);
          parser.skipChildren();
        } else {
          json.set(key, JSON.readTree(parser));
        }
      }
    }
    Field top = new Field(json, () -> "");
    top.get("format").require(json.path("format").asText().equals(FORMAT), FORMAT);
    top.get("version")
        .require(top.get("version").integer() == VERSION, VERSION + ", or needs a newer Covertune");
    top.get("partition").require(json.path("partition").isArray(), "a list");
    top.withKeys(
        "format",
        "version",
        "lowerBound",
        "upperBound",
        "infeasible",
        "problem",
        "evaluations",
        "partition");
    return json;
  }

  /** Every box comes from splitting the whole one, so the parts fill it if no box is left over. */
  private void checkPartition(PartCheck check) throws IOException {
    Deque<Box> open = new ArrayDeque<>(List.of(new Box("", check.lower(), check.upper())));
    try (JsonParser parser = open()) {
      parser.nextToken();
      while (!"partition".equals(parser.nextFieldName()) && parser.nextToken() != null) {
        parser.skipChildren();
      }
      parser.nextToken();
      for (int i = 0; parser.nextToken() != JsonToken.END_ARRAY; i++) {
        int index = i;
        Field part = new Field(JSON.readTree(parser), () -> "partition[" + index + "]");
        part.withKeys("path", "splits", "weights", "multipliers", "linear", "balls", "stationary");
        Box box = next(open, part, check.statement);
        if (!check.proves(part, box.lower(), box.upper())) {
          throw new Objection(
              "the weights of %s do not prove the claim in its box, %s"
                  .formatted(part.place().get(), describe(box, check.statement)));
        }
      }
    }
    if (!open.isEmpty()) {
      throw hole("at its end", open.element(), check.statement);
    }
  }

  /** Takes the next open box, and splits it down to the part's. The upper sides stay open. */
  private static Box next(Deque<Box> open, Field part, Statement statement) {
    if (open.isEmpty()) {
      throw new Objection(part.place().get() + " is left over, as the earlier parts fill the box");
    }
    Box box = open.pop();
    List<Field> splits = part.get("splits").items();
    if (!part.get("path").text().equals(box.path() + "0".repeat(splits.size()))) {
      throw hole("before " + part.place().get(), box, statement);
    }
    Limits.require(box.path().length() + splits.size(), Limits.DEPTH, "splits to one part");
    for (Field split : splits) {
      int j = split.items(2).get(0).index(statement.dimension, "variable");
      double at = split.items(2).get(1).number();
      if (at < box.lower()[j] || at > box.upper()[j]) {
        throw new Objection(split.place().get() + " lies outside the box that it splits");
      }
      double[] above = box.lower().clone();
      double[] below = box.upper().clone();
      above[j] = below[j] = at;
      open.push(new Box(box.path() + "1", above, box.upper()));
      box = new Box(box.path() + "0", box.lower(), below);
    }
    return box;
  }

  private static Objection hole(String where, Box box, Statement statement) {
    return new Objection(
        "the partition has a hole %s, where a part should begin to cover %s"
            .formatted(where, describe(box, statement)));
  }

  private static String describe(Box box, Statement statement) {
    return Wording.box(statement, box.lower(), box.upper());
  }
}

package org.covertune.format.syntax;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.dataformat.toml.TomlFactory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.covertune.format.syntax.Node.Kind;
import org.jspecify.annotations.Nullable;

/**
 * Parses JSON and TOML into {@link Node}s. It uses Jackson's token streams, because they carry line
 * numbers and because starting an ObjectMapper would be a large part of the time of {@code ask}.
 */
public final class Syntax {
  /** The most characters of one JSON line. */
  public static final int MAX_LINE = 16 << 20;

  /** A string, which stays as it is, or what C's printf makes of NaN and infinity. */
  private static final Pattern C_TOKEN =
      Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|(-?\\bnan\\b)|(\\binf\\b)");

  private static final int MAX_DEPTH = 32;

  /** A value takes far more memory than its text, so the limit on bytes is not enough. */
  private static final int MAX_VALUES = 3_000_000;

  private static final StreamReadConstraints LIMITS =
      StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build();

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .streamReadConstraints(LIMITS)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(JsonReadFeature.ALLOW_LEADING_DECIMAL_POINT_FOR_NUMBERS)
          .enable(JsonReadFeature.ALLOW_TRAILING_DECIMAL_POINT_FOR_NUMBERS)
          .build();

  private final JsonFactory factory;
  private final String source;
  private final boolean numbered;
  private int values;

  private Syntax(JsonFactory factory, String source, boolean numbered) {
    this.factory = factory;
    this.source = source;
    this.numbered = numbered;
  }

  /**
   * Parses JSON if the content opens with a brace or the name ends in .json, and otherwise TOML.
   */
  public static Node document(String name, String content) {
    String start = content.stripLeading();
    return start.startsWith("{")
            || start.startsWith("/")
            || name.toLowerCase(Locale.ROOT).endsWith(".json")
        ? json(name, content)
        : new Syntax(Toml.factory(), name, true).parse(content);
  }

  public static Node json(String name, String content) {
    return new Syntax(JSON, name, true).parse(content);
  }

  /** Parses one line, whose source already says which line it is. */
  public static Node jsonLine(String source, String line) {
    if (line.length() > MAX_LINE) {
      throw lineTooLong(source);
    }
    return new Syntax(JSON, source, false).parse(respell(line));
  }

  /**
   * Parses and reads objects one at a time. They may stand one a line or be indented, with comments
   * between them, and within a list or not.
   */
  public static <T> List<T> jsonRecords(String name, String content, Function<Node, T> reader) {
    checkLineLengths(name, content);
    Syntax syntax = new Syntax(JSON, name, true);
    return syntax.guarded(
        respell(content),
        parser -> {
          List<T> records = new ArrayList<>();
          while (parser.nextToken() != null) {
            JsonStreamContext within = parser.getParsingContext();
            boolean isOuterList =
                parser.currentToken() == JsonToken.END_ARRAY
                    || (parser.currentToken() == JsonToken.START_ARRAY
                        && within.getParent().inRoot());
            if (!isOuterList) {
              syntax.values = 0;
              records.add(reader.apply(syntax.value(parser, null, "", 0)));
            }
          }
          return records;
        });
  }

  public static void checkLineLengths(String name, String content) {
    int line = 1;
    int start = 0;
    for (int i = 0; i < content.length(); i++) {
      char c = content.charAt(i);
      if (c == '\n' || c == '\r') {
        line += c == '\r' && content.startsWith("\n", i + 1) ? 0 : 1;
        start = i + 1;
      } else if (i - start >= MAX_LINE) {
        throw lineTooLong(name + ", line " + line);
      }
    }
  }

  public static IllegalArgumentException lineTooLong(String place) {
    return new IllegalArgumentException(
        place + " is longer than the limit of " + MAX_LINE + " characters");
  }

  private static String respell(String line) {
    if (!line.contains("nan") && !line.contains("inf")) {
      return line;
    }
    return C_TOKEN
        .matcher(line)
        .replaceAll(
            match -> {
              if (match.group(1) != null) {
                return "NaN";
              }
              return match.group(2) != null ? "Infinity" : Matcher.quoteReplacement(match.group());
            });
  }

  private interface Parsing<T> {
    T from(JsonParser parser) throws IOException;
  }

  private Node parse(String content) {
    return guarded(
        content,
        parser -> {
          if (parser.nextToken() == null) {
            throw new IllegalArgumentException(source + " is empty");
          }
          Node root = value(parser, null, "", 0);
          if (parser.nextToken() != null) {
            throw new IllegalArgumentException(
                place(parser.currentTokenLocation()) + ": more text follows the JSON value");
          }
          return root;
        });
  }

  private <T> T guarded(String content, Parsing<T> parsing) {
    try (JsonParser parser = factory.createParser(content)) {
      return parsing.from(parser);
    } catch (StreamConstraintsException e) {
      throw new IllegalArgumentException(source + ": past a limit. " + plain(e), e);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException(
          place(e.getLocation())
              + ": not valid "
              + factory.getFormatName().toUpperCase(Locale.ROOT)
              + ". "
              + plain(e),
          e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Node value(JsonParser parser, @Nullable Node parent, String key, int depth)
      throws IOException {
    LIMITS.validateNestingDepth(depth);
    if (++values > MAX_VALUES) {
      throw new StreamConstraintsException("It holds more than " + MAX_VALUES + " values");
    }
    Kind kind =
        switch (parser.currentToken()) {
          case START_OBJECT -> Kind.OBJECT;
          case START_ARRAY -> Kind.ARRAY;
          case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> Kind.NUMBER;
          case VALUE_TRUE, VALUE_FALSE -> Kind.BOOLEAN;
          case VALUE_NULL -> Kind.NULL;
          default -> Kind.STRING;
        };
    String text = parser.getText();
    if (kind == Kind.NUMBER && text.endsWith("INF")) {
      text = text.replace("INF", "Infinity");
    }
    Node node = new Node(source, line(parser.currentTokenLocation()), parent, key, kind, text);
    if (kind == Kind.OBJECT) {
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        parser.nextToken();
        value(parser, node, name, depth + 1);
      }
    } else if (kind == Kind.ARRAY) {
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        value(parser, node, Integer.toString(node.size()), depth + 1);
      }
    }
    return node;
  }

  private int line(@Nullable JsonLocation at) {
    return numbered && at != null ? Math.max(0, at.getLineNr()) : 0;
  }

  private String place(@Nullable JsonLocation at) {
    int line = line(at);
    return line == 0 ? source : source + ", line " + line;
  }

  /** Jackson's message without its references to Jackson's own settings. */
  private static String plain(JsonProcessingException e) {
    return e.getOriginalMessage().replaceAll("(?s) \\([^(]*\\[Source.*|, from `[^`]*`", "");
  }

  /** A class of its own, so that reading JSON does not load the TOML parser. */
  private static final class Toml {
    static JsonFactory factory() {
      return TomlFactory.builder().streamReadConstraints(LIMITS).build();
    }
  }
}

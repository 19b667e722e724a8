package org.covertune.train.episode;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.covertune.format.Text;
import org.covertune.format.syntax.Spelling;
import org.covertune.numerics.Magnitude;

/** Reads a limit or a cost from left to right. An error names the place, and gives an example. */
final class Expression {
  private static final Pattern WORD = Pattern.compile("\\w+");
  private static final Pattern OPENING = Pattern.compile("\\(");
  private static final Pattern RELATION = Pattern.compile("<=|>=");
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?");
  private static final Pattern IN = Pattern.compile("(?i)in(?![a-z])");
  private static final Pattern PERCENTAGE = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,12})?)\\s*%");
  private static final Pattern OF_EPISODES = Pattern.compile("(?i)of\\s+(?:the\\s+)?episodes");
  private static final Pattern EMPTY_ABSOLUTE = Pattern.compile("abs\\s*\\(\\s*\\)");
  private static final int DEEPEST = 8;

  private final String what;
  private final String text;
  private String example;
  private int at;

  private Expression(String what, String text, String example) {
    this.what = what;
    this.text = Spelling.plainSpaces(text);
    this.example = example;
  }

  static Limit limit(String text) {
    return new Expression("constraint", text, "sum(effort) <= 20").readLimit();
  }

  static Cost cost(String text) {
    Expression expression = new Expression("cost", text, "sum(effort)");
    Cost cost = expression.readCost();
    expression.requireEnd("a cost is AGGREGATE(SIGNAL) alone");
    return cost;
  }

  private Limit readLimit() {
    Cost cost = readCost();
    boolean isUpper = take(RELATION, "expected <= or >=").group().equals("<=");
    Matcher number = take(NUMBER, "expected a number");
    double bound = Double.parseDouble(number.group());
    if (!Magnitude.isUsable(bound)) {
      throw error(number.start(), "the limit must be from -1e100 to 1e100");
    }
    double share = next(IN).lookingAt() ? readShare() : Limit.ON_THE_MEAN;
    requireEnd("only a share, such as 'in 95% of episodes', may follow the limit");
    return new Limit(null, cost, isUpper, bound, share);
  }

  private Cost readCost() {
    List<String> words = Arrays.stream(Aggregate.values()).map(Aggregate::word).toList();
    String expected = "expected an aggregate: " + String.join(", ", words);
    Matcher word = take(WORD, expected);
    if (!words.contains(word.group())) {
      example = word.group().equals("abs") ? example.replace("effort", "abs(obs[0])") : example;
      throw error(word.start(), expected);
    }
    take(OPENING, "expected a signal in parentheses");
    return Cost.of(Aggregate.valueOf(word.group().toUpperCase(Locale.ROOT)), readSignal());
  }

  /** A key of the info may hold any text, parentheses in pairs included. */
  private String readSignal() {
    int from = at;
    for (int depth = 1; depth > 0; at++) {
      if (at == text.length()) {
        Matcher relation = RELATION.matcher(text);
        throw error(relation.find(from) ? relation.start() : at, "a ')' is missing");
      }
      depth += text.charAt(at) == '(' ? 1 : text.charAt(at) == ')' ? -1 : 0;
      if (depth > DEEPEST) {
        throw error(at, "too many parentheses");
      }
    }
    String signal = text.substring(from, at - 1).strip();
    if (signal.isEmpty() || EMPTY_ABSOLUTE.matcher(signal).matches()) {
      throw error(text.indexOf(')', from), "expected a signal");
    }
    return signal;
  }

  private double readShare() {
    example += " in 95% of episodes";
    take(IN, "");
    Matcher percentage = take(PERCENTAGE, "expected a percentage");
    double share = new BigDecimal(percentage.group(1)).movePointLeft(2).doubleValue();
    if (share <= 0 || share >= 1) {
      throw error(percentage.start(), Limit.SHARE_RULE);
    }
    take(OF_EPISODES, "expected 'of episodes'");
    return share;
  }

  private Matcher next(Pattern pattern) {
    skipSpace();
    return pattern.matcher(text).region(at, text.length());
  }

  private Matcher take(Pattern pattern, String problem) {
    Matcher matcher = next(pattern);
    if (!matcher.lookingAt()) {
      throw error(at, problem);
    }
    at = matcher.end();
    return matcher;
  }

  private void requireEnd(String problem) {
    skipSpace();
    if (at < text.length()) {
      throw error(at, problem);
    }
  }

  private void skipSpace() {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
  }

  private IllegalArgumentException error(int index, String problem) {
    String place =
        index == text.length()
            ? "its end"
            : "character %s (%s)"
                .formatted(text.codePointCount(0, index) + 1, Text.quote(text.substring(index)));
    return new IllegalArgumentException(
        "The %s %s is wrong at %s: %s. A correct one is '%s'"
            .formatted(what, Text.quote(text), place, problem, example));
  }
}

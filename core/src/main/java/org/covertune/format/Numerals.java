package org.covertune.format;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Reads the numbers of one CSV file, which has either decimal points or decimal commas. A number
 * such as 1,234 fits both, so the other numbers of its column decide, then the file's, and failing
 * them its separator.
 */
final class Numerals {
  private static final Pattern PLAIN =
      Pattern.compile("[+-]?(\\d++\\.?\\d*+|\\.\\d++)(e[+-]?\\d++)?");
  private static final Pattern EITHER = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");
  private static final Pattern GROUPED =
      Pattern.compile("[+-]?[1-9]\\d{0,2}(,\\d{3})++(\\.\\d++)?");
  private static final Pattern SPACED = Pattern.compile("(?<=\\d)[ '’](?=\\d{3}(\\D|$))");
  private static final Pattern NAN = Pattern.compile("[+-]?nan|#?n/?a|null|none|#num!|#div/0!");
  private static final Pattern INFINITY = Pattern.compile("[+-]?(inf|infinity|∞)");

  private final char separator;
  private boolean sawPoint;
  private boolean sawComma;

  /** For each column, the marks that it has used to set off thousands beyond doubt. */
  private final Map<Integer, Set<Character>> groupings = new HashMap<>();

  Numerals(char separator) {
    this.separator = separator;
  }

  /** Call this with every number of the file before the first {@link #parse}. */
  void observe(int column, String cell) {
    String text = clean(cell);
    for (char mark : new char[] {',', '.'}) {
      if (text.indexOf(mark) >= 0 && decimalMark(text) != mark) {
        groupings.computeIfAbsent(column, unused -> new HashSet<>()).add(mark);
      }
    }
    if (!EITHER.matcher(text).matches()) {
      sawPoint |= decimalMark(text) == '.';
      sawComma |= decimalMark(text) == ',';
    }
  }

  /** Returns NaN or an infinity where the cell says so. */
  double parse(int column, String cell) {
    String text = clean(cell);
    if (NAN.matcher(text).matches()) {
      return Double.NaN;
    } else if (INFINITY.matcher(text).matches()) {
      return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    boolean fitsBoth = EITHER.matcher(text).matches();
    if (fitsBoth && Set.of(decimalMark(text)).equals(groupings.get(column))) {
      return Double.parseDouble(text.replace(String.valueOf(decimalMark(text)), ""));
    } else if (fitsBoth && !isFileMark(decimalMark(text))) {
      throw new IllegalArgumentException(
          Text.quote(cell)
              + " is ambiguous: its mark may set off decimals or thousands. Use one decimal mark throughout, and no thousands separator");
    }
    boolean comma = decimalMark(text) == ',' || text.indexOf('.') != text.lastIndexOf('.');
    String pointed = comma ? text.replace('.', '\0').replace(',', '.').replace('\0', ',') : text;
    if (PLAIN.matcher(pointed).matches()) {
      return Double.parseDouble(pointed);
    } else if (GROUPED.matcher(pointed).matches()) {
      return Double.parseDouble(pointed.replace(",", ""));
    }
    throw new IllegalArgumentException(Text.quote(cell) + " is not a number");
  }

  private boolean isFileMark(char mark) {
    if (!sawPoint && !sawComma) {
      return mark == (separator == ';' ? ',' : '.');
    }
    return mark == ',' ? !sawPoint : !sawComma;
  }

  /** The last point or comma, unless it repeats and so sets off thousands; otherwise a space. */
  private static char decimalMark(String text) {
    int last = Math.max(text.lastIndexOf('.'), text.lastIndexOf(','));
    return last >= 0 && text.indexOf(text.charAt(last)) == last ? text.charAt(last) : ' ';
  }

  private static String clean(String cell) {
    String text =
        cell.replace('\u00A0', ' ')
            .replace('\u202F', ' ')
            .replace('\u2212', '-')
            .strip()
            .toLowerCase(Locale.ROOT);
    return SPACED.matcher(text).replaceAll("");
  }
}

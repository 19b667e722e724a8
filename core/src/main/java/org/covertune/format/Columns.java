package org.covertune.format;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.covertune.format.syntax.Spelling;

/** A CSV file of numbers, read by the names of its columns. Wrong input throws with its place. */
public final class Columns {
  private final Text text;
  private final CsvSheet sheet;
  private final Numerals numerals;
  private final List<String> names;

  /** Finds the heading row by the names that the caller needs. */
  public Columns(Text text, List<String> needed) {
    this.text = text;
    Set<String> folded = needed.stream().map(Spelling::fold).collect(Collectors.toSet());
    sheet = new CsvSheet(text, name -> folded.contains(Spelling.fold(name)), needed);
    numerals = new Numerals(sheet.separator());
    names = sheet.heading().cells().stream().map(Table::unescape).map(String::strip).toList();
  }

  /**
   * The position of a column, if there is one. Letter case counts only where it tells two apart.
   */
  public OptionalInt find(String name) {
    UnaryOperator<String> form = names.contains(name.strip()) ? String::strip : Spelling::fold;
    int[] found =
        IntStream.range(0, names.size())
            .filter(i -> form.apply(names.get(i)).equals(form.apply(name)))
            .toArray();
    if (found.length > 1) {
      throw headingError("the column " + Text.quote(name) + " is given twice. Rename one");
    }
    return Arrays.stream(found).findAny();
  }

  /** The same for one that must be there. The mend ends the message if it is not. */
  public int require(String name, String mend) {
    return find(name)
        .orElseThrow(
            () ->
                headingError(
                    "the column %s is missing; the nearest is %s. %s"
                        .formatted(
                            Text.quote(name), Text.quote(Spelling.nearest(name, names)), mend)));
  }

  public List<String> names() {
    return names;
  }

  /** Visits the rows, of which only these columns will be read as numbers. */
  public void forEachRow(Collection<Integer> numeric, Consumer<Cells> action) {
    sheet.forEachRow(
        row -> {
          sheet.requireNamed(row);
          numeric.forEach(column -> numerals.observe(column, new Cells(row).text(column)));
        });
    sheet.forEachRow(row -> action.accept(new Cells(row)));
  }

  private IllegalArgumentException headingError(String message) {
    return new IllegalArgumentException(text.place(sheet.heading().line()) + ": " + message);
  }

  /** One row. */
  public final class Cells {
    private final CsvSheet.Row row;

    private Cells(CsvSheet.Row row) {
      this.row = row;
    }

    public String place() {
      return text.place(row.line());
    }

    public String text(int column) {
      return column < row.cells().size() ? row.cells().get(column).strip() : "";
    }

    public boolean hasNumber(int column) {
      try {
        return !Double.isNaN(number(column));
      } catch (IllegalArgumentException text) {
        return false;
      }
    }

    /** NaN for an empty cell, and 1 or 0 for true or false. */
    public double number(int column) {
      String cell = text(column);
      try {
        return switch (cell.toLowerCase(Locale.ROOT)) {
          case "" -> Double.NaN;
          case "true" -> 1;
          case "false" -> 0;
          default -> numerals.parse(column, cell);
        };
      } catch (IllegalArgumentException e) {
        throw error(column, String.valueOf(e.getMessage()));
      }
    }

    public IllegalArgumentException error(int column, String message) {
      return new IllegalArgumentException(
          "%s, column %s: %s".formatted(place(), Text.quote(names.get(column)), message));
    }
  }
}

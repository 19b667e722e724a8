package org.covertune.format;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.covertune.format.syntax.Syntax;

/** The rows of a CSV file, with its separator and its heading row found by the names they hold. */
final class CsvSheet {
  /** The cells of one row, and the line on which it ends. */
  record Row(long line, List<String> cells) {}

  private static final String SEPARATORS = ",;\t|";
  private static final int MAX_TITLE_ROWS = 50;

  private final Text text;
  private char separator = ',';
  private Row heading = new Row(0, List.of());
  private long knownNames;

  /** Takes a test of a column's name, and the names to ask for if no row has any. */
  CsvSheet(Text text, Predicate<String> isKnown, List<String> needed) {
    this.text = text;
    Syntax.checkLineLengths(text.name(), text.content());
    for (int i = 0; i < SEPARATORS.length(); i++) {
      char candidate = SEPARATORS.charAt(i);
      try {
        scan(candidate, MAX_TITLE_ROWS + 1, row -> consider(candidate, row, isKnown));
      } catch (IllegalArgumentException e) {
        // A wrong separator breaks the quoting. If this one is right, forEachRow reports the error.
      }
    }
    if (knownNames == 0) {
      throw new IllegalArgumentException(
          text.name()
              + " has no heading row. Add one with these names: "
              + Text.quote(String.join(",", needed)));
    }
  }

  char separator() {
    return separator;
  }

  Row heading() {
    return heading;
  }

  /** Visits the rows below the heading, except blank ones and repeats of the heading. */
  void forEachRow(Consumer<Row> action) {
    scan(
        separator,
        Long.MAX_VALUE,
        row -> {
          if (row.line() > heading.line()
              && !row.cells().stream().allMatch(String::isBlank)
              && !row.cells().equals(heading.cells())) {
            action.accept(row);
          }
        });
  }

  /** Refuses a cell that stands under no name, as those do that a decimal comma has split. */
  void requireNamed(Row row) {
    List<String> names = heading.cells();
    // A nameless first column is the row index that pandas and R write.
    for (int position = 1; position < row.cells().size(); position++) {
      String cell = row.cells().get(position);
      if ((position >= names.size() || names.get(position).isBlank()) && !cell.isBlank()) {
        throw new IllegalArgumentException(
            text.place(row.line())
                + ": "
                + Text.quote(cell)
                + " is in no named column. With decimal commas, separate the cells by semicolons");
      }
    }
  }

  private void consider(char candidate, Row row, Predicate<String> isKnown) {
    long known = row.cells().stream().map(Table::unescape).filter(isKnown).count();
    if (known > knownNames) {
      knownNames = known;
      separator = candidate;
      heading = row;
    }
  }

  private void scan(char delimiter, long limit, Consumer<Row> action) {
    CSVFormat format =
        CSVFormat.DEFAULT.builder().setDelimiter(delimiter).setIgnoreSurroundingSpaces(true).get();
    try (CSVParser parser = CSVParser.parse(text.content(), format)) {
      Iterator<CSVRecord> records = parser.iterator();
      for (long i = 0; i < limit && records.hasNext(); i++) {
        action.accept(new Row(parser.getCurrentLineNumber(), records.next().toList()));
      }
    } catch (IOException | UncheckedIOException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      throw new IllegalArgumentException(
          text.name() + " is not valid CSV; check its quotes. " + cause.getMessage(), e);
    }
  }
}

package org.covertune.format;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.covertune.format.CsvSheet.Row;
import org.covertune.format.syntax.Spelling;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.jspecify.annotations.Nullable;

/** Reads evaluations from the rows of a CSV file, whatever the order of its columns. */
final class CsvReader {
  private static final int ABSENT = -1;
  private static final int MAX_OTHER_COLUMNS = 200;

  /** How people, spreadsheets, pandas and R say "no" or leave a cell empty. */
  private static final Pattern NOT_FAILED =
      Pattern.compile("(?i)false|f|no|n|0([.,]0+)?|nan|#?n/?a|null|none|-");

  private final Text text;
  private final Problem problem;
  private final TableLayout columns;
  private final CsvSheet sheet;
  private final Numerals numerals;

  /** For each of the problem's columns, its position in the file. */
  private final int[] positions;

  private CsvReader(Text text, Problem problem) {
    this.text = text;
    this.problem = problem;
    columns = new TableLayout(problem);
    sheet =
        new CsvSheet(
            text,
            name -> columns.find(name) != TableLayout.UNKNOWN,
            columns.names().subList(1, columns.slope(0, 0)));
    numerals = new Numerals(sheet.separator());
    positions = new int[columns.names().size()];
    Arrays.fill(positions, ABSENT);
  }

  static List<Tell> read(Text text, Problem problem, Consumer<String> notes) {
    CsvReader reader = new CsvReader(text, problem);
    reader.readHeading(reader.sheet.heading(), notes);
    reader.sheet.forEachRow(reader::observe);
    List<Tell> tells = new ArrayList<>();
    reader.sheet.forEachRow(row -> tells.add(reader.tell(row)));
    return tells;
  }

  private void readHeading(Row heading, Consumer<String> notes) {
    List<String> unknown = new ArrayList<>();
    for (int position = 0; position < heading.cells().size(); position++) {
      String name = Table.unescape(heading.cells().get(position));
      int column = columns.find(name);
      if (column == TableLayout.UNKNOWN) {
        unknown.add(name);
      } else if (positions[column] == ABSENT) {
        positions[column] = position;
      } else {
        throw error(heading, "the column " + Text.quote(name) + " is given twice");
      }
    }
    unknown.removeIf(String::isBlank);
    if (unknown.size() > MAX_OTHER_COLUMNS) {
      throw error(
          heading,
          "more than "
              + MAX_OTHER_COLUMNS
              + " columns are unknown, such as "
              + Text.quote(unknown.get(0))
              + ". Name them as 'covertune export' does");
    }
    unknown.forEach(name -> refuseMisspelt(heading, name));
    for (int column = columns.variable(0); column < columns.slope(0, 0); column++) {
      if (positions[column] == ABSENT && !isConditional(column)) {
        String nearest =
            unknown.isEmpty()
                ? ""
                : "; the nearest is " + Text.quote(Spelling.nearest(columns.name(column), unknown));
        throw error(heading, "the column '" + columns.name(column) + "' is missing" + nearest);
      }
    }
    for (String name : unknown) {
      notes.accept(
          text.name()
              + ": the column "
              + Text.quote(name)
              + " is not the problem's, and is left out.");
    }
  }

  /** A table from which a branch is absent may lack that branch's columns. */
  private boolean isConditional(int column) {
    int index = column - columns.variable(0);
    return index < columns.variables() && !problem.domain().variables().get(index).when().isEmpty();
  }

  /** A column of remarks is harmless, but one that resembles an absent column was meant as that. */
  private void refuseMisspelt(Row heading, String name) {
    List<String> meant =
        IntStream.range(0, positions.length)
            .filter(column -> positions[column] == ABSENT)
            .mapToObj(columns::name)
            .filter(valid -> Spelling.resembles(name, valid))
            .toList();
    if (!meant.isEmpty()) {
      throw error(
          heading,
          "unknown column "
              + Text.quote(name)
              + ". Did you mean '"
              + Spelling.nearest(name, meant)
              + "'? Rename the column or remove it");
    }
  }

  private void observe(Row row) {
    sheet.requireNamed(row);
    for (int column = columns.variable(0); column < columns.failed(); column++) {
      if (choosing(column) == null) {
        numerals.observe(column, cell(row, column));
      }
    }
  }

  private Tell tell(Row row) {
    double[] x = Params.point(problem, i -> finite(row, columns.variable(i)));
    return new Tell(trial(row), x, evaluation(row), text.place(row.line()));
  }

  private double finite(Row row, int column) {
    double number = number(row, column);
    if (!Double.isFinite(number)) {
      throw error(row, column, "expected a finite number");
    }
    return number;
  }

  private OptionalInt trial(Row row) {
    if (cell(row, TableLayout.TRIAL).isBlank()) {
      return OptionalInt.empty();
    }
    double trial = number(row, TableLayout.TRIAL);
    if (trial < 0 || trial != (int) trial) {
      throw error(row, TableLayout.TRIAL, "expected a whole number of 0 or more");
    }
    return OptionalInt.of((int) trial);
  }

  private Evaluation evaluation(Row row) {
    String failure = cell(row, columns.failed());
    boolean hasValue = !cell(row, columns.value(0)).isBlank();
    // A study exports a failure's reason as it was told, which may be any of those words.
    if (!failure.isBlank() && !(hasValue && NOT_FAILED.matcher(failure.strip()).matches())) {
      if (hasValue && Double.isFinite(number(row, columns.value(0)))) {
        throw error(
            row,
            columns.failed(),
            "the row has both an objective and the failure "
                + Text.quote(failure)
                + ". Clear one, or write 'false' if it did not fail");
      }
      return Evaluation.failed(Table.unescape(failure));
    }
    Readings readings = new Readings(problem);
    for (int f = 0; f < columns.functions(); f++) {
      readings.add(number(row, columns.value(f)), gradient(row, f));
    }
    return readings.evaluation();
  }

  /** A gradient is whole or left out. */
  private double[] gradient(Row row, int function) {
    boolean given = false;
    for (int i = 0; i < columns.variables(); i++) {
      given |= !cell(row, columns.slope(function, i)).isBlank();
    }
    double[] gradient = new double[given ? columns.variables() : 0];
    for (int i = 0; i < gradient.length; i++) {
      gradient[i] = number(row, columns.slope(function, i));
    }
    return gradient;
  }

  private double number(Row row, int column) {
    String cell = cell(row, column);
    if (cell.isBlank()) {
      String kind = choosing(column) == null ? "a number" : "a choice";
      throw error(row, column, kind + " is missing. Give it, or a reason in a 'failed' column");
    }
    try {
      Variable categorical = choosing(column);
      return categorical == null
          ? numerals.parse(column, cell)
          : Params.index(categorical, Table.unescape(cell));
    } catch (IllegalArgumentException e) {
      throw error(row, column, String.valueOf(e.getMessage()));
    }
  }

  /** The variable of a column that holds choices; null for a column of numbers. */
  private @Nullable Variable choosing(int column) {
    int index = column - columns.variable(0);
    Variable variable =
        index >= 0 && index < columns.variables() ? problem.domain().variables().get(index) : null;
    return variable != null && variable.isCategorical() ? variable : null;
  }

  private String cell(Row row, int column) {
    int position = positions[column];
    return position == ABSENT || position >= row.cells().size() ? "" : row.cells().get(position);
  }

  private IllegalArgumentException error(Row row, String message) {
    return new IllegalArgumentException(text.place(row.line()) + ": " + message);
  }

  private IllegalArgumentException error(Row row, int column, String message) {
    return new IllegalArgumentException(
        text.place(row.line()) + ", column '" + columns.name(column) + "': " + message);
  }
}

package org.covertune.format;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.covertune.Observation;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;

/**
 * Many evaluations in one file, as CSV or as JSON lines.
 *
 * <pre>{@code
 * Table.writeCsv(problem, study.history(), System.out);
 * study.importAll(Table.read(Text.read(Path.of("earlier.csv"), null), problem));
 * }</pre>
 *
 * <p>Wrong input throws {@link IllegalArgumentException} with its place. Thread-safe.
 */
public final class Table {
  /** What a spreadsheet would run as a formula, also after space; and text that looks like none. */
  private static final Pattern FORMULA = Pattern.compile("'*+([=+\\-@\\s\\p{Z}＝＋－＠]|\\z)");

  private Table() {}

  /** Reads JSON lines if the text opens with a brace, and otherwise CSV. */
  public static List<Tell> read(Text text, Problem problem) {
    return text.content().isBlank() || text.content().stripLeading().startsWith("{")
        ? Lines.readTells(text, problem)
        : CsvReader.read(text, problem);
  }

  /** Writes a heading and one row an evaluation, which {@link #read} reads back exactly. */
  public static void writeCsv(Problem problem, List<Observation> history, Appendable out) {
    Columns columns = new Columns(problem);
    print(CSVFormat.DEFAULT.format(columns.names().stream().map(Table::escape).toArray()), out);
    for (Observation observation : history) {
      print(CSVFormat.DEFAULT.format(row(columns, observation)), out);
    }
  }

  /** Writes one JSON line an evaluation, which {@link #read} reads back exactly. */
  public static void writeLines(List<Observation> history, Appendable out) {
    for (Observation observation : history) {
      print(Lines.write(Tell.of(observation.trial(), observation.evaluation())), out);
    }
  }

  /** The text of a cell that {@link #escape} may have written. */
  static String unescape(String cell) {
    return cell.startsWith("'") && FORMULA.matcher(cell).lookingAt() ? cell.substring(1) : cell;
  }

  private static String escape(String text) {
    return FORMULA.matcher(text).lookingAt() ? "'" + text : text;
  }

  private static Object[] row(Columns columns, Observation observation) {
    Object[] cells = new Object[columns.names().size()];
    Arrays.fill(cells, "");
    cells[Columns.TRIAL] = observation.trial().id();
    double[] x = observation.x();
    for (int i = 0; i < x.length; i++) {
      cells[columns.variable(i)] = x[i];
    }
    Evaluation evaluation = observation.evaluation();
    if (evaluation.isFailed()) {
      cells[columns.failed()] = escape(evaluation.failure().orElseThrow());
      return cells;
    }
    for (int f = 0; f < columns.functions(); f++) {
      Sample sample = f == 0 ? evaluation.objective() : evaluation.constraints().get(f - 1);
      cells[columns.value(f)] = sample.value();
      double[] gradient = sample.gradient();
      for (int i = 0; i < gradient.length; i++) {
        cells[columns.slope(f, i)] = gradient[i];
      }
    }
    return cells;
  }

  private static void print(String line, Appendable out) {
    try {
      out.append(line).append('\n');
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

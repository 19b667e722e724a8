package org.covertune.format;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.covertune.Observation;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;
import org.covertune.problem.Variable;

/**
 * Many evaluations in one file, as CSV or as JSON lines.
 *
 * <pre>{@code
 * Table.writeCsv(problem, study.history(), System.out);
 * Text earlier = Text.read(Path.of("earlier.csv"), null);
 * study.importAll(Table.read(earlier, problem, System.err::println));
 * }</pre>
 *
 * <p>Wrong input throws {@link IllegalArgumentException} with its place. Thread-safe.
 */
public final class Table {
  /** What a spreadsheet would run as a formula, also after space; and text that looks like none. */
  private static final Pattern FORMULA = Pattern.compile("'*+([=+\\-@\\s\\p{Z}＝＋－＠]|\\z)");

  private static final Pattern JSON =
      Pattern.compile("(?s)(?:\\s|//[^\\r\\n]*+|/\\*.*?\\*/)*+(\\{|\\[\\s*+[{\\]/])");

  private Table() {}

  /**
   * Reads JSON lines, a JSON list of such lines, or CSV, as the text's first characters say.
   *
   * @param notes is told of each column that is left out
   */
  public static List<Tell> read(Text text, Problem problem, Consumer<String> notes) {
    String content = text.content().stripLeading();
    if (content.isEmpty()) {
      throw new IllegalArgumentException(text.name() + " is empty");
    } else if (JSON.matcher(content).lookingAt()) {
      return Lines.readTells(text, problem);
    }
    return CsvReader.read(text, problem, notes);
  }

  /** Writes a heading and one row an evaluation, which {@link #read} reads back exactly. */
  public static void writeCsv(Problem problem, List<Observation> history, Appendable out) {
    TableLayout columns = new TableLayout(problem);
    print(CSVFormat.DEFAULT.format(columns.names().stream().map(Table::escape).toArray()), out);
    for (Observation observation : history) {
      print(CSVFormat.DEFAULT.format(row(problem, columns, observation)), out);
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

  private static Object[] row(Problem problem, TableLayout columns, Observation observation) {
    Object[] cells = new Object[columns.names().size()];
    Arrays.fill(cells, "");
    cells[TableLayout.TRIAL] = observation.trial().id();
    double[] x = observation.x();
    for (int i = 0; i < x.length; i++) {
      Variable variable = problem.domain().variables().get(i);
      if (problem.domain().applies(i, x)) {
        String value = variable.text(x[i], Double::toString);
        cells[columns.variable(i)] = variable.isCategorical() ? escape(value) : value;
      }
    }
    Evaluation evaluation = observation.evaluation();
    if (evaluation.isFailed()) {
      cells[columns.failed()] = escape(evaluation.failure().orElseThrow());
      return cells;
    }
    List<Sample> samples =
        Stream.concat(evaluation.objectives().stream(), evaluation.constraints().stream()).toList();
    for (int f = 0; f < columns.functions(); f++) {
      Sample sample = samples.get(f);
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

package org.covertune.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.covertune.format.Json;
import org.covertune.report.page.Html;
import org.covertune.report.page.Numbers;
import org.covertune.report.page.Page;

/** An experiment's table and figures: printed while it runs, and then as JSON, CSV and HTML. */
public final class Findings {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  /**
   * @param key the name in JSON and CSV
   * @param width the most characters that a printed value has; known first, as rows print at once
   */
  record Column(String key, String heading, int width) {}

  private final String name;
  private final String description;
  private final List<Column> columns;
  private final Consumer<String> lines;
  private final ArrayNode rows = MAPPER.createArrayNode();
  private final List<String> notes = new ArrayList<>();
  private Consumer<Page> figures = page -> {};

  Findings(String name, String description, Consumer<String> lines, Column... columns) {
    this.name = name;
    this.description = description;
    this.columns = List.of(columns);
    this.lines = lines;
    lines.accept(name + ": " + description);
    print(headings());
  }

  /** Adds a value for each column: text, an enum or a number, which is NaN if there is none. */
  void row(Object... values) {
    ObjectNode row = rows.addObject();
    for (int i = 0; i < columns.size(); i++) {
      Object value = values[i] instanceof Enum<?> constant ? Json.word(constant) : values[i];
      boolean absent = value instanceof Double number && !Double.isFinite(number);
      row.set(columns.get(i).key, absent ? null : MAPPER.valueToTree(value));
    }
    print(cells(row));
  }

  void note(String text) {
    notes.add(text);
    lines.accept(text);
  }

  /** Sets what draws the figures, which runs only if they are written. */
  Findings figures(Consumer<Page> draw) {
    figures = draw;
    return this;
  }

  /** One object a row. */
  public ArrayNode toJson() {
    return rows.deepCopy();
  }

  /**
   * Makes the directory for {@link #write}, so that a wrong one is known before any run.
   *
   * @throws IllegalArgumentException if it cannot be made
   */
  public static void prepare(Path directory) {
    try {
      if (!Files.isDirectory(directory)) {
        Files.createDirectories(directory);
      }
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "cannot make the directory "
              + directory
              + ": a file is in the way, or its parent is not writable",
          e);
    }
  }

  /** Writes the table and the figures into an existing directory, and returns the files. */
  public List<Path> write(Path directory) {
    Path csv = directory.resolve(name + ".csv");
    CSVFormat format = CSVFormat.DEFAULT.builder().setRecordSeparator('\n').get();
    try (CSVPrinter printer = new CSVPrinter(Files.newBufferedWriter(csv), format)) {
      printer.printRecord(columns.stream().map(Column::key));
      for (JsonNode row : rows) {
        printer.printRecord(row.valueStream().map(it -> it.isNull() ? "" : it.asText()));
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot write " + csv + ": " + e, e);
    }
    Page page = new Page("Experiment: " + name, description);
    page.table(
        headings(),
        rows.valueStream().map(row -> cells(row).stream().map(Html::text).toList()).toList());
    notes.forEach(page::paragraph);
    figures.accept(page);
    Path html = directory.resolve(name + ".html");
    page.write(html);
    return List.of(csv, html);
  }

  private List<String> headings() {
    return columns.stream().map(Column::heading).toList();
  }

  private static List<String> cells(JsonNode row) {
    return row.valueStream()
        .map(
            it ->
                it.isNull() ? "-" : it.isDouble() ? Numbers.format(it.asDouble(), 4) : it.asText())
        .toList();
  }

  private void print(List<String> cells) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < cells.size(); i++) {
      int width = Math.max(columns.get(i).width, columns.get(i).heading.length());
      line.append(cells.get(i)).append(" ".repeat(Math.max(0, width - cells.get(i).length()) + 2));
    }
    lines.accept(line.toString().stripTrailing());
  }
}

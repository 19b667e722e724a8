package org.covertune.report.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.covertune.report.page.Html.escape;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;

/** A page, built from top to bottom. Every string it is given appears as text, never as markup. */
public final class Page {
  private static final int OPEN_CHARTS = 16;
  private static final int OPEN_ROWS = 24;

  /** The policy lets only the page's own script run, and forbids every request. */
  private static final String DOCUMENT =
      """
      <!doctype html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; \
      style-src 'unsafe-inline'; script-src 'sha256-%s'">
      <meta name="generator" content="Covertune">
      <link rel="icon" href="data:,">
      <title>%s</title>
      <style>%s</style>
      </head>
      <body>
      <main>
      %s</main>
      <footer>Written by Covertune. Drag over a chart to zoom, double-click to go back, and click a
      legend entry to hide it. Charts by uPlot (MIT licence).
      <noscript>The charts need JavaScript.</noscript></footer>
      <script id="data" type="application/json">%s</script>
      <script>%s</script>
      </body>
      </html>
      """;

  private final String title;
  private final StringBuilder body = new StringBuilder();
  private final ObjectNode data = JsonNodeFactory.instance.objectNode();
  private final ArrayNode charts = data.putArray("charts");
  private final Columns columns = new Columns();

  /** A headline figure, with a line of detail under it. */
  public record Tile(String label, String value, Tone tone, String detail) {}

  /** Starts a page with its heading. */
  public Page(String title, String subtitle) {
    this.title = title;
    body.append("<header>");
    element("h1", title).element("p", subtitle);
    body.append("</header>\n");
  }

  /** Starts a section. */
  public Page heading(String text) {
    return element("h2", text);
  }

  /** Adds a paragraph. */
  public Page paragraph(String text) {
    return element("p", text);
  }

  /** Adds a paragraph that stands out, after a few words in bold. */
  public Page callout(Tone tone, String opening, String text) {
    body.append("<p class=\"callout ").append(tone.css()).append("\">");
    element("strong", opening);
    body.append(escape(text)).append("</p>\n");
    return this;
  }

  /** Adds a row of headline figures. */
  public Page tiles(List<Tile> tiles) {
    body.append("<dl class=\"tiles\">");
    for (Tile tile : tiles) {
      body.append("<div class=\"").append(tile.tone.css()).append("\">");
      element("dt", tile.label).element("dd", tile.value).element("dd", tile.detail);
      body.append("</div>");
    }
    body.append("</dl>\n");
    return this;
  }

  /** Adds a table; a long one is folded. */
  public Page table(List<String> header, List<List<Html>> rows) {
    boolean folded = rows.size() > OPEN_ROWS;
    if (folded) {
      body.append("<details>");
      element("summary", "Table of " + Numbers.count(rows.size(), "row"));
    }
    body.append("<div class=\"table\"><table><thead><tr>");
    header.forEach(name -> element("th", name));
    body.append("</tr></thead><tbody>");
    for (List<Html> row : rows) {
      body.append("<tr>");
      row.forEach(cell -> body.append("<td>").append(cell.markup).append("</td>"));
      body.append("</tr>\n");
    }
    body.append("</tbody></table></div>").append(folded ? "</details>\n" : "\n");
    return this;
  }

  /** Adds a section of charts, unless all are empty. */
  public Page section(String heading, List<Chart> all) {
    return all.stream().allMatch(Chart::isEmpty) ? this : heading(heading).charts(all);
  }

  /** Adds the charts that are not empty, side by side where there is room. */
  public Page charts(List<Chart> all) {
    List<Chart> shown = all.stream().filter(chart -> !chart.isEmpty()).toList();
    grid(shown.subList(0, Math.min(OPEN_CHARTS, shown.size())));
    if (shown.size() > OPEN_CHARTS) {
      body.append("<details>");
      element("summary", Numbers.count(shown.size() - OPEN_CHARTS, "more chart"));
      grid(shown.subList(OPEN_CHARTS, shown.size()));
      body.append("</details>\n");
    }
    return this;
  }

  /** Adds the animation of a car that passes through these positions on the mountain-car hill. */
  public Page replay(double[] positions, double goal) {
    data.putObject("replay").put("positions", columns.add(positions)).put("goal", goal);
    body.append(
        """
        <figure id="replay"><svg viewBox="0 0 720 250" role="img" aria-label="The car on its hill">
        <path class="hill"/><path class="trail"/><path class="flag" d="M0 0v-38l24 8l-24 8"/>
        <g class="car"><path d="M-19-6v-9l7-1l5-8h14l6 8l6 2v8z"/>
        <circle cx="-10" cy="-5" r="5"/><circle cx="10" cy="-5" r="5"/></g></svg>
        <div class="controls"><button type="button">Play</button>
        <input type="range" min="0" value="0" aria-label="Step"><output></output></div></figure>
        """);
    return this;
  }

  /** Writes the page, creating the file's directory if need be. */
  public void write(Path file) {
    columns.encoded().forEach(data.putArray("columns")::add);
    // In JSON a "<" occurs only inside strings, where its escape cannot end the script element.
    String json = data.toString().replace("<", "\\u003c");
    try {
      String script = Assets.script();
      String html =
          DOCUMENT.formatted(sha256(script), escape(title), Assets.style(), body, json, script);
      Path directory = file.toAbsolutePath().getParent();
      if (directory != null && !Files.isDirectory(directory)) {
        Files.createDirectories(directory);
      }
      // getBytes replaces a lone surrogate in a name, where writeString would throw.
      Files.write(file, html.getBytes(UTF_8));
    } catch (AccessDeniedException | FileAlreadyExistsException | NoSuchFileException e) {
      throw new IllegalArgumentException(
          "Cannot write "
              + file
              + ": a file is in the way, or the directory is not writable. Choose another place",
          e);
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot write " + file + ": " + e, e);
    }
  }

  private void grid(List<Chart> shown) {
    body.append("<div class=\"charts\">");
    for (Chart chart : shown) {
      body.append("<figure data-chart=\"").append(charts.size()).append("\">");
      charts.add(chart.toJson(columns));
      element("h3", chart.title);
      body.append("<div class=\"plot\"></div>");
      element("figcaption", chart.caption);
      body.append("</figure>\n");
    }
    body.append("</div>\n");
  }

  private Page element(String tag, String text) {
    body.append('<').append(tag).append('>').append(escape(text));
    body.append("</").append(tag).append(">\n");
    return this;
  }

  private static String sha256(String text) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
      return Base64.getEncoder().encodeToString(digest);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java platform has SHA-256", e);
    }
  }
}

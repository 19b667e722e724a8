package org.covertune.report.page;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** What one chart shows. Later series are drawn over earlier ones. */
public final class Chart {
  final String title;
  String caption = "";
  private final ObjectNode json = JsonNodeFactory.instance.objectNode();
  private final ObjectNode xAxis = json.putObject("x");
  private final ObjectNode yAxis = json.putObject("y");
  private final ArrayNode series = json.putArray("series");
  private final ArrayNode rules = json.putArray("rules");
  private final ArrayNode regions = json.putArray("regions");
  private final List<Reference> references = new ArrayList<>();

  /** A field of the JSON that gets its column's index when the chart joins a page. */
  @SuppressWarnings("ArrayRecordComponent") // Private, and the values are already a copy.
  private record Reference(ObjectNode owner, String field, double[] values) {}

  /** An empty chart; an axis's label may be empty. */
  public Chart(String title, String xLabel, String yLabel) {
    this.title = title;
    xAxis.put("label", xLabel);
    yAxis.put("label", yLabel);
  }

  /** Sets the text under the chart. */
  public Chart caption(String text) {
    caption = text;
    return this;
  }

  /** Adds a series without its non-finite points. One that has no others is left out. */
  public Chart add(String label, Mark mark, Tone tone, double[] x, double[] y) {
    int[] kept =
        IntStream.range(0, x.length)
            .filter(i -> Double.isFinite(x[i]) && Double.isFinite(y[i]))
            .toArray();
    if (kept.length > 0) {
      ObjectNode node = labelled(series, label, tone);
      node.put("mark", mark.name().toLowerCase(Locale.ROOT));
      references.add(new Reference(node, "x", IntStream.of(kept).mapToDouble(i -> x[i]).toArray()));
      references.add(new Reference(node, "y", IntStream.of(kept).mapToDouble(i -> y[i]).toArray()));
    }
    return this;
  }

  /** Adds a level and an upright bar of one standard error to each side of each point. */
  public Chart errorBars(double[] x, double[] y, double[] xErrors, double[] yErrors) {
    // Each point has two segments, of two ends each.
    double[] xs = new double[4 * x.length];
    double[] ys = new double[4 * x.length];
    for (int end = 0; end < xs.length; end++) {
      int i = end / 4;
      double side = end % 2 == 0 ? -1 : 1;
      xs[end] = x[i] + (end % 4 < 2 ? side : 0) * xErrors[i];
      ys[end] = y[i] + (end % 4 < 2 ? 0 : side) * yErrors[i];
    }
    return add("Standard error", Mark.SEGMENTS, Tone.MUTED, xs, ys);
  }

  /** Adds a dashed horizontal line, which the y axis always includes. */
  public Chart yRule(String label, Tone tone, double y) {
    return rule(label, tone, "y", y);
  }

  /** Adds a dashed vertical line, which the x axis always includes. */
  public Chart xRule(String label, Tone tone, double x) {
    return rule(label, tone, "x", x);
  }

  /** Makes the y axis logarithmic. Points at or below zero are not drawn. */
  public Chart logY() {
    yAxis.put("log", true);
    return this;
  }

  /** Puts ticks of the x axis on whole numbers only. */
  public Chart countX() {
    xAxis.put("whole", true);
    return this;
  }

  /** Names the positions 0, 1, 2 and so on of the x axis. */
  public Chart categories(List<String> names) {
    names.forEach(xAxis.putArray("names")::add);
    return countX();
  }

  /** Opens on this part of the y axis. If that hides data, a switch shows the whole range. */
  public Chart focusY(double low, double high) {
    if (low < high && Double.isFinite(high - low)) {
      yAxis.putArray("focus").add(low).add(high);
    }
    return this;
  }

  /** Draws filled contours of a square grid that spans the given box, row by row from low y. */
  public Chart contours(String label, double[] lower, double[] upper, double[] grid) {
    xAxis.putArray("span").add(lower[0]).add(upper[0]);
    yAxis.putArray("span").add(lower[1]).add(upper[1]);
    references.add(
        new Reference(json.putObject("contours").put("label", label), "grid", grid.clone()));
    return this;
  }

  /** Hatches where a grid like that of the contours is positive, unless an earlier region did. */
  public Chart region(String label, Tone tone, double[] grid) {
    references.add(new Reference(labelled(regions, label, tone), "grid", grid.clone()));
    return this;
  }

  /** Whether there is no series to draw. */
  public boolean isEmpty() {
    return series.isEmpty();
  }

  ObjectNode toJson(Columns columns) {
    references.forEach(it -> it.owner.put(it.field, columns.add(it.values)));
    return json;
  }

  private Chart rule(String label, Tone tone, String axis, double at) {
    if (Double.isFinite(at)) {
      labelled(rules, label, tone).put("axis", axis).put("at", at);
    }
    return this;
  }

  private static ObjectNode labelled(ArrayNode list, String label, Tone tone) {
    return list.addObject().put("label", label).put("tone", tone.css());
  }
}

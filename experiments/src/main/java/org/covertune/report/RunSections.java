package org.covertune.report;
import org.covertune.problem.Domain;

import static org.covertune.report.page.Numbers.format;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.Optimizer;
import org.covertune.coordinates.Axis;
import org.covertune.format.Text;
import org.covertune.problem.Variable;
import org.covertune.report.chart.EnvelopeCharts;
import org.covertune.report.chart.HistoryCharts;
import org.covertune.report.chart.Labels;
import org.covertune.report.page.Chart;
import org.covertune.report.page.Html;
import org.covertune.report.page.Mark;
import org.covertune.report.page.Numbers;
import org.covertune.report.page.Page;
import org.covertune.report.page.Tone;

/** The sections that the reports of studies and of training runs share. */
final class RunSections {
  private static final int LISTED_FAILURES = 10;
  private static final int CHARTED_PARAMETERS = 12;

  private RunSections() {}

  /**
   * The progress, the constraints, the envelopes and the failures; the caption is the first
   * chart's.
   */
  static void search(Page page, Optimizer optimizer, Labels labels, String caption) {
    HistoryCharts charts = new HistoryCharts(optimizer, labels);
    page.section("Progress", List.of(charts.progress().caption(caption), charts.gap()));
    page.section(
        "Constraints",
        IntStream.range(0, labels.limits().size())
            .boxed()
            .flatMap(k -> Stream.of(charts.constraint(k), charts.tradeOff(k)))
            .toList());
    page.section("What the evaluations imply", EnvelopeCharts.of(optimizer, ""));
    failures(page, optimizer);
  }

  /** A point, with where each of its numbers lies between its bounds. */
  static void parameters(Page page, String heading, List<Variable> variables, double[] x) {
    page.heading(heading);
    if (x.length > CHARTED_PARAMETERS) {
      double[] places = IntStream.range(0, x.length).asDoubleStream().toArray();
      page.charts(
          List.of(
              new Chart("Values", "place in the list, from 0", "")
                  .countX()
                  .add("Value", Mark.DOTS, Tone.BLUE, places, x)));
    }
    page.table(
        List.of("Name", "Value", "Bounds", ""),
        IntStream.range(0, x.length).mapToObj(i -> row(variables.get(i), x[i])).toList());
  }

  private static List<Html> row(Variable variable, double value) {
    Html name = Html.text(variable.name());
    double resolution =
        (variable.isLogarithmic() ? value : variable.upper() - variable.lower()) / 1e4;
    int digits =
        Numbers.digits(
            value,
            variable.isDiscrete()
                ? Math.min(variable.step() > 0 ? variable.step() / 10 : 1, resolution)
                : resolution);
    Html shown = Html.text(variable.text(value, real -> format(real, digits)));
    if (variable.isCategorical()) {
      String choices = Text.shorten(String.join(", ", variable.choices()));
      return List.of(name, shown, Html.text(choices), Html.text(""));
    }
    Axis axis = new Axis(variable, 1);
    double from = axis.coordinate(variable.lower());
    double width = axis.coordinate(variable.upper()) - from;
    return List.of(
        name,
        shown,
        Html.text(
            format(variable.lower(), digits)
                + " to "
                + format(variable.upper(), digits)
                + (variable.step() > 0 ? " in steps of " + format(variable.step()) : "")
                + (variable.isLogarithmic() ? ", log scale" : "")),
        width > 0 ? Html.gauge((axis.coordinate(value) - from) / width) : Html.text("fixed"));
  }

  static void failures(Page page, Optimizer optimizer) {
    Map<String, Long> reasons =
        optimizer.history().stream()
            .flatMap(it -> it.evaluation().failure().stream())
            .collect(
                Collectors.groupingBy(Text::shorten, LinkedHashMap::new, Collectors.counting()));
    if (reasons.isEmpty()) {
      return;
    }
    page.heading("Failed evaluations")
        .table(
            List.of("Reason", "Count"),
            reasons.entrySet().stream()
                .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                .limit(LISTED_FAILURES)
                .map(it -> List.of(Html.text(it.getKey()), Html.text(Numbers.count(it.getValue()))))
                .toList());
    if (reasons.size() > LISTED_FAILURES) {
      String more = Numbers.count(reasons.size() - LISTED_FAILURES, "rarer reason");
      page.paragraph("Not listed: " + more + ". 'covertune export' has them all.");
    }
  }

  /** As {@link #parameters}, with the variables that apply. */
  static void point(Page page, String heading, Domain domain, double[] x) {
    int[] shown = IntStream.range(0, x.length).filter(i -> domain.applies(i, x)).toArray();
    parameters(
        page,
        heading,
        IntStream.of(shown).mapToObj(domain.variables()::get).toList(),
        IntStream.of(shown).mapToDouble(i -> x[i]).toArray());
  }


  /** A linear policy's formula, from a result or a status. */
  static void formula(Page page, RunFile file) {
    if (file.has("/formula/0")) {
      page.heading("The policy as a formula");
      IntStream.range(0, file.size("/formula")).forEach(i -> page.paragraph(file.text("/formula/" + i)));
    }
  }

}

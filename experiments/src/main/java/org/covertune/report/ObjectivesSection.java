package org.covertune.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.Estimate;
import org.covertune.FrontPoint;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.covertune.report.chart.FrontCharts;
import org.covertune.report.chart.HistoryCharts;
import org.covertune.report.chart.Labels;
import org.covertune.report.page.Html;
import org.covertune.report.page.Numbers;
import org.covertune.report.page.Page;

/** The front of a study with several objectives: its charts, and a table of its points. */
final class ObjectivesSection {
  /** A longer front has only so many rows, at even places. */
  private static final int MOST_ROWS = 500;

  private final Optimizer optimizer;
  private final Problem problem;
  private final List<FrontPoint> front;

  ObjectivesSection(Optimizer optimizer) {
    this.optimizer = optimizer;
    problem = optimizer.problem();
    front = optimizer.result().front();
  }

  void addTo(Page page) {
    page.section("The front", new FrontCharts(optimizer).pairs());
    if (!front.isEmpty()) {
      table(page);
    }
    HistoryCharts charts = new HistoryCharts(optimizer, Labels.of(problem));
    page.section(
        "Constraints",
        IntStream.range(0, problem.constraints().size()).mapToObj(charts::constraint).toList());
    RunSections.failures(page, optimizer);
  }

  private void table(Page page) {
    List<String> header = new ArrayList<>(List.of("Trial"));
    problem.objectives().forEach(objective -> header.add(objective.name()));
    problem.constraints().forEach(constraint -> header.add(constraint.name() + " ≤ 0"));
    problem.domain().variables().forEach(variable -> header.add(variable.name()));
    int rows = Math.min(MOST_ROWS, front.size());
    page.table(
        header,
        IntStream.range(0, rows)
            .mapToObj(i -> row(front.get(i * (front.size() - 1) / Math.max(1, rows - 1))))
            .toList());
    if (rows < front.size()) {
      page.paragraph(
          "The table has " + rows + " of the points. 'covertune status --json' has them all.");
    }
  }

  private List<Html> row(FrontPoint point) {
    Observation observation = point.observation();
    List<String> cells = new ArrayList<>(List.of(Integer.toString(observation.trial().id())));
    cells.addAll(values(observation.objectives(), point.estimates()));
    cells.addAll(values(observation.constraints(), point.constraintEstimates()));
    double[] x = observation.x();
    for (int i = 0; i < x.length; i++) {
      Variable variable = problem.domain().variables().get(i);
      cells.add(problem.domain().applies(i, x) ? variable.text(x[i], Numbers::format) : "");
    }
    return cells.stream().map(Html::text).toList();
  }

  private static List<String> values(double[] told, List<Estimate> estimates) {
    return estimates.isEmpty()
        ? Arrays.stream(told).mapToObj(Numbers::format).toList()
        : estimates.stream().map(StudyVerdict::estimate).toList();
  }
}

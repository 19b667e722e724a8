package org.covertune.report.chart;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.covertune.FrontPoint;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.problem.Direction;
import org.covertune.problem.Objective;
import org.covertune.report.page.Chart;
import org.covertune.report.page.Mark;
import org.covertune.report.page.Tone;

/** The front of several objectives among the evaluations, for each pair of objectives. */
public final class FrontCharts {
  private final List<Objective> objectives;
  private final List<Observation> history;
  private final List<FrontPoint> front;
  private final EvaluationMarks evaluations;

  public FrontCharts(Optimizer optimizer) {
    objectives = optimizer.problem().objectives();
    history = optimizer.history();
    front = optimizer.result().front();
    evaluations = new EvaluationMarks(optimizer);
  }

  public List<Chart> pairs() {
    List<Chart> charts = new ArrayList<>();
    for (int across = 0; across < objectives.size(); across++) {
      for (int up = across + 1; up < objectives.size(); up++) {
        charts.add(pair(across, up));
      }
    }
    return charts;
  }

  private Chart pair(int across, int up) {
    Chart chart =
        new Chart(
            objectives.get(up).name() + " against " + objectives.get(across).name(),
            label(across),
            label(up));
    evaluations.scatter(chart, told(across), told(up));
    double[] x = column(across);
    double[] y = column(up);
    if (front.stream().anyMatch(point -> !point.estimates().isEmpty())) {
      chart
          .errorBars(x, y, errors(across), errors(up))
          .caption("The dots are single draws, and the front is of the estimates.");
    } else if (objectives.size() > 2) {
      chart.caption("A point of the front that looks beaten here is better in another objective.");
    }
    chart.add("Front", Mark.RINGS, Tone.GREEN, x, y);
    DoubleSummaryStatistics range = Arrays.stream(y).summaryStatistics();
    return new Range(range.getMin(), range.getMax()).widened(0.25, 0.25).focus(chart);
  }

  private String label(int index) {
    Objective objective = objectives.get(index);
    return objective.name()
        + (objective.direction() == Direction.MINIMIZE ? " (less is better)" : " (more is better)");
  }

  private IntToDoubleFunction told(int objective) {
    return i -> history.get(i).objectives()[objective];
  }

  private double[] column(int objective) {
    return front.stream().mapToDouble(point -> point.objectives()[objective]).toArray();
  }

  /** An error that is unknown gets no bar. */
  private double[] errors(int objective) {
    return front.stream()
        .mapToDouble(point -> point.estimates().get(objective).standardError())
        .map(error -> Double.isFinite(error) ? error : 0)
        .toArray();
  }
}

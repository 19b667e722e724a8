package org.covertune.experiment;

import java.util.List;
import java.util.function.UnaryOperator;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.Settings;
import org.covertune.Strategy;
import org.covertune.format.Json;
import org.covertune.problem.Constraint;
import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;
import org.covertune.report.chart.HistoryCharts;
import org.covertune.report.page.Chart;
import org.covertune.report.page.Tone;

/** A finished run of one of the paper's problems, scored against the true minimum. */
record Run(PaperProblem problem, Optimizer optimizer, Result result, double seconds) {
  /** As in the paper, only the safe strategy is told that a constraint is strongly convex. */
  static Run of(PaperProblem problem, Strategy strategy) {
    if (strategy == Strategy.SAFE) {
      return of(problem, builder -> builder.strategy(strategy));
    }
    Settings paper = problem.settings();
    Problem stated = paper.problem();
    List<Constraint> smooth =
        stated.constraints().stream()
            .map(
                it ->
                    new Constraint(
                        it.name(), Curvature.lipschitz(it.curvature().lipschitzConstant())))
            .toList();
    return of(
        problem,
        unused ->
            Optimizer.builder(
                    new Problem(stated.domain(), stated.direction(), stated.objective(), smooth))
                .strategy(strategy)
                .start(paper.start().orElseThrow())
                .budget(paper.budget())
                .gapTolerance(paper.gapTolerance())
                .constraintTolerance(paper.constraintTolerance())
                .keepConstants(paper.keepConstants()));
  }

  static Run of(PaperProblem problem, UnaryOperator<Optimizer.Builder> changes) {
    long began = System.nanoTime();
    Optimizer optimizer = problem.run(changes);
    double seconds = Math.round((System.nanoTime() - began) / 1e6) / 1e3;
    return new Run(problem, optimizer, optimizer.result(), seconds);
  }

  String strategy() {
    return Json.word(optimizer.settings().strategy());
  }

  /** NaN without a feasible point. */
  double best() {
    return result.best().map(Observation::objective).orElse(Double.NaN);
  }

  double error() {
    return best() - problem.minimum();
  }

  double gap() {
    return result.gap().orElse(Double.NaN);
  }

  /** The first evaluation, from 1, whose best value is within the gap tolerance of the minimum. */
  Object foundAt() {
    for (int i = 0; i < optimizer.history().size(); i++) {
      if (errorAfter(optimizer.history().get(i)) <= optimizer.settings().gapTolerance()) {
        return i + 1;
      }
    }
    return Double.NaN;
  }

  /** The true distance to the minimum, and the gap that bounds it, against evaluations. */
  Chart convergence(String title) {
    Chart chart = new Chart(title, "evaluation", "distance to the minimum").countX().logY();
    HistoryCharts.steps(
        chart,
        "Gap (" + Json.word(result.certificate()) + ")",
        Tone.AMBER,
        optimizer.history(),
        it -> it.bestValue().orElse(Double.NaN) - it.bound().orElse(Double.NaN));
    return HistoryCharts.steps(
            chart, "True error", Tone.BLUE, optimizer.history(), this::errorAfter)
        .yRule("tolerance", Tone.MUTED, optimizer.settings().gapTolerance());
  }

  private double errorAfter(Observation observation) {
    return observation.bestValue().orElse(Double.NaN) - problem.minimum();
  }
}

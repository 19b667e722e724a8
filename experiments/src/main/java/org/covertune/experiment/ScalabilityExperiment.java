package org.covertune.experiment;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.covertune.Strategy;
import org.covertune.experiment.Findings.Column;
import org.covertune.report.page.Chart;
import org.covertune.report.page.Mark;
import org.covertune.report.page.Page;
import org.covertune.report.page.Tone;

/** Rosenbrock's function outside a ball, in two to five variables. */
final class ScalabilityExperiment implements Experiment {
  @Override
  public String name() {
    return "scalability";
  }

  @Override
  public Findings run(Consumer<String> lines) {
    Findings findings =
        new Findings(
            name(),
            "Rosenbrock's function (minimum 0) outside a ball, with 400 evaluations",
            lines,
            new Column("variables", "variables", 1),
            new Column("strategy", "strategy", 8),
            new Column("evaluations", "evaluations", 3),
            new Column("infeasibleEvaluations", "infeasible", 3),
            new Column("best", "best", 9),
            new Column("gap", "gap", 9),
            new Column("certificate", "certificate", 9),
            new Column("seconds", "seconds", 5));
    List<Run> runs = new ArrayList<>();
    for (Strategy strategy : List.of(Strategy.COVERING, Strategy.AUTO)) {
      for (int dimension = 2; dimension <= 5; dimension++) {
        Run run = Run.of(PaperProblems.rosenbrock(dimension), strategy);
        runs.add(run);
        findings.row(
            dimension,
            strategy,
            run.result().evaluations(),
            run.result().infeasibleEvaluations(),
            run.best(),
            run.gap(),
            run.result().certificate(),
            run.seconds());
      }
    }
    findings.note(
        "The paper has only a figure: a low error, and a gap and time that grow with size.");
    findings.note("Its constant of 60 is far too small and is kept, so these gaps bound nothing.");
    return findings.figures(page -> draw(page, runs));
  }

  private static void draw(Page page, List<Run> runs) {
    Chart best = new Chart("Best value", "variables", "").countX().logY();
    Chart seconds = new Chart("Seconds", "variables", "").countX();
    for (String strategy : runs.stream().map(Run::strategy).distinct().toList()) {
      List<Run> own = runs.stream().filter(run -> run.strategy().equals(strategy)).toList();
      double[] sizes =
          own.stream().mapToDouble(run -> run.optimizer().problem().dimension()).toArray();
      Tone tone = best.isEmpty() ? Tone.BLUE : Tone.AMBER;
      best.add(strategy, Mark.DOTS, tone, sizes, own.stream().mapToDouble(Run::best).toArray());
      seconds.add(
          strategy, Mark.DOTS, tone, sizes, own.stream().mapToDouble(Run::seconds).toArray());
    }
    page.charts(List.of(best, seconds))
        .section(
            "The gap and the true error",
            runs.stream()
                .map(run -> run.convergence(run.problem().name() + ", " + run.strategy()))
                .toList());
  }
}

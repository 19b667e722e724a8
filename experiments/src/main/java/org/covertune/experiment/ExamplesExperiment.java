package org.covertune.experiment;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.covertune.Strategy;
import org.covertune.experiment.Findings.Column;
import org.covertune.problem.Evaluation;
import org.covertune.report.chart.EnvelopeCharts;
import org.covertune.report.page.Chart;
import org.covertune.report.page.Mark;
import org.covertune.report.page.Numbers;
import org.covertune.report.page.Page;
import org.covertune.report.page.Tone;

/** The two examples in one variable. */
final class ExamplesExperiment implements Experiment {
  private record Case(
      PaperProblem problem, Strategy strategy, int paperEvaluations, int paperInfeasible) {}

  @Override
  public String name() {
    return "examples";
  }

  @Override
  public Findings run(Consumer<String> lines) {
    Findings findings =
        new Findings(
            name(),
            "sin(x) / (2x) - 0.02x on [-10, 10] under one constraint, to a gap of 0.01",
            lines,
            new Column("problem", "problem", 9),
            new Column("strategy", "strategy", 8),
            new Column("lipschitz", "L", 3),
            new Column("evaluations", "evaluations", 3),
            new Column("paperEvaluations", "(paper)", 3),
            new Column("infeasibleEvaluations", "infeasible", 3),
            new Column("paperInfeasibleEvaluations", "(paper)", 3),
            new Column("best", "best", 7),
            new Column("status", "status", 7),
            new Column("certificate", "certificate", 9));
    List<Run> runs = new ArrayList<>();
    for (Case it :
        List.of(
            new Case(PaperProblems.example1(0.2), Strategy.COVERING, 14, 4),
            new Case(PaperProblems.example1(1), Strategy.COVERING, 28, 7),
            new Case(PaperProblems.example2(), Strategy.COVERING, 13, 4),
            new Case(PaperProblems.example2(), Strategy.SAFE, 14, 0))) {
      Run run = Run.of(it.problem, it.strategy);
      runs.add(run);
      findings.row(
          it.problem.name(),
          it.strategy,
          lipschitz(run),
          run.result().evaluations(),
          it.paperEvaluations,
          run.result().infeasibleEvaluations(),
          it.paperInfeasible,
          run.best(),
          run.result().status(),
          run.result().certificate());
    }
    findings.note("The paper gives no starts. Ours are -10 for Example 1 and -5 for Example 2.");
    findings.note(
        "Example 1 is no proof: the paper's constant for its constraint is too small, and is raised.");
    return findings.figures(page -> runs.forEach(run -> draw(page, run)));
  }

  private static double lipschitz(Run run) {
    return run.optimizer().problem().objective().lipschitzConstant();
  }

  private static void draw(Page page, Run run) {
    double[] xs = IntStream.rangeClosed(-200, 200).mapToDouble(i -> i / 20.0).toArray();
    List<Evaluation> truth =
        DoubleStream.of(xs)
            .mapToObj(x -> run.problem().function().apply(new double[] {x}))
            .toList();
    double[] objective = truth.stream().mapToDouble(it -> it.objective().value()).toArray();
    double[] constraint =
        truth.stream().mapToDouble(it -> it.constraints().get(0).value()).toArray();
    List<Chart> charts = EnvelopeCharts.of(run.optimizer(), "");
    charts.get(0).add("True function", Mark.DASHES, Tone.INK, xs, objective);
    charts.get(1).add("True function", Mark.DASHES, Tone.INK, xs, constraint);
    page.section(
        run.problem().name() + ", " + run.strategy() + ", L = " + Numbers.format(lipschitz(run)),
        charts);
  }
}

package org.covertune.experiment;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.covertune.experiment.Findings.Column;
import org.covertune.report.chart.EnvelopeCharts;
import org.covertune.report.page.Chart;
import org.covertune.report.page.Mark;
import org.covertune.report.page.Page;
import org.covertune.report.page.Tone;

/** The problem with no feasible point: gamma at the paper's budget, and a proof with more. */
final class InfeasibleExperiment implements Experiment {
  private static final int PAPER_BUDGET = 400;
  private static final int LARGE_BUDGET = 2000;

  private record Case(
      boolean feasibilityFirst, int budget, double paperGamma, double paperSeconds) {}

  @Override
  public String name() {
    return "infeasible";
  }

  @Override
  public Findings run(Consumer<String> lines) {
    Findings findings =
        new Findings(
            name(),
            "covering under the constraint Branin(x) <= 0, which no point meets",
            lines,
            new Column("rule", "rule", 17),
            new Column("budget", "budget", 4),
            new Column("evaluations", "evaluations", 4),
            new Column("gamma", "gamma", 6),
            new Column("paperGamma", "(paper)", 6),
            new Column("seconds", "seconds", 5),
            new Column("paperSeconds", "(paper)", 5),
            new Column("status", "status", 16),
            new Column("certificate", "certificate", 9));
    for (Case it :
        List.of(
            new Case(true, PAPER_BUDGET, 0.32, 58.05),
            new Case(false, PAPER_BUDGET, 256.98, 97.33),
            new Case(true, LARGE_BUDGET, Double.NaN, Double.NaN),
            new Case(false, LARGE_BUDGET, Double.NaN, Double.NaN))) {
      Run run = run(it.feasibilityFirst, it.budget);
      findings.row(
          rule(it.feasibilityFirst),
          it.budget,
          run.result().evaluations(),
          gamma(run),
          it.paperGamma,
          run.seconds(),
          it.paperSeconds,
          run.result().status(),
          run.result().certificate());
    }
    findings.note("gamma: no point has a constraint value below -gamma. Our start is (5.5, -9).");
    findings.note("The paper's seconds are from another machine, so they are no fair comparison.");
    return findings.figures(InfeasibleExperiment::draw);
  }

  private static Run run(boolean feasibilityFirst, int budget) {
    return Run.of(
        PaperProblems.infeasible(),
        builder -> builder.feasibilityFirst(feasibilityFirst).budget(budget));
  }

  private static double gamma(Run run) {
    return run.result().gamma().orElse(Double.NaN);
  }

  private static String rule(boolean feasibilityFirst) {
    return feasibilityFirst ? "feasibility first" : "plain";
  }

  private static void draw(Page page) {
    double[] budgets = IntStream.rangeClosed(1, 30).mapToDouble(i -> 20 * i).toArray();
    Chart gammas = new Chart("Gamma, until it reaches zero", "budget", "gamma").countX().logY();
    List<Chart> planes = new ArrayList<>();
    for (boolean first : new boolean[] {true, false}) {
      double[] values = DoubleStream.of(budgets).map(it -> gamma(run(first, (int) it))).toArray();
      gammas.add(rule(first), Mark.LINE, first ? Tone.BLUE : Tone.AMBER, budgets, values);
      planes.addAll(EnvelopeCharts.of(run(first, PAPER_BUDGET).optimizer(), rule(first) + ": "));
    }
    page.charts(List.of(gammas.xRule("the paper's budget", Tone.MUTED, PAPER_BUDGET)))
        .section("After " + PAPER_BUDGET + " evaluations", planes);
  }
}

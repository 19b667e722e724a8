package org.covertune.experiment;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.covertune.Strategy;
import org.covertune.experiment.Findings.Column;
import org.covertune.format.Json;
import org.covertune.report.chart.EnvelopeCharts;
import org.covertune.report.page.Chart;
import org.covertune.report.page.Mark;
import org.covertune.report.page.Page;
import org.covertune.report.page.Tone;

/** P1 to P8 from both starts. */
final class BenchmarksExperiment implements Experiment {
  private static final int PROBLEMS = 8;
  private static final List<Strategy> STRATEGIES =
      List.of(Strategy.COVERING, Strategy.SAFE, Strategy.AUTO);

  private record Case(int number, boolean feasibleStart, Strategy strategy) {
    String start() {
      return feasibleStart ? "feasible" : "infeasible";
    }

    /** Only P7 and P8 have a strongly convex constraint. */
    boolean isPossible() {
      return strategy != Strategy.SAFE || (number >= 7 && feasibleStart);
    }

    /** The paper has a figure and no table; this is what its text says. */
    String paper() {
      return switch (strategy) {
        case COVERING -> "error <= 0.1" + (number % 2 == 0 ? ", stops early" : "");
        case SAFE -> "error <= 0.1, 0 infeasible";
        case AUTO -> "not in the paper";
      };
    }
  }

  @Override
  public String name() {
    return "benchmarks";
  }

  @Override
  public Findings run(Consumer<String> lines) {
    Findings findings =
        new Findings(
            name(),
            "P1 to P8 on [-10, 10]^2, to a gap of 0.1 within 400 evaluations",
            lines,
            new Column("problem", "problem", 2),
            new Column("start", "start", 10),
            new Column("strategy", "strategy", 8),
            new Column("evaluations", "evaluations", 3),
            new Column("foundAt", "found at", 3),
            new Column("infeasibleEvaluations", "infeasible", 3),
            new Column("error", "error", 9),
            new Column("gap", "gap", 9),
            new Column("status", "status", 7),
            new Column("certificate", "certificate", 9),
            new Column("seconds", "seconds", 5),
            new Column("paper", "paper", 0));
    Map<Case, Run> runs = new LinkedHashMap<>();
    for (Case it : cases()) {
      Run run = Run.of(PaperProblems.benchmark(it.number, it.feasibleStart), it.strategy);
      runs.put(it, run);
      findings.row(
          run.problem().name(),
          it.start(),
          it.strategy,
          run.result().evaluations(),
          run.foundAt(),
          run.result().infeasibleEvaluations(),
          run.error(),
          run.gap(),
          run.result().status(),
          run.result().certificate(),
          run.seconds(),
          it.paper());
    }
    findings.note(
        "error: the best value minus the true minimum. found at: the evaluation that brought it"
            + " to 0.1 or less.");
    findings.note(
        "proven: it follows from the paper's constants. That of P1's and P2's constraint is too"
            + " small, though no evaluation here shows it.");
    return findings.figures(page -> draw(page, runs));
  }

  private static List<Case> cases() {
    List<Case> cases = new ArrayList<>();
    for (Strategy strategy : STRATEGIES) {
      for (int number = 1; number <= PROBLEMS; number++) {
        cases.add(new Case(number, false, strategy));
        cases.add(new Case(number, true, strategy));
      }
    }
    return cases.stream().filter(Case::isPossible).toList();
  }

  private static void draw(Page page, Map<Case, Run> runs) {
    page.section(
        "All runs",
        List.of(
            byProblem("Evaluations", runs, run -> run.result().evaluations()),
            byProblem("Infeasible evaluations", runs, run -> run.result().infeasibleEvaluations()),
            byProblem("Error of the best value", runs, Run::error),
            byProblem("Seconds", runs, Run::seconds)));
    List<Chart> convergence = new ArrayList<>();
    List<Chart> planes = new ArrayList<>();
    runs.forEach(
        (it, run) -> {
          String title = run.problem().name() + ", " + run.strategy();
          if (it.strategy != Strategy.AUTO) {
            convergence.add(run.convergence(title + ", " + it.start() + " start"));
            if (it.feasibleStart) {
              planes.addAll(EnvelopeCharts.of(run.optimizer(), title + ": "));
            }
          }
        });
    page.section("The gap and the true error", convergence)
        .section("From the feasible start", planes);
  }

  private static Chart byProblem(
      String title, Map<Case, Run> runs, ToDoubleFunction<Run> quantity) {
    Chart chart =
        new Chart(title, "", "")
            .categories(IntStream.rangeClosed(1, PROBLEMS).mapToObj(i -> "P" + i).toList());
    for (int s = 0; s < STRATEGIES.size(); s++) {
      for (boolean feasibleStart : new boolean[] {true, false}) {
        double[] x = new double[PROBLEMS];
        double[] y = new double[PROBLEMS];
        for (int i = 0; i < PROBLEMS; i++) {
          Run run = runs.get(new Case(i + 1, feasibleStart, STRATEGIES.get(s)));
          x[i] = i + 0.2 * (s - 1);
          y[i] = run == null ? Double.NaN : quantity.applyAsDouble(run);
        }
        chart.add(
            Json.word(STRATEGIES.get(s)) + (feasibleStart ? "" : ", infeasible start"),
            feasibleStart ? Mark.DOTS : Mark.CROSSES,
            List.of(Tone.BLUE, Tone.GREEN, Tone.AMBER).get(s),
            x,
            y);
      }
    }
    return chart;
  }
}

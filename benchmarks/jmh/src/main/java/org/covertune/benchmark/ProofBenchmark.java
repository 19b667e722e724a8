package org.covertune.benchmark;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.Settings;
import org.covertune.Status;
import org.covertune.Strategy;
import org.covertune.experiment.PaperProblem;
import org.covertune.experiment.PaperProblems;
import org.covertune.problem.Constraint;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;

/**
 * Evaluations and time to a verdict by covering, with the paper's bound and with constants that
 * hold everywhere. It prints a JSON line a case, for proofs.py. Run it with -Xmx1g.
 */
public final class ProofBenchmark {
  private static final int BUDGET = 20_000;

  /** By the number of variables, as runs grow longer. */
  private static final int[] SEEDS = {0, 0, 20, 5, 3, 1, 1};

  /** Quick cases are repeated for at least this long, after as long a warm-up. */
  private static final double TIMING_SECONDS = 1;

  private record Outcome(double evaluations, int verdicts, double seconds, long megabytes) {}

  private ProofBenchmark() {}

  /** Arguments choose the cases whose name and number of variables contain one of them. */
  public static void main(String[] args) {
    for (PaperProblem problem : cases()) {
      int dimension = problem.settings().problem().dimension();
      String label = problem.name() + "/" + dimension;
      if (args.length > 0 && List.of(args).stream().noneMatch(label::contains)) {
        continue;
      }
      var line =
          JsonNodeFactory.instance
              .objectNode()
              .put("name", problem.name())
              .put("variables", dimension)
              .put("runs", SEEDS[dimension]);
      for (boolean everywhere : new boolean[] {false, true}) {
        Outcome outcome = measure(problem, everywhere, SEEDS[dimension]);
        line.putObject(everywhere ? "tight" : "paper")
            .put("evaluations", outcome.evaluations())
            .put("verdicts", outcome.verdicts())
            .put("secondsAStep", outcome.seconds() / outcome.evaluations())
            .put("liveMegabytes", outcome.megabytes());
      }
      System.out.println(line);
    }
  }

  private static List<PaperProblem> cases() {
    List<PaperProblem> cases = new ArrayList<>();
    for (int number = 1; number <= 8; number++) {
      cases.add(PaperProblems.benchmark(number, false));
    }
    cases.add(PaperProblems.infeasible());
    for (int dimension = 2; dimension <= 6; dimension++) {
      cases.add(waves(dimension, 1.1));
    }
    for (int dimension = 2; dimension <= 4; dimension++) {
      cases.add(waves(dimension, 4));
      Problem.Builder cube = SmoothFunctions.cube(dimension, -1.5, 2.5);
      cases.add(
          of("Rastrigin", cube.minimize(SmoothFunctions.RASTRIGIN), SmoothFunctions::rastrigin));
      cases.add(constrained("Waves under ripples", dimension, 0.3));
      cases.add(constrained("Infeasible ripples", dimension, 1.05));
    }
    Problem.Builder unit = SmoothFunctions.cube(3, 0, 1).minimize(SmoothFunctions.HARTMANN);
    cases.add(of("Hartmann", unit, SmoothFunctions::hartmann));
    return cases;
  }

  private static PaperProblem waves(int dimension, double lipschitz) {
    return of(
        String.format(Locale.ROOT, "Waves, L = %.1f", lipschitz),
        SmoothFunctions.cube(dimension, -5, 5).minimize(Curvature.lipschitz(lipschitz)),
        SmoothFunctions::waves);
  }

  private static PaperProblem constrained(String name, int dimension, double offset) {
    Problem problem =
        SmoothFunctions.cube(dimension, -5, 5)
            .minimize(Curvature.lipschitz(1.1))
            .subjectTo("ripples", Curvature.lipschitz(1))
            .build();
    return new PaperProblem(
        name,
        Optimizer.builder(problem).settings(),
        x -> Evaluation.of(SmoothFunctions.waves(x), List.of(SmoothFunctions.ripples(x, offset))),
        Double.NaN);
  }

  private static PaperProblem of(
      String name, Problem.Builder problem, Function<double[], Sample> function) {
    return new PaperProblem(
        name,
        Optimizer.builder(problem.build()).settings(),
        x -> Evaluation.of(function.apply(x), List.of()),
        Double.NaN);
  }

  /** Means over the seeds. The heap is that of the last run at its end. */
  private static Outcome measure(PaperProblem original, boolean everywhere, int seeds) {
    Problem stated = original.settings().problem();
    Settings settings =
        Optimizer.builder(everywhere ? declared(stated) : stated)
            .strategy(Strategy.COVERING)
            .gapTolerance(0.1)
            .budget(BUDGET)
            .settings();
    PaperProblem problem = new PaperProblem("", settings, original.function(), Double.NaN);
    Outcome first = repeat(problem, seeds);
    return first.seconds() * seeds > 10 * TIMING_SECONDS ? first : repeat(problem, seeds);
  }

  private static Outcome repeat(PaperProblem problem, int seeds) {
    List<Result> results = new ArrayList<>();
    long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    Optimizer last;
    double seconds;
    do {
      int seed = results.size() % seeds;
      last = problem.run(builder -> builder.seed(seed));
      results.add(last.result());
      seconds = (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start) / 1e9;
    } while (results.size() % seeds != 0 || seconds < TIMING_SECONDS);
    long megabytes = liveMegabytes(last);
    List<Result> distinct = results.subList(0, seeds);
    return new Outcome(
        distinct.stream().mapToInt(Result::evaluations).average().orElseThrow(),
        (int) distinct.stream().filter(each -> each.status() != Status.BUDGET_EXHAUSTED).count(),
        seconds / results.size(),
        megabytes);
  }

  private static long liveMegabytes(Optimizer kept) {
    try {
      ManagementFactory.getMemoryMXBean().gc();
      return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 20;
    } finally {
      Reference.reachabilityFence(kept);
    }
  }

  private static Problem declared(Problem problem) {
    return new Problem(
        problem.domain(),
        problem.direction(),
        problem.objective().everywhere(),
        problem.constraints().stream()
            .map(each -> new Constraint(each.name(), each.curvature().everywhere()))
            .toList());
  }
}

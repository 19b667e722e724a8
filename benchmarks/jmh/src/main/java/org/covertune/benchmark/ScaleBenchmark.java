package org.covertune.benchmark;

import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Locale;
import org.covertune.Optimizer;
import org.covertune.Strategy;
import org.covertune.Trial;
import org.covertune.experiment.PaperProblem;
import org.covertune.experiment.PaperProblems;
import org.covertune.problem.Constraint;
import org.covertune.problem.Curvature;
import org.covertune.problem.Direction;
import org.covertune.problem.Problem;

/** How a covering step's time grows with the evaluations and the variables. Run with -Xmx1g. */
public final class ScaleBenchmark {
  private ScaleBenchmark() {}

  public static void main(String[] args) {
    System.out.printf(Locale.ROOT, "heap limit %d MB%n", Runtime.getRuntime().maxMemory() >> 20);
    manyEvaluations(15_000, false);
    manyEvaluations(100_000, true);
    double fiveVariables = rosenbrock(5, 400, 3, Double.NaN);
    rosenbrock(20, 400, 2, fiveVariables);
    rosenbrock(200, 400, 2, fiveVariables);
    rosenbrock(5, 4_000, 1, fiveVariables);
  }

  /** P1 with constants so cautious that it is still open after 100,000 evaluations. */
  private static void manyEvaluations(int budget, boolean print) {
    PaperProblem p1 = PaperProblems.benchmark(1, false);
    Problem cautious =
        new Problem(
            p1.settings().problem().domain(),
            Direction.MINIMIZE,
            Curvature.lipschitz(75_000),
            List.of(new Constraint("H", Curvature.lipschitz(600))));
    Optimizer optimizer =
        Optimizer.builder(cautious).strategy(Strategy.COVERING).budget(budget).build();
    long[] clock = new long[budget + 1];
    for (int step = 1; step <= budget; step++) {
      Trial trial = optimizer.ask();
      optimizer.tell(trial, p1.function().apply(trial.x()));
      clock[step] = System.nanoTime();
    }
    if (print) {
      double early = microsecondsAStep(clock, 10_000);
      double late = microsecondsAStep(clock, budget);
      System.out.printf(
          Locale.ROOT,
          "2 variables: %.1f us a step at 10,000, %.1f at 100,000: %.2f times%n",
          early,
          late,
          late / early);
    }
  }

  /** The mean over the second half of the steps up to {@code end}, so that rebuilds count. */
  private static double microsecondsAStep(long[] clock, int end) {
    return (clock[end] - clock[end / 2]) / 1e3 / (end / 2.0);
  }

  /** Prints and returns the milliseconds a step in the last of some repeats. */
  private static double rosenbrock(int dimension, int budget, int repeats, double reference) {
    for (int i = 1; i < repeats; i++) {
      PaperProblems.rosenbrock(dimension).run(builder -> builder.budget(budget));
    }
    long start = System.nanoTime();
    Optimizer optimizer =
        PaperProblems.rosenbrock(dimension).run(builder -> builder.budget(budget));
    double step = (System.nanoTime() - start) / 1e6 / budget;
    ManagementFactory.getMemoryMXBean().gc();
    System.out.printf(
        Locale.ROOT,
        "%d variables, %d evaluations: %.2f ms a step (%.1f times the first), %d MB live, bound %.4g%n",
        dimension,
        budget,
        step,
        Double.isNaN(reference) ? 1 : step / reference,
        ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 20,
        optimizer.result().bound().orElseThrow());
    return step;
  }
}

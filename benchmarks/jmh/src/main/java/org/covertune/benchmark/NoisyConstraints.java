package org.covertune.benchmark;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.covertune.Estimate;
import org.covertune.Observation;
import org.covertune.Result;

/**
 * How often a run under noisy constraints returns a point that breaks one, or none, and how much of
 * the objective its feasible points give away. The arguments are the first seed and the number of
 * {@link NoisyProblem}s, 1,000 and 400 by default.
 */
public final class NoisyConstraints {
  private record Run(NoisyProblem problem, Result result) {
    double[] x() {
      return result.best().map(Observation::x).orElseThrow();
    }

    /** Whether the first constraint's estimate is within two standard errors of the truth. */
    boolean isCovered() {
      Estimate estimate = result.constraintEstimates().get(0);
      return Math.abs(problem.truth(1, x()) - estimate.value()) < 2 * estimate.standardError();
    }
  }

  private NoisyConstraints() {}

  public static void main(String[] args) {
    int first = args.length > 0 ? Integer.parseInt(args[0]) : 1_000;
    int count = args.length > 1 ? Integer.parseInt(args[1]) : 400;
    Map<String, List<Run>> groups = new TreeMap<>();
    for (int seed = first; seed < first + count; seed++) {
      NoisyProblem problem = new NoisyProblem(seed);
      Run run = new Run(problem, problem.run().result());
      Stream.of(
              "all",
              "variables " + problem.variables,
              "constraints " + problem.constraints,
              "budget " + problem.budget,
              "deviation " + problem.deviation,
              "noisy objective " + problem.hasNoisyObjective,
              "start " + problem.hasStart,
              "input " + problem.input,
              "noise " + problem.noise,
              "gauge " + problem.gauge)
          .forEach(name -> groups.computeIfAbsent(name, key -> new ArrayList<>()).add(run));
    }
    System.out.println(
        "problems                   runs  infeasible   none  covered  median regret");
    groups.forEach(NoisyConstraints::print);
  }

  private static void print(String name, List<Run> runs) {
    List<Run> returned = runs.stream().filter(run -> run.result.best().isPresent()).toList();
    List<Run> estimated =
        returned.stream().filter(run -> !run.result.constraintEstimates().isEmpty()).toList();
    double[] regrets =
        returned.stream()
            .filter(run -> run.problem.isFeasible(run.x()))
            .mapToDouble(run -> run.problem.truth(0, run.x()))
            .sorted()
            .toArray();
    System.out.printf(
        Locale.ROOT,
        "%-25s  %4d  %9.1f%%  %4.1f%%  %6.0f%%  %.3f%n",
        name,
        runs.size(),
        100.0 * (returned.size() - regrets.length) / runs.size(),
        100.0 * (runs.size() - returned.size()) / runs.size(),
        100.0 * estimated.stream().filter(Run::isCovered).count() / estimated.size(),
        regrets.length == 0 ? Double.NaN : regrets[regrets.length / 2]);
  }
}

package org.covertune.benchmark;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.covertune.Optimizer;
import org.covertune.Trial;
import org.covertune.numerics.Statistics;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;

/**
 * How often a run finds the best branch of a conditional problem, or the best point of one with
 * steps and rows. The arguments are the first seed, the runs for each row, and a pattern for the
 * rows.
 */
public final class DiscreteSpaces {
  /** A run succeeds if the true value of its result is at most the goal. */
  private record Case(
      Problem.Builder problem,
      ToDoubleFunction<double[]> function,
      int budget,
      double goal,
      double noise) {}

  private DiscreteSpaces() {}

  public static void main(String[] args) {
    int first = args.length > 0 ? Integer.parseInt(args[0]) : 1000;
    int runs = args.length > 1 ? Integer.parseInt(args[1]) : 20;
    Map<String, Function<SplittableRandom, Case>> rows = new LinkedHashMap<>();
    rows.put("3 branches of 2", random -> branches(3, 2, 0, 80, 0, random));
    rows.put("3 branches of 2, noisy", random -> branches(3, 2, 0, 80, 0.05, random));
    rows.put("5 branches of 3", random -> branches(5, 3, 0, 200, 0, random));
    rows.put("3 branches of 2, 3 shared", random -> branches(3, 2, 3, 120, 0, random));
    rows.put("nested branches", DiscreteSpaces::nested);
    rows.put("steps", DiscreteSpaces::steps);
    rows.put("5 integers, at most a sum", random -> allocation(5, false, random));
    rows.put("5 integers, exactly a sum", random -> allocation(5, true, random));
    rows.put("8 integers, at most a sum", random -> allocation(8, false, random));
    rows.put("knapsack of 12", DiscreteSpaces::knapsack);
    System.out.println("row                          reached  median excess over the goal");
    rows.keySet().removeIf(row -> args.length > 2 && !row.matches(args[2]));
    rows.forEach(
        (row, maker) -> {
          double[] excess =
              IntStream.range(first, first + runs).mapToDouble(seed -> run(maker, seed)).toArray();
          System.out.printf(
              Locale.ROOT,
              "%-26s %3d of %d  %.2g%n",
              row,
              Arrays.stream(excess).filter(each -> each <= 1e-9).count(),
              runs,
              Statistics.median(excess));
        });
  }

  private static double run(Function<SplittableRandom, Case> maker, int seed) {
    SplittableRandom random = new SplittableRandom(~seed);
    Case made = maker.apply(random);
    Problem problem = made.problem.build();
    Optimizer optimizer = Optimizer.builder(problem).budget(made.budget).seed(seed).build();
    while (!optimizer.isDone()) {
      Trial trial = optimizer.ask();
      problem.domain().require("a trial", trial.x());
      optimizer.tell(
          trial,
          Evaluation.of(
              made.function.applyAsDouble(trial.x()) + made.noise * random.nextGaussian()));
    }
    return made.function.applyAsDouble(optimizer.result().best().orElseThrow().x()) - made.goal;
  }

  /** The best branch is lower than the next by 0.3, and eight times as steep as the others. */
  private static Case branches(
      int count, int own, int shared, int budget, double noise, SplittableRandom random) {
    List<String> kinds = IntStream.range(0, count).mapToObj(k -> "k" + k).toList();
    Problem.Builder problem = Problem.builder().variable(Variable.categorical("kind", kinds));
    for (int i = 0; i < count * own + shared; i++) {
      Variable variable = new Variable("x" + i, 0, 1);
      problem.variable(i < count * own ? variable.when("kind", kinds.get(i / own)) : variable);
    }
    double[] bottom = random.doubles(1 + count * own + shared, 0.1, 0.9).toArray();
    int best = random.nextInt(count);
    return new Case(
        problem,
        x -> {
          int kind = (int) x[0];
          int rank = (kind - best + count) % count;
          return (rank == 0 ? 0 : 0.2 + 0.1 * rank)
              + (rank == 0 ? 8 : 1) * squares(x, bottom, 1 + kind * own, own)
              + 2 * squares(x, bottom, 1 + count * own, shared);
        },
        budget,
        0.29,
        noise);
  }

  /** The best point needs an option that only one kind has, and that is poor until it is tuned. */
  private static Case nested(SplittableRandom random) {
    double[] bottom = random.doubles(7, 0.1, 0.9).toArray();
    return new Case(
        Problem.builder()
            .variable(Variable.categorical("kind", List.of("a", "b", "c")))
            .variable(Variable.categorical("filter", List.of("off", "on")).when("kind", "b"))
            .variable(new Variable("cutoff", 0, 1).when("filter", "on"))
            .variable(new Variable("damping", 0, 1).when("filter", "on"))
            .variable(new Variable("gain", 0, 1).when("kind", "a", "b"))
            .variable(new Variable("lead", 0, 1).when("kind", "a"))
            .variable("rate", 0, 1),
        x ->
            squares(x, bottom, 6, 1)
                + (x[0] == 2 ? 0.4 : squares(x, bottom, 4, 1))
                + (x[0] == 0 ? 0.3 + squares(x, bottom, 5, 1) : 0)
                + (x[0] != 1 ? 0 : x[1] == 0 ? 0.5 : 8 * squares(x, bottom, 2, 2)),
        120,
        0.29,
        0);
  }

  private static Case steps(SplittableRandom random) {
    Problem.Builder problem = Problem.builder();
    IntStream.range(0, 4)
        .forEach(i -> problem.variable(new Variable("x" + i, 0, 20).withStep(0.5)));
    double[] bottom = random.ints(4, 0, 41).mapToDouble(steps -> steps / 2.0).toArray();
    return new Case(problem, x -> squares(x, bottom, 0, 4), 100, 0, 0);
  }

  /** Machines at stations, whose waiting times are their loads over their machines. */
  private static Case allocation(int size, boolean isExact, SplittableRandom random) {
    double[] best = random.ints(size, 2, 12).asDoubleStream().toArray();
    double total = Arrays.stream(best).sum();
    Problem.Builder problem = Problem.builder().linear(Vectors.filled(size, 1), total);
    if (isExact) {
      problem.linear(Vectors.filled(size, -1), -total);
    }
    IntStream.range(0, size).forEach(i -> problem.variable(Variable.integer("m" + i, 1, 20)));
    return new Case(
        problem,
        x -> IntStream.range(0, size).mapToDouble(i -> best[i] * best[i] / x[i]).sum(),
        20 * size,
        total,
        0);
  }

  private static Case knapsack(SplittableRandom random) {
    double[] weights = random.ints(12, 1, 20).asDoubleStream().toArray();
    double[] worths = random.doubles(12, 1, 10).toArray();
    double room = Arrays.stream(weights).sum() / 2;
    Problem.Builder problem = Problem.builder().linear(weights, room);
    IntStream.range(0, 12).forEach(i -> problem.variable(Variable.integer("take" + i, 0, 1)));
    double most =
        IntStream.range(0, 1 << 12)
            .mapToObj(set -> IntStream.range(0, 12).mapToDouble(i -> set >> i & 1).toArray())
            .filter(x -> Vectors.dot(weights, x) <= room)
            .mapToDouble(x -> Vectors.dot(worths, x))
            .max()
            .orElseThrow();
    return new Case(problem, x -> -Vectors.dot(worths, x), 100, -most, 0);
  }

  private static double squares(double[] x, double[] bottom, int from, int count) {
    return IntStream.range(from, from + count)
        .mapToDouble(i -> Math.pow(x[i] - bottom[i], 2))
        .sum();
  }
}

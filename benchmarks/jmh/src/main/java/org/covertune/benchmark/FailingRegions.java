package org.covertune.benchmark;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.covertune.Gradients;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.Trial;
import org.covertune.numerics.Statistics;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;

/**
 * How near a run comes to an optimum beside a region where evaluations fail, and how many of its
 * trials fail. The arguments are the first seed, the runs for each row, and a pattern for the rows.
 */
public final class FailingRegions {
  /** The least value of every function. */
  private static final double LEAST = 0.25;

  private enum Shape {
    /** Four settings that may add up to 2, in 150 trials. */
    NOZZLE,
    PLANE,
    /** One variable must stay below a limit. */
    THRESHOLD,
    /** Evaluations work only inside a ball. */
    BALL,
    /** They fail only inside a ball. */
    HOLE,
    /** The optimum is where two planes meet. */
    WEDGE,
    /** A plane, and a tenth of the trials fail anywhere. */
    FLAKY_PLANE,
    /** A plane that is a tenth of the box from the optimum. */
    APART,
    /** No region, but a tenth of the trials fail. */
    FLAKY
  }

  private enum Mode {
    VALUES,
    GRADIENTS,
    /** With a deviation of 2% of the least value. */
    NOISY,
    /** With a further variable, which is an integer. */
    MIXED
  }

  private record Run(double excess, double failed) {}

  private FailingRegions() {}

  public static void main(String[] args) {
    int first = args.length > 0 ? Integer.parseInt(args[0]) : 1000;
    int runs = args.length > 1 ? Integer.parseInt(args[1]) : 12;
    System.out.println("row                    within 5%  median excess  failed: mean  most");
    for (Mode mode : Mode.values()) {
      for (Shape shape : Shape.values()) {
        String row = mode + " " + shape;
        if (row.matches(args.length > 2 ? args[2] : "VALUES .*|.* PLANE")) {
          List<Run> all =
              IntStream.range(first, first + runs)
                  .mapToObj(seed -> run(shape, mode, seed))
                  .toList();
          System.out.printf(
              Locale.ROOT,
              "%-22s %3d of %d  %12.2g%%  %11.0f%%  %3.0f%%%n",
              row,
              all.stream().filter(run -> run.excess <= 0.05).count(),
              runs,
              100 * Statistics.median(all.stream().mapToDouble(Run::excess).toArray()),
              100 * all.stream().mapToDouble(Run::failed).sum() / runs,
              100 * all.stream().mapToDouble(Run::failed).max().orElseThrow());
        }
      }
    }
  }

  /** In 2, 4 or 6 variables, with 30 trials for each and 30 more. */
  private static Run run(Shape shape, Mode mode, int seed) {
    SplittableRandom random = new SplittableRandom(~seed);
    int size = shape == Shape.NOZZLE ? 4 : 2 + 2 * (seed % 3);
    Landscape landscape = new Landscape(shape, size, random);
    Problem.Builder problem = Problem.builder();
    IntStream.range(0, size).forEach(i -> problem.variable("x" + i, 0, 1));
    if (mode == Mode.MIXED) {
      problem.variable(Variable.integer("n", 0, 6));
    }
    Optimizer optimizer =
        Optimizer.builder(problem.build())
            .gradients(mode == Mode.GRADIENTS ? Gradients.GIVEN : Gradients.FINITE_DIFFERENCE)
            .budget(30 * size + 30)
            .seed(seed)
            .build();
    while (!optimizer.isDone()) {
      for (Trial trial : optimizer.askBatch()) {
        double[] x = trial.x();
        boolean isAccident = shape.name().startsWith("FLAKY") && random.nextDouble() < 0.1;
        double value =
            landscape.value(x) + (mode == Mode.NOISY ? 0.02 * LEAST * random.nextGaussian() : 0);
        optimizer.tell(
            trial,
            isAccident || landscape.fails(Arrays.copyOf(x, size))
                ? Evaluation.failed("diverged")
                : Evaluation.of(
                    value, mode == Mode.GRADIENTS ? landscape.gradient(x) : new double[0]));
      }
    }
    Result result = optimizer.result();
    return new Run(
        result
            .best()
            .map(best -> landscape.value(best.x()) / LEAST - 1)
            .orElse(Double.POSITIVE_INFINITY),
        (double) result.failedEvaluations() / result.evaluations());
  }

  /** A bowl that falls along a normal, out of the points that work. */
  private static final class Landscape {
    private final Shape shape;
    private final double[] optimum;
    private final double[] normal;
    private final double[] across;
    private final double[] weights;
    private final double slope;

    Landscape(Shape shape, int size, SplittableRandom random) {
      this.shape = shape;
      boolean isNozzle = shape == Shape.NOZZLE;
      optimum =
          isNozzle
              ? new double[] {0.65, 0.45, 0.35, 0.55}
              : random.doubles(size, 0.3, 0.7).toArray();
      double[] direction = direction(size, random);
      Arrays.setAll(
          direction,
          i -> isNozzle ? 0.5 : shape == Shape.THRESHOLD ? (i == 0 ? 1 : 0) : direction[i]);
      normal = direction;
      double[] other = direction(size, random);
      Vectors.addTo(other, -Vectors.dot(other, normal), normal);
      across = Vectors.scaled(1 / Vectors.norm(other), other);
      weights =
          random
              .doubles(size)
              .map(u -> isNozzle ? 1 : shape == Shape.HOLE ? 3 : Math.pow(10, u - 0.3))
              .toArray();
      slope = shape == Shape.APART || shape == Shape.FLAKY ? 0 : 1;
    }

    private static double[] direction(int size, SplittableRandom random) {
      double[] direction = DoubleStream.generate(random::nextGaussian).limit(size).toArray();
      return Vectors.scaled(1 / Vectors.norm(direction), direction);
    }

    boolean fails(double[] x) {
      double[] step = Vectors.plus(x, -1, optimum);
      double beyond = Vectors.dot(step, normal);
      return switch (shape) {
        case NOZZLE, PLANE, THRESHOLD, FLAKY_PLANE -> beyond > 0;
        case BALL -> Vectors.norm(Vectors.plus(step, 0.6, normal)) > 0.6;
        case HOLE -> Vectors.norm(Vectors.plus(step, -0.3, normal)) < 0.3;
        case WEDGE -> beyond + 0.6 * Math.abs(Vectors.dot(step, across)) > 0;
        case APART -> beyond > 0.1;
        case FLAKY -> false;
      };
    }

    double value(double[] x) {
      double value =
          LEAST + (x.length > optimum.length ? 0.02 * Math.pow(x[optimum.length] - 2, 2) : 0);
      for (int i = 0; i < optimum.length; i++) {
        double step = x[i] - optimum[i];
        value += step * (weights[i] * step - slope * normal[i]);
      }
      return value;
    }

    double[] gradient(double[] x) {
      double[] gradient = new double[x.length];
      Arrays.setAll(gradient, i -> 2 * weights[i] * (x[i] - optimum[i]) - slope * normal[i]);
      return gradient;
    }
  }
}

package org.covertune.benchmark;

import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.covertune.Gradients;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.Trial;
import org.covertune.numerics.Statistics;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;

/**
 * How good a point a run returns where the noise spans powers of 10. The figure is the mean of the
 * common logarithm of the true value's excess over the least. The arguments are the first seed, the
 * runs for each row, and a pattern for the rows.
 */
public final class WideNoise {
  private enum Noise {
    /** The value times a log-normal factor, whose logarithm has a deviation of 0.3, or of 1. */
    FACTOR,
    LARGE_FACTOR,
    /** The factor is on the excess alone, above a floor of 0.3. */
    ABOVE_FLOOR,
    /** The same for a score that is maximized, below a ceiling of 100. */
    BELOW_CEILING,
    /** A small factor, and one trial in ten diverges by up to 6 powers of 10. */
    DIVERGING,
    /** A deviation that rises from 0.001 to 10 along one variable, whatever the value. */
    UNEVEN,
    /** For comparison, a deviation of 0.1 everywhere. */
    EVEN
  }

  private WideNoise() {}

  public static void main(String[] args) {
    int first = args.length > 0 ? Integer.parseInt(args[0]) : 1000;
    int runs = args.length > 1 ? Integer.parseInt(args[1]) : 18;
    System.out.println("noise          log10 of the excess  two errors cover the truth");
    for (Noise noise : Noise.values()) {
      if (noise.name().matches(args.length > 2 ? args[2] : ".*")) {
        double[][] all =
            IntStream.range(first, first + runs)
                .mapToObj(seed -> run(noise, seed))
                .toArray(double[][]::new);
        double[] logs = Arrays.stream(all).mapToDouble(run -> Math.log10(run[0])).toArray();
        System.out.printf(
            Locale.ROOT,
            "%-14s %6.2f +/- %.2f  %.0f of %d%n",
            noise,
            Statistics.mean(logs),
            Statistics.standardError(logs),
            Arrays.stream(all).mapToDouble(run -> run[1]).sum(),
            runs);
      }
    }
  }

  /**
   * The excess, and 1 if it was covered. In 2 to 4 variables, with 25 trials for each. Half of the
   * runs declare the noise, and half have a start.
   */
  private static double[] run(Noise noise, int seed) {
    SplittableRandom random = new SplittableRandom(~seed);
    int size = 2 + seed % 3;
    double[] bottom = random.doubles(size, -0.6, 0.6).toArray();
    ToDoubleFunction<double[]> excess = x -> excess(Vectors.plus(x, -1, bottom), seed / 3 % 3);
    Problem.Builder problem = Problem.builder();
    IntStream.range(0, size).forEach(i -> problem.variable("x" + i, -1, 1));
    if (noise == Noise.BELOW_CEILING) {
      problem.maximize(Curvature.unknown());
    }
    Optimizer.Builder builder =
        Optimizer.builder(problem.build())
            .gradients(Gradients.FINITE_DIFFERENCE)
            .noisy(seed % 2 == 0)
            .budget(25 * size)
            .seed(seed);
    if (seed % 4 >= 2) {
      builder.start(random.doubles(size, -1, 1).toArray());
    }
    Optimizer optimizer = builder.build();
    while (!optimizer.isDone()) {
      Trial trial = optimizer.ask();
      double offset = trial.x()[0] - bottom[0];
      double value = reading(noise, excess.applyAsDouble(trial.x()), offset, random.nextGaussian());
      boolean diverges = noise == Noise.DIVERGING && random.nextDouble() < 0.1;
      optimizer.tell(
          trial, Evaluation.of(diverges ? value * Math.pow(1e6, random.nextDouble()) : value));
    }
    Result result = optimizer.result();
    double returned = excess.applyAsDouble(result.best().orElseThrow().x());
    boolean isCovered =
        result
            .estimate()
            .filter(
                each ->
                    Math.abs(each.value() - reading(noise, returned, 0, 0))
                        <= 2 * each.standardError())
            .isPresent();
    return new double[] {Math.max(1e-9, returned), isCovered ? 1 : 0};
  }

  /** A narrow bowl, a bowl whose walls rise exponentially, or a flat bottom between steep walls. */
  private static double excess(double[] step, int kind) {
    double squares =
        IntStream.range(0, step.length).mapToDouble(i -> (1 + 3 * i) * step[i] * step[i]).sum();
    return kind == 0
        ? 30 * squares
        : kind == 1 ? 0.1 * Math.expm1(3 * Math.sqrt(squares)) : squares + 10 * squares * squares;
  }

  private static double reading(Noise noise, double excess, double offset, double draw) {
    return switch (noise) {
      case FACTOR, DIVERGING -> (0.001 + excess) * Math.exp(0.3 * draw);
      case LARGE_FACTOR -> (0.001 + excess) * Math.exp(draw);
      case ABOVE_FLOOR -> 0.3 + (0.001 + excess) * Math.exp(0.5 * draw);
      case BELOW_CEILING -> 100 - (0.001 + excess) * Math.exp(0.5 * draw);
      case UNEVEN -> excess + Math.pow(10, Math.max(-3, Math.min(1, 4 * offset - 2))) * draw;
      case EVEN -> excess + 0.1 * draw;
    };
  }
}

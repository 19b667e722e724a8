package org.covertune.benchmark;

import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.covertune.Estimate;
import org.covertune.Gradients;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.Trial;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Evaluation;

/**
 * How often the true value at a noisy run's best point is within two standard errors of its
 * estimate, and how far the estimate flatters it. The argument is the first seed, 0 by default.
 */
public final class ErrorCoverage {
  private static final int RUNS = 60;

  /** Of the squared distance from a random point. */
  private enum Shape {
    BOWL(squared -> squared),
    PEAK(squared -> -Math.exp(-2 * squared));

    @SuppressWarnings("ImmutableEnumChecker") // It has no state.
    private final DoubleUnaryOperator value;

    Shape(DoubleUnaryOperator value) {
      this.value = value;
    }
  }

  private ErrorCoverage() {}

  public static void main(String[] args) {
    int first = args.length > 0 ? Integer.parseInt(args[0]) : 0;
    System.out.println("shape  noise  trials  covered  flattery in errors");
    for (Shape shape : Shape.values()) {
      for (double noise : new double[] {0.03, 0.3}) {
        for (int trials : new int[] {10, 25, 50, 100}) {
          double[] misses = new double[RUNS];
          Arrays.setAll(misses, run -> miss(shape, noise, trials, first + run));
          System.out.printf(
              Locale.ROOT,
              "%-5s  %5.2f  %6d  %6.0f%%  %.2f%n",
              shape,
              noise,
              trials,
              100.0 * Arrays.stream(misses).filter(miss -> Math.abs(miss) < 2).count() / RUNS,
              Arrays.stream(misses).sorted().toArray()[RUNS / 2]);
        }
      }
    }
  }

  /** The truth less the estimate, in standard errors, in 2 to 4 variables. */
  private static double miss(Shape shape, double noise, int trials, int seed) {
    SplittableRandom random = new SplittableRandom(~seed);
    double[] bottom = random.doubles(2 + seed % 3, -0.7, 0.7).toArray();
    Optimizer optimizer =
        Optimizer.builder(SmoothFunctions.cube(bottom.length, -1, 1).build())
            .gradients(Gradients.FINITE_DIFFERENCE)
            .noisy(true)
            .budget(trials)
            .seed(seed)
            .build();
    while (!optimizer.isDone()) {
      for (Trial trial : optimizer.askBatch()) {
        double truth = shape.value.applyAsDouble(Vectors.squaredDistance(trial.x(), bottom));
        optimizer.tell(trial, Evaluation.of(truth + noise * random.nextGaussian()));
      }
    }
    Result result = optimizer.result();
    Estimate estimate = result.estimate().orElseThrow();
    double squared = Vectors.squaredDistance(result.best().orElseThrow().x(), bottom);
    return (shape.value.applyAsDouble(squared) - estimate.value()) / estimate.standardError();
  }
}

package org.covertune.benchmark;

import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.covertune.Gradients;
import org.covertune.Optimizer;
import org.covertune.Trial;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Evaluation;

/**
 * How often a noisy run returns a point that is worse than its start by a quarter of the noise's
 * deviation, and how often it keeps the start. The argument is the first seed, 0 by default.
 */
public final class NoisyStart {
  private static final int RUNS = 60;

  private enum Start {
    OPTIMUM,
    /** Half a deviation above the optimum. */
    NEAR,
    /**
     * At the bottom of a well that is a fiftieth of the box wide, 2 deviations below the bowl's.
     */
    IN_A_WELL,
    /** 4 deviations above the optimum. */
    POOR
  }

  /** The true values less the optimum's, in deviations. */
  private record Run(double start, double returned) {}

  private NoisyStart() {}

  public static void main(String[] args) {
    int first = args.length > 0 ? Integer.parseInt(args[0]) : 0;
    System.out.println("start      noise  trials  worse  kept  regret in deviations");
    for (Start start : Start.values()) {
      for (double noise : new double[] {0.03, 0.3}) {
        for (int trials : new int[] {15, 40, 100}) {
          Run[] runs = new Run[RUNS];
          Arrays.setAll(runs, run -> run(start, noise, trials, first + run));
          System.out.printf(
              Locale.ROOT,
              "%-9s  %5.2f  %6d  %5d  %4d  %.2f%n",
              start,
              noise,
              trials,
              Arrays.stream(runs).filter(run -> run.returned > run.start + 0.25).count(),
              Arrays.stream(runs).filter(run -> Math.abs(run.returned - run.start) < 1e-3).count(),
              Arrays.stream(runs).mapToDouble(Run::returned).sum() / RUNS);
        }
      }
    }
    System.out.println("Worse and kept are of " + RUNS + " runs.");
  }

  /** A bowl in 1 to 5 variables. Half of the runs declare the noise, and a third have it skewed. */
  private static Run run(Start kind, double noise, int trials, int seed) {
    SplittableRandom random = new SplittableRandom(~seed);
    int variables = 1 + seed % 5;
    double[] bottom = random.doubles(variables, -0.7, 0.7).toArray();
    double[] inward =
        IntStream.range(0, variables).mapToDouble(i -> -Math.signum(bottom[i])).toArray();
    double height =
        switch (kind) {
          case OPTIMUM -> 0;
          case NEAR -> noise / 2;
          case IN_A_WELL -> noise;
          case POOR -> 4 * noise;
        };
    double[] start = Vectors.plus(bottom, Math.sqrt(height / 2 / variables), inward);
    double depth = kind == Start.IN_A_WELL ? 3 * noise : 0;
    Bowl bowl = new Bowl(bottom, start, depth);
    Optimizer optimizer =
        Optimizer.builder(SmoothFunctions.cube(variables, -1, 1).build())
            .gradients(Gradients.FINITE_DIFFERENCE)
            .noisy(seed % 2 == 0)
            .start(start)
            .budget(trials)
            .seed(seed)
            .build();
    while (!optimizer.isDone()) {
      for (Trial trial : optimizer.askBatch()) {
        double draw = seed % 3 == 0 ? random.nextExponential() - 1 : random.nextGaussian();
        optimizer.tell(trial, Evaluation.of(bowl.at(trial.x()) + noise * draw));
      }
    }
    double least = Math.min(0, bowl.at(start));
    double returned = bowl.at(optimizer.result().best().orElseThrow().x());
    return new Run((bowl.at(start) - least) / noise, (returned - least) / noise);
  }

  @SuppressWarnings("ArrayRecordComponent") // Never leaves this class.
  private record Bowl(double[] bottom, double[] well, double depth) {
    double at(double[] x) {
      return 2 * Vectors.squaredDistance(x, bottom)
          - depth * Math.exp(-Vectors.squaredDistance(x, well) / 4e-4);
    }
  }
}

package org.covertune.benchmark;

import java.util.Arrays;
import java.util.Random;
import org.covertune.numerics.Fitting;
import org.covertune.numerics.Perceptron;
import org.covertune.numerics.Rows;

/**
 * Prints the nanoseconds that one thread takes for a sample, to run a model's network and to fit
 * it. {@code benchmarks/kernel_speed.py} calls it with the inputs, the width and the outputs.
 */
public final class KernelBenchmark {
  private static final int LANES = 256;
  private static final int BATCHES = 500;
  private static final int ROUNDS = 21;

  private KernelBenchmark() {}

  public static void main(String[] args) {
    int outputs = Integer.parseInt(args[2]);
    Random random = new Random(1);
    float[][] inputs = rows(Integer.parseInt(args[0]), random);
    float[][] targets = rows(outputs, random);
    Perceptron network =
        new Perceptron(inputs.length, Integer.parseInt(args[1]), 2, outputs, random);
    Fitting.Batches data =
        new Fitting.Batches() {
          @Override
          public void draw(float[][] in) {
            for (int i = 0; i < in.length; i++) {
              System.arraycopy(inputs[i], 0, in[i], 0, Fitting.BATCH);
            }
          }

          @Override
          public void toLossGradient(float[][] out) {
            for (int o = 0; o < outputs; o++) {
              Rows.add(-1, targets[o], out[o], Fitting.BATCH);
            }
          }
        };
    double fit = median(() -> Fitting.fit(network, data, BATCHES, 0.01, 0.01)) / Fitting.BATCH;
    Perceptron.Pass pass = network.pass(inputs);
    double run =
        median(
                () -> {
                  for (int batch = 0; batch < BATCHES; batch++) {
                    pass.run(LANES);
                  }
                })
            / LANES;
    System.out.println(run + " " + fit);
  }

  private static float[][] rows(int count, Random random) {
    float[][] rows = new float[count][LANES];
    for (float[] row : rows) {
      for (int l = 0; l < LANES; l++) {
        row[l] = (float) random.nextGaussian();
      }
    }
    return rows;
  }

  /** The nanoseconds of one batch. The compiler has done its work long before the median round. */
  private static double median(Runnable batches) {
    double[] times = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      long started = System.nanoTime();
      batches.run();
      times[round] = (double) (System.nanoTime() - started) / BATCHES;
    }
    Arrays.sort(times);
    return times[ROUNDS / 2];
  }
}

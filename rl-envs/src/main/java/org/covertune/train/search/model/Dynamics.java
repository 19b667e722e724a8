package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.covertune.numerics.Fitting;
import org.covertune.numerics.Perceptron;
import org.covertune.numerics.Rows;

/**
 * Fits networks that predict a step's targets from its inputs. A ridge regression takes what is
 * linear, and a network learns the rest in the rest's own units, so a nearly linear system is
 * modelled far more finely than its steps are large.
 */
final class Dynamics {
  /** The hidden layers are narrow, and so a third faster, up to this many inputs. */
  private static final int FEW_INPUTS = 7;

  private static final int NARROW = 24;
  private static final int WIDE = 32;
  private static final int DEPTH = 2;
  private static final double RATE = 0.01;
  private static final double DECAY = 0.01;

  /**
   * Larger errors count by their size and not its square, so that a rare jump bends nothing else.
   */
  private static final float HUBER = 0.05f;

  /** In root mean squares. Steps beyond this set neither the regression nor the rest's unit. */
  private static final double OUTLYING = 4;

  private static final int TRIMMINGS = 2;

  private static final double RIDGE = 1e-4;
  private static final int REGRESSED_STEPS = 5_000;

  /**
   * The rest's unit is at least this share of the target's spread, or it could be rounding alone.
   */
  private static final double LEAST_REST = 1e-3;

  private final Transitions table;
  private final double[][] linear;

  /** The size of what the regression leaves of each target. */
  final double[] units;

  /** The inputs and then the scaled rests, a step after another, as a batch reads them. */
  private final float[] samples;

  /** The skipped targets are predicted as 0, and have no unit to speak of. */
  Dynamics(Transitions table, int[] skipped) {
    this.table = table;
    int inputs = table.inputs.length;
    int stride = inputs + table.targets.length;
    linear = new double[table.targets.length][];
    units = new double[table.targets.length];
    samples = new float[table.size * stride];
    for (int i = 0; i < inputs; i++) {
      for (int lane = 0; lane < table.size; lane++) {
        samples[lane * stride + i] = table.inputs[i][lane];
      }
    }
    float[][] targets = table.targets.clone();
    for (int j : skipped) {
      targets[j] = new float[table.size];
      Arrays.fill(targets[j], Float.NaN);
    }
    for (int j = 0; j < linear.length; j++) {
      float[] target = targets[j];
      float[] usual = target.clone();
      linear[j] = regress(usual);
      for (int pass = 0; pass < TRIMMINGS && trim(usual, linear[j]); pass++) {
        linear[j] = regress(usual);
      }
      units[j] =
          Math.max(size(rest(usual, linear[j])), LEAST_REST * size(target) + Float.MIN_NORMAL);
      float[] rest = rest(target, linear[j]);
      for (int lane = 0; lane < table.size; lane++) {
        samples[lane * stride + inputs + j] = (float) (rest[lane] / units[j]);
      }
    }
  }

  /**
   * Returns a new network whose outputs are the targets: the known one, if that fits. Thread-safe.
   */
  Perceptron fit(int batches, long seed, float[] known) {
    int inputs = table.inputs.length;
    int stride = inputs + table.targets.length;
    Perceptron network =
        new Perceptron(
            inputs,
            inputs <= FEW_INPUTS ? NARROW : WIDE,
            DEPTH,
            table.targets.length,
            new Random(seed));
    if (network.load(known)) {
      return network;
    }
    IntSupplier sampler = table.sampler.draws(new SplittableRandom(seed));
    float[][] batch = new float[stride][Fitting.BATCH];
    Fitting.Batches data =
        new Fitting.Batches() {
          @Override
          public void draw(float[][] in) {
            System.arraycopy(in, 0, batch, 0, inputs);
            for (int l = 0; l < Fitting.BATCH; l++) {
              int at = sampler.getAsInt() * stride;
              for (int i = 0; i < stride; i++) {
                batch[i][l] = samples[at + i];
              }
            }
          }

          @Override
          public void toLossGradient(float[][] out) {
            for (int j = 0; j < table.targets.length; j++) {
              for (int l = 0; l < Fitting.BATCH; l++) {
                float error = out[j][l] - batch[inputs + j][l];
                out[j][l] = Float.isNaN(error) ? 0 : error / (Math.abs(error) + HUBER);
              }
            }
          }
        };
    Fitting.fit(network, data, batches, RATE, DECAY);
    for (int j = 0; j < linear.length; j++) {
      // Weights of the least unit would be subnormal, and slow to multiply.
      network.rescale(j, units[j] > Float.MIN_NORMAL ? units[j] : 0, linear[j]);
    }
    return network;
  }

  /**
   * Puts NaN for the steps that a regression misses by far, such as those of a collision, and says
   * whether there were any.
   */
  private boolean trim(float[] target, double[] weights) {
    float[] rest = rest(target, weights);
    double most = OUTLYING * size(rest);
    boolean any = false;
    for (int lane = 0; lane < table.size; lane++) {
      if (Math.abs(rest[lane]) > most) {
        target[lane] = Float.NaN;
        any = true;
      }
    }
    return any;
  }

  /** What a regression leaves. */
  private float[] rest(float[] target, double[] weights) {
    float[] rest = new float[table.size];
    Rows.affine(target, 1, (float) -weights[table.inputs.length], rest, table.size);
    for (int i = 0; i < table.inputs.length; i++) {
      Rows.add((float) -weights[i], table.inputs[i], rest, table.size);
    }
    return rest;
  }

  /** Returns a weight for each input, and then the constant. */
  private double[] regress(float[] target) {
    int n = table.inputs.length + 1;
    double[][] gram = new double[n][n];
    double[] moments = new double[n];
    double[] x = new double[n];
    x[n - 1] = 1;
    for (int lane = 0; lane < table.size; lane += 1 + table.size / REGRESSED_STEPS) {
      if (!Float.isNaN(target[lane])) {
        for (int i = 0; i < n - 1; i++) {
          x[i] = table.inputs[i][lane];
        }
        for (int i = 0; i < n; i++) {
          moments[i] += x[i] * target[lane];
          for (int k = 0; k < n; k++) {
            gram[i][k] += x[i] * x[k];
          }
        }
      }
    }
    double ridge = RIDGE * Math.max(1, gram[n - 1][n - 1]);
    for (int i = 0; i < n; i++) {
      gram[i][i] += i < n - 1 || gram[i][i] == 0 ? ridge : 0;
    }
    return new LUDecomposition(new Array2DRowRealMatrix(gram, false))
        .getSolver()
        .solve(new ArrayRealVector(moments, false))
        .toArray();
  }

  private static double size(float[] values) {
    double sum = 0;
    int count = 0;
    for (float value : values) {
      if (!Float.isNaN(value)) {
        sum += (double) value * value;
        count++;
      }
    }
    return Math.sqrt(sum / Math.max(1, count));
  }
}

package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import org.covertune.numerics.Fitting;
import org.covertune.numerics.Perceptron;
import org.covertune.train.search.Regression;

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
  private static final double RATE = 0.02;
  private static final double DECAY = 0.01;

  /**
   * Larger errors count by their size and not its square, so that a rare jump bends nothing else.
   */
  static final float HUBER = 0.05f;

  /** Rewards and signals are summed, so their means count, and not their medians. */
  private static final float VALUE_HUBER = 1;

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
  Dynamics(Transitions table, float[][] wanted, int[] skipped) {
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
    float[][] targets = wanted.clone();
    for (int j : skipped) {
      targets[j] = new float[table.size];
      Arrays.fill(targets[j], Float.NaN);
    }
    for (int j = 0; j < linear.length; j++) {
      Regression regression = new Regression(table.inputs, targets[j]);
      linear[j] = regression.weights;
      float[] rest = regression.rest;
      // A rare reward counts in a return, where a rare jolt should bend nothing else.
      double usual = j < table.observations ? regression.usualRest : Regression.size(rest);
      units[j] = Math.max(usual, LEAST_REST * Regression.size(targets[j]) + Float.MIN_NORMAL);
      for (int lane = 0; lane < table.size; lane++) {
        samples[lane * stride + inputs + j] = (float) (rest[lane] / units[j]);
      }
    }
  }

  /** Returns a network of the right size, with random weights. */
  Perceptron network(long seed) {
    int inputs = table.inputs.length;
    return new Perceptron(
        inputs,
        inputs <= FEW_INPUTS ? NARROW : WIDE,
        DEPTH,
        table.targets.length,
        new Random(seed));
  }

  /** Makes a new network's outputs the targets. Thread-safe. */
  void fit(Perceptron network, int batches, long seed) {
    int inputs = table.inputs.length;
    int stride = inputs + table.targets.length;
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
              float huber = j < table.observations ? HUBER : VALUE_HUBER;
              for (int l = 0; l < Fitting.BATCH; l++) {
                float error = out[j][l] - batch[inputs + j][l];
                out[j][l] = Float.isNaN(error) ? 0 : error / (Math.abs(error) + huber);
              }
            }
          }
        };
    Fitting.fit(network, data, batches, RATE, DECAY);
    for (int j = 0; j < linear.length; j++) {
      // Weights of the least unit would be subnormal, and slow to multiply.
      network.rescale(j, units[j] > Float.MIN_NORMAL ? units[j] : 0, linear[j]);
    }
  }
}

package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import org.covertune.numerics.Fitting;
import org.covertune.numerics.Perceptron;
import org.covertune.numerics.Statistics;
import org.jspecify.annotations.Nullable;

/**
 * Finds a function of the observation whose change is most of the reward, as where a step earns its
 * progress toward a goal. Predicted step by step, such a reward has errors that add up, and a
 * search then finds ways to earn while it gets nowhere. Differences of a potential cannot do that.
 */
final class Potential {
  private static final int WIDTH = 24;
  private static final int DEPTH = 2;
  private static final double RATE = 0.02;
  private static final int PAIRS = Fitting.BATCH / 2;

  /** A short fit must explain this share of the rewards' spread, or the long one is not tried. */
  private static final double PROMISING = 0.2;

  private static final int SHORT_FIT = 500;
  private static final double EXPLAINED = 0.75;
  private static final int LONG_FIT = 3_000;
  private static final float HUBER = 0.05f;

  private final Transitions table;
  private final float[] rewards;
  private final float[][] after;

  /** Scales the network's output, as a potential is as large as the rewards of many steps. */
  private final float gain;

  private Potential(Transitions table) {
    this.table = table;
    rewards = table.targets[table.observations];
    after = new float[table.observations][table.size];
    double squares = 0;
    for (int i = 0; i < after.length; i++) {
      for (int lane = 0; lane < table.size; lane++) {
        after[i][lane] = table.after(i, lane);
        squares += table.targets[i][lane] * table.targets[i][lane];
      }
    }
    gain = (float) (1 / Math.max(1e-3, Math.sqrt(squares / table.size / after.length)));
  }

  /** Returns a table whose rewards are what a potential leaves, or this one if there is none. */
  static Transitions separate(Transitions table, long seed) {
    Potential potential = new Potential(table);
    Perceptron network =
        potential.fit(SHORT_FIT, PROMISING, seed) == null
            ? null
            : potential.fit(LONG_FIT, EXPLAINED, seed);
    if (network == null) {
      return table;
    }
    double unit = table.valueColumns[0].unit();
    float[] rests = potential.rests(network);
    double[] rewards = new double[rests.length];
    Arrays.setAll(rewards, lane -> unit * rests[lane]);
    network.rescale(0, unit, new double[table.observations + 1]);
    return table.withPotential(network, rewards);
  }

  /** Null unless it explains this share. Its output is in the unit of the table's rewards. */
  private @Nullable Perceptron fit(int batches, double share, long seed) {
    Perceptron network = new Perceptron(table.observations, WIDTH, DEPTH, 1, new Random(seed));
    Fitting.fit(
        network, new Pairs(table.sampler.draws(new SplittableRandom(seed))), batches, RATE, 0);
    network.rescale(0, gain, new double[table.observations + 1]);
    return spread(rests(network)) < (1 - share) * spread(rewards) ? network : null;
  }

  private float[] rests(Perceptron network) {
    float[] from = network.outputs(Arrays.copyOf(table.inputs, table.observations))[0];
    float[] rests = network.outputs(after)[0];
    for (int lane = 0; lane < table.size; lane++) {
      rests[lane] = rewards[lane] - (rests[lane] - from[lane]);
    }
    return rests;
  }

  /** The mean distance from the mean. */
  private static double spread(float[] values) {
    double[] known = new double[values.length];
    Arrays.setAll(known, lane -> values[lane]);
    known = Arrays.stream(known).filter(value -> !Double.isNaN(value)).toArray();
    double mean = Statistics.mean(known);
    return Arrays.stream(known).map(value -> Math.abs(value - mean)).average().orElse(0);
  }

  /** The first half of a batch is before some steps, and the second after them. */
  private final class Pairs implements Fitting.Batches {
    private final IntSupplier anyStep;
    private final int[] drawn = new int[PAIRS];

    /** What a step usually earns besides. */
    private float constant;

    Pairs(IntSupplier anyStep) {
      this.anyStep = anyStep;
    }

    @Override
    public void draw(float[][] in) {
      for (int l = 0; l < PAIRS; l++) {
        drawn[l] = anyStep.getAsInt();
        for (int i = 0; i < in.length; i++) {
          in[i][l] = table.inputs[i][drawn[l]];
          in[i][PAIRS + l] = after[i][drawn[l]];
        }
      }
    }

    @Override
    public void toLossGradient(float[][] out) {
      float sum = 0;
      for (int l = 0; l < PAIRS; l++) {
        float error = gain * (out[0][PAIRS + l] - out[0][l]) + constant - rewards[drawn[l]];
        float slope = Float.isNaN(error) ? 0 : error / (Math.abs(error) + HUBER);
        out[0][PAIRS + l] = slope;
        out[0][l] = -slope;
        sum += slope;
      }
      constant -= HUBER * sum / PAIRS;
    }
  }
}

package org.covertune.train.search.model;

import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import org.covertune.numerics.Fitting;
import org.covertune.numerics.Perceptron;
import org.covertune.numerics.Rows;

/**
 * Fits a network that tells the steps at which something rare happens from the others. A batch has
 * a quarter of those steps, and a quarter of the ones just before.
 *
 * <p>It reads the observation that the model predicts, and not the real one. A real crash shows in
 * the jolt that follows it, which no imagined episode has.
 */
final class EventClassifier {
  private static final int QUARTER = Fitting.BATCH / 4;
  private static final double RATE = 0.03;
  private static final double DECAY = 0.01;

  private static final int SMALL_WIDTH = 16;
  private static final int LARGE_WIDTH = 24;
  private static final int BATCHES_PER_LAYER = 1_500;

  /**
   * One hidden layer serves unless it is wrong at this share of the events and the steps before.
   */
  private static final double MOST_WRONG = 0.1;

  private final Sampler sampler;
  private final float[][] arrivals;
  private final int[] events;
  private final boolean[][] labels;
  private final float[][] values;

  /**
   * Each table has a lane for each step.
   *
   * @param arrivals the network's inputs
   * @param events the lanes at which something happens
   * @param labels where each of the first outputs should be positive
   * @param values what the other outputs should be, or NaN
   */
  EventClassifier(
      Sampler sampler, float[][] arrivals, int[] events, boolean[][] labels, float[][] values) {
    this.sampler = sampler;
    this.arrivals = arrivals;
    this.events = events;
    this.labels = labels;
    this.values = values;
  }

  Perceptron fit(long seed) {
    Perceptron small = fit(SMALL_WIDTH, 1, seed);
    return wrongShare(small) <= MOST_WRONG ? small : fit(LARGE_WIDTH, 2, seed);
  }

  private Perceptron fit(int width, int depth, long seed) {
    Perceptron network =
        new Perceptron(
            arrivals.length, width, depth, labels.length + values.length, new Random(seed));
    Fitting.fit(network, new Examples(seed), BATCHES_PER_LAYER * depth, RATE, DECAY);
    return network;
  }

  private double wrongShare(Perceptron network) {
    float[][] out = network.outputs(arrivals);
    int wrong = 0;
    for (int event : events) {
      for (int k = 0; k < labels.length; k++) {
        for (int lane : new int[] {event, before(event)}) {
          wrong += (out[k][lane] > 0) == labels[k][lane] ? 0 : 1;
        }
      }
    }
    return wrong / (2.0 * events.length);
  }

  private static int before(int lane) {
    return Math.max(0, lane - 1);
  }

  private final class Examples implements Fitting.Batches {
    private final SplittableRandom random;
    private final IntSupplier anyStep;
    private final int[] drawn = new int[Fitting.BATCH];

    Examples(long seed) {
      random = new SplittableRandom(seed);
      anyStep = sampler.draws(random);
    }

    @Override
    public void draw(float[][] in) {
      for (int l = 0; l < Fitting.BATCH; l++) {
        drawn[l] =
            l < QUARTER
                ? events[random.nextInt(events.length)]
                : l < 2 * QUARTER ? before(drawn[l - QUARTER]) : anyStep.getAsInt();
        for (int i = 0; i < in.length; i++) {
          in[i][l] = arrivals[i][drawn[l]];
        }
      }
    }

    @Override
    public void toLossGradient(float[][] out) {
      for (int k = 0; k < labels.length; k++) {
        // The logistic function is half of 1 + tanh(x / 2).
        Rows.affine(out[k], 0.5f, 0, out[k], Fitting.BATCH);
        Rows.tanh(out[k], Fitting.BATCH);
        for (int l = 0; l < Fitting.BATCH; l++) {
          out[k][l] = 0.5f * out[k][l] + (labels[k][drawn[l]] ? -0.5f : 0.5f);
        }
      }
      for (int v = 0; v < values.length; v++) {
        float[] row = out[labels.length + v];
        for (int l = 0; l < Fitting.BATCH; l++) {
          float error = row[l] - values[v][drawn[l]];
          row[l] = Float.isNaN(error) ? 0 : error / (Math.abs(error) + Dynamics.HUBER);
        }
      }
    }
  }
}

package org.covertune.numerics;

import java.util.Arrays;

/**
 * Fits a {@link Perceptron} by backpropagation, with AdamW: Loshchilov and Hutter, "Decoupled
 * Weight Decay Regularization", ICLR 2019.
 */
public final class Fitting {
  public static final int BATCH = 128;

  private static final float MOMENTUM = 0.9f;
  private static final float SQUARE_MEMORY = 0.99f;
  private static final float EPSILON = 1e-6f;

  /** The training data, and the loss on it. */
  public interface Batches {
    /** Writes the next batch of inputs. */
    void draw(float[][] inputs);

    /** Replaces each output for that batch by the slope of its loss. */
    void toLossGradient(float[][] outputs);
  }

  private final Perceptron network;
  private final float[][] inputs;
  private final Perceptron.Pass pass;
  private final float[][][] slopes;
  private final float[] transposed;
  final float[][] weightGradients;
  final float[][] biasGradients;

  Fitting(Perceptron network) {
    this.network = network;
    inputs = new float[network.inputs][BATCH];
    pass = network.new Pass(inputs, true);
    slopes = new float[network.depth + 1][network.width][BATCH];
    slopes[network.depth] = pass.out;
    transposed = new float[network.width * Math.max(network.width, pass.out.length)];
    weightGradients = zerosLike(network.weights);
    biasGradients = zerosLike(network.biases);
  }

  /**
   * Takes so many batches, at a rate that falls to 0. Each shrinks the weights by rate times decay.
   */
  public static void fit(Perceptron network, Batches data, int batches, double rate, double decay) {
    Fitting fitting = new Fitting(network);
    Moments weights = new Moments(network.weights);
    Moments biases = new Moments(network.biases);
    double filled = 0;
    double squareFilled = 0;
    for (int batch = 0; batch < batches; batch++) {
      fitting.differentiate(data);
      filled += (1 - MOMENTUM) * (1 - filled);
      squareFilled += (1 - SQUARE_MEMORY) * (1 - squareFilled);
      double now = rate * (batches - batch) / batches;
      float step = (float) (now * Math.sqrt(squareFilled) / filled);
      weights.descend(fitting.weightGradients, step, (float) (1 - now * decay));
      biases.descend(fitting.biasGradients, step, 1);
    }
  }

  /** Finds the gradients of the summed loss of one batch. */
  void differentiate(Batches data) {
    data.draw(inputs);
    pass.run(BATCH);
    data.toLossGradient(pass.out);
    for (int layer = network.depth; layer >= 0; layer--) {
      float[][] slope = slopes[layer];
      int size = layer < network.depth ? network.width : network.outputs;
      Matrices.outerSum(slope, size + size % 2, pass.read[layer], weightGradients[layer], BATCH);
      for (int o = 0; o < size; o++) {
        biasGradients[layer][o] = sum(slope[o]);
      }
      if (layer > 0) {
        passBack(layer);
      }
    }
  }

  private void passBack(int layer) {
    float[][] above = slopes[layer];
    float[][] below = slopes[layer - 1];
    float[] weights = network.weights[layer];
    int stride = pass.read[layer].length;
    for (int i = 0; i < below.length; i++) {
      Arrays.fill(below[i], 0);
      for (int o = 0; o < above.length; o++) {
        transposed[i * above.length + o] = weights[o * stride + i];
      }
    }
    Matrices.multiplyAdd(transposed, above, below, below.length, BATCH);
    for (int i = 0; i < below.length; i++) {
      Rows.timesSwishSlope(pass.sums[layer - 1][i], below[i], BATCH);
    }
  }

  private static float sum(float[] row) {
    float even = 0;
    float odd = 0;
    for (int l = 0; l < row.length; l += 2) {
      even += row[l];
      odd += row[l + 1];
    }
    return even + odd;
  }

  private static float[][] zerosLike(float[][] rows) {
    return Arrays.stream(rows).map(row -> new float[row.length]).toArray(float[][]::new);
  }

  /** Running means of the gradients of some parameters, and of their squares. */
  private static final class Moments {
    /** Keeps the moments of an unused weight from becoming subnormal, which is slow. */
    private static final float FLOOR = 1e-15f;

    private final float[][] values;
    private final float[][] means;
    private final float[][] squares;

    Moments(float[][] values) {
      this.values = values;
      means = zerosLike(values);
      squares = zerosLike(values);
    }

    void descend(float[][] gradients, float step, float kept) {
      for (int layer = 0; layer < values.length; layer++) {
        average(gradients[layer], means[layer], squares[layer]);
        descend(values[layer], means[layer], squares[layer], step, kept);
      }
    }

    private static void average(float[] gradient, float[] mean, float[] square) {
      for (int i = 0; i < gradient.length; i++) {
        float g = gradient[i] + FLOOR;
        mean[i] = MOMENTUM * mean[i] + (1 - MOMENTUM) * g;
        square[i] = SQUARE_MEMORY * square[i] + (1 - SQUARE_MEMORY) * g * g;
      }
    }

    private static void descend(
        float[] value, float[] mean, float[] square, float step, float kept) {
      for (int i = 0; i < value.length; i++) {
        value[i] = kept * value[i] - step * mean[i] / ((float) Math.sqrt(square[i]) + EPSILON);
      }
    }
  }
}

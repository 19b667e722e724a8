package org.covertune.numerics;

import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Hidden layers of hard-swish units, and a linear last layer that also sees the inputs. That
 * shortcut carries what is linear in the data, which then extrapolates. Threads may share one while
 * none changes it.
 */
public final class Perceptron {
  /** So many stay in the cache. */
  private static final int LANES = 512;

  /** A row of weights an output. A layer's inputs are padded with zeros to whole tiles. */
  final float[][] weights;

  final float[][] biases;
  final int inputs;
  final int outputs;
  final int width;
  final int depth;

  /** Starts with random hidden layers and outputs of 0. The width is a multiple of the tile. */
  public Perceptron(int inputs, int width, int depth, int outputs, Random random) {
    this.inputs = inputs;
    this.outputs = outputs;
    this.width = width;
    this.depth = depth;
    weights = new float[depth + 1][];
    biases = new float[depth + 1][];
    for (int layer = 0; layer < depth; layer++) {
      int fanIn = layer == 0 ? inputs : width;
      weights[layer] = new float[width * Matrices.padded(fanIn)];
      biases[layer] = new float[width];
      for (int o = 0; o < width; o++) {
        biases[layer][o] = (float) (0.5 * random.nextGaussian());
        for (int i = 0; i < fanIn; i++) {
          weights[layer][o * Matrices.padded(fanIn) + i] =
              (float) (random.nextGaussian() / Math.sqrt(fanIn));
        }
      }
    }
    weights[depth] = new float[Matrices.padded(outputs) * lastInputs()];
    biases[depth] = new float[Matrices.padded(outputs)];
  }

  int lastInputs() {
    return width + Matrices.padded(inputs);
  }

  /**
   * Makes an output {@code scale} times what it was, plus a linear function with its constant last.
   */
  public void rescale(int output, double scale, double[] linear) {
    for (int i = 0; i < lastInputs(); i++) {
      double added = i >= width && i < width + inputs ? linear[i - width] : 0;
      int at = output * lastInputs() + i;
      weights[depth][at] = (float) (scale * weights[depth][at] + added);
    }
    biases[depth][output] = (float) (scale * biases[depth][output] + linear[inputs]);
  }

  /** False once a fit has diverged. */
  public boolean isFinite() {
    return rows()
        .allMatch(row -> IntStream.range(0, row.length).allMatch(i -> Float.isFinite(row[i])));
  }

  /** Returns the rows of outputs for rows of inputs of any length. */
  public float[][] outputs(float[][] rows) {
    int size = rows[0].length;
    float[][] in = new float[inputs][LANES];
    float[][] all = new float[outputs][size];
    Pass pass = pass(in);
    for (int from = 0; from < size; from += LANES) {
      int lanes = Math.min(LANES, size - from);
      for (int i = 0; i < inputs; i++) {
        System.arraycopy(rows[i], from, in[i], 0, lanes);
      }
      pass.run(lanes);
      for (int o = 0; o < outputs; o++) {
        System.arraycopy(pass.out[o], 0, all[o], from, lanes);
      }
    }
    return all;
  }

  /** Makes room to run on these rows of inputs. */
  public Pass pass(float[][] in) {
    return new Pass(in, false);
  }

  /** One thread's rows. */
  public final class Pass {
    public final float[][] out;

    /** What each layer reads. */
    final float[][][] read;

    /** Each layer's sums. Unless they are kept, a hidden layer's are overwritten by its units. */
    final float[][][] sums;

    Pass(float[][] in, boolean keepsSums) {
      int lanes = in[0].length;
      read = new float[depth + 1][][];
      sums = new float[depth + 1][][];
      read[0] = Arrays.copyOf(in, Matrices.padded(inputs));
      Arrays.fill(read[0], inputs, read[0].length, new float[lanes]);
      for (int layer = 0; layer < depth; layer++) {
        sums[layer] = new float[width][lanes];
        read[layer + 1] = keepsSums ? new float[width][lanes] : sums[layer];
      }
      read[depth] = Arrays.copyOf(read[depth], lastInputs());
      System.arraycopy(read[0], 0, read[depth], width, read[0].length);
      out = sums[depth] = new float[Matrices.padded(outputs)][lanes];
    }

    /** Fills the first lanes of {@link #out} from those of the inputs. */
    public void run(int lanes) {
      for (int layer = 0; layer <= depth; layer++) {
        int size = layer < depth ? width : outputs;
        for (int o = 0; o < size; o++) {
          Arrays.fill(sums[layer][o], 0, lanes, biases[layer][o]);
        }
        Matrices.multiplyAdd(weights[layer], read[layer], sums[layer], size, lanes);
        for (int o = 0; layer < depth && o < size; o++) {
          Rows.swish(sums[layer][o], read[layer + 1][o], lanes);
        }
      }
    }
  }

  /** Every weight and bias. */
  public float[] parameters() {
    FloatBuffer all = FloatBuffer.allocate(rows().mapToInt(row -> row.length).sum());
    rows().forEach(all::put);
    return all.array();
  }

  /**
   * Takes another network's {@link #parameters}, and returns false if they are not of this size.
   */
  public boolean load(float[] parameters) {
    if (parameters.length != parameters().length) {
      return false;
    }
    rows().forEach(FloatBuffer.wrap(parameters)::get);
    return true;
  }

  private Stream<float[]> rows() {
    return Stream.of(weights, biases).flatMap(Arrays::stream);
  }
}

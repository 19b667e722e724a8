package org.covertune.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Hidden layers of hard-swish units, and a linear last layer that also sees the inputs. That
 * shortcut carries what is linear in the data, which then extrapolates. It runs on a row for each
 * input, with a lane for each sample. Threads may share one while none changes it.
 */
public final class Perceptron {
  /** So many stay in the cache. */
  private static final int LANES = 512;

  final DenseNetwork network;
  private final int inputs;
  private final int outputs;
  private final int depth;

  /** Starts with random hidden layers and outputs of 0. */
  public Perceptron(int inputs, int width, int depth, int outputs, Random random) {
    this.inputs = inputs;
    this.outputs = outputs;
    this.depth = depth;
    int[] sizes = new int[depth + 2];
    Arrays.setAll(sizes, l -> l == 0 ? inputs : l <= depth ? width : outputs);
    List<Unit> units = new ArrayList<>(Collections.nCopies(depth, Unit.SWISH));
    units.add(Unit.IDENTITY);
    network = new DenseNetwork(sizes, units, true);
    for (int layer = 0; layer < depth; layer++) {
      network.randomize(layer, 1, 0.5, random);
    }
  }

  /**
   * Makes an output {@code scale} times what it was, plus a linear function with its constant last.
   */
  public void rescale(int output, double scale, double[] linear) {
    network.rescale(output, scale, linear[inputs]);
    for (int i = 0; i < inputs; i++) {
      network.matrices[depth + 1][i][output] += (float) linear[i];
    }
  }

  /** False once a fit has diverged. */
  public boolean isFinite() {
    return network.isFinite();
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

  /** Makes room to run on these rows of inputs. The weights must not change meanwhile. */
  public Pass pass(float[][] in) {
    return new Pass(in);
  }

  /** One thread's rows. */
  public final class Pass {
    public final float[][] out;
    private final float[][] in;

    /** The inputs in whole blocks, and then each layer's values. */
    private final float[][][] values = new float[depth + 2][][];

    /** The network's, with a row for each output. */
    private final float[][][] matrices = new float[depth + 2][][];

    private Pass(float[][] in) {
      this.in = in;
      for (int l = 0; l < values.length; l++) {
        values[l] = new float[Kernel.tiled(network.size(l))][Kernel.blocked(in[0].length)];
        float[][] matrix = network.matrices[l];
        int size = Kernel.tiled(l < depth ? network.size(l + 1) : outputs);
        matrices[l] = Rows.transpose(matrix, matrix.length, size, new float[size][matrix.length]);
      }
      out = values[depth + 1];
    }

    /** Fills the first lanes of {@link #out} from those of the inputs. */
    public void run(int lanes) {
      int columns = Kernel.blocked(lanes);
      for (int i = 0; i < inputs; i++) {
        System.arraycopy(in[i], 0, values[0][i], 0, lanes);
      }
      for (int l = 0; l <= depth; l++) {
        float[][] sums = values[l + 1];
        int size = network.size(l);
        for (int o = 0; o < matrices[l].length; o++) {
          Arrays.fill(sums[o], 0, columns, matrices[l][o][size]);
        }
        Kernel.FASTEST.multiplyAdd(
            matrices[l], values[l], sums, sums, matrices[l].length, size, columns);
        for (int o = 0; l < depth && o < network.size(l + 1); o++) {
          Rows.swish(sums[o], sums[o], columns);
        }
      }
      float[][] shortcut = matrices[depth + 1];
      Kernel.FASTEST.multiplyAdd(shortcut, values[0], out, out, shortcut.length, inputs, columns);
    }
  }

  /** The arrays that hold its weights, for a checkpoint to read or to fill. */
  public Stream<float[]> state() {
    return network.state();
  }
}

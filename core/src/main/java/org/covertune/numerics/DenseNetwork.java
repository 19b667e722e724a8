package org.covertune.numerics;

import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * The weights of a chain of dense layers, in single precision. {@link Backpropagation} runs it on a
 * batch and finds its gradients. Threads may share one while none changes it.
 */
public final class DenseNetwork {
  /** That of the inputs, and then each layer's. */
  final int[] sizes;

  final List<Unit> units;

  /**
   * A matrix for each layer, and last any shortcut from the inputs to the last layer's sums. It has
   * a row for each input, then one for the biases, and a column for each output. The rest is
   * padding of zeros.
   */
  final float[][][] matrices;

  /** The rows of all matrices. */
  final float[][] rows;

  /** All weights are 0. */
  public DenseNetwork(int[] sizes, List<Unit> units, boolean hasShortcut) {
    this.sizes = sizes.clone();
    this.units = List.copyOf(units);
    matrices = new float[layers() + (hasShortcut ? 1 : 0)][][];
    Arrays.setAll(
        matrices,
        m ->
            m < layers()
                ? new float[Kernel.tiled(sizes[m] + 1)][Kernel.blocked(sizes[m + 1])]
                : new float[Kernel.tiled(sizes[0])][Kernel.blocked(sizes[layers()])]);
    rows = Arrays.stream(matrices).flatMap(Arrays::stream).toArray(float[][]::new);
  }

  /** Whether this Java runs networks at full speed, for which it needs its Vector API. */
  public static boolean isVectorized() {
    return !(Kernel.FASTEST instanceof PlainKernel);
  }

  public int layers() {
    return units.size();
  }

  /** The number of a layer's inputs, or for {@link #layers} that of the network's outputs. */
  public int size(int layer) {
    return sizes[layer];
  }

  boolean hasShortcut() {
    return matrices.length > layers();
  }

  /** The weights from an input of a layer to its outputs. The row after the last has the biases. */
  public float[] row(int layer, int input) {
    return matrices[layer][input];
  }

  /** Draws a layer's weights so that inputs of deviation 1 give sums of about that of the gain. */
  public void randomize(int layer, double gain, double biasDeviation, RandomGenerator random) {
    for (int i = 0; i <= sizes[layer]; i++) {
      double deviation = i < sizes[layer] ? gain / Math.sqrt(sizes[layer]) : biasDeviation;
      for (int o = 0; o < sizes[layer + 1]; o++) {
        matrices[layer][i][o] = (float) (deviation * random.nextGaussian());
      }
    }
  }

  /** Makes an output's sum {@code scale} times what it was, plus a constant. */
  public void rescale(int output, double scale, double constant) {
    for (int m = layers() - 1; m < matrices.length; m++) {
      for (float[] row : matrices[m]) {
        row[output] *= (float) scale;
      }
    }
    row(layers() - 1, sizes[layers() - 1])[output] += (float) constant;
  }

  /** Moves each weight this share of the way to that of another network of the same shape. */
  public void approach(DenseNetwork other, float share) {
    for (int r = 0; r < rows.length; r++) {
      Kernel.FASTEST.combine(share, other.rows[r], 1 - share, rows[r], rows[r].length);
    }
  }

  public DenseNetwork copy() {
    DenseNetwork copy = new DenseNetwork(sizes, units, hasShortcut());
    copy.approach(this, 1);
    return copy;
  }

  /** False once a fit has diverged. */
  public boolean isFinite() {
    return state().allMatch(Rows::isFinite);
  }

  /** The arrays that hold its weights, for a checkpoint to read or to fill. */
  public Stream<float[]> state() {
    return Arrays.stream(rows);
  }
}

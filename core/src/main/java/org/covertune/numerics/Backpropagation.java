package org.covertune.numerics;

import java.util.Arrays;

/** One thread's room to run a {@link DenseNetwork} on a batch, which has a row for each sample. */
public final class Backpropagation {
  /** The caller fills the first columns. */
  public final float[][] inputs;

  public final float[][] outputs;

  /** The last layer's sums, of which the outputs are made. */
  public final float[][] outputSums;

  /** The caller writes the slopes of its loss along the outputs. Passing back overwrites them. */
  public final float[][] outputSlopes;

  /** For each row of the network, as {@link #findGradients} leaves them. */
  final float[][] gradients;

  private final DenseNetwork network;
  private final int batch;
  private final int last;

  /** What each layer reads, which is followed by a 1 for its biases, and last the outputs. */
  private final float[][][] values;

  /** Each layer's. */
  private final float[][][] sums;

  private final float[][] factors;

  /** Along the inputs, and then along each layer's sums. */
  private final float[][][] slopes;

  private final float[][][] byMatrix;
  private final float[][][] transposed;

  /** Each layer's, once for each sample. */
  private final float[][][] biases;

  private final float[][] zeros;

  /** The last layer's gradients with a row for each output, which pads a few outputs less. */
  private final float[][] byOutput;

  private final float[] scratch = new float[Kernel.BLOCK];

  /** The batch is a multiple of 4. */
  public Backpropagation(DenseNetwork network, int batch) {
    this.network = network;
    this.batch = batch;
    last = network.layers() - 1;
    int[] sizes = network.sizes;
    values = new float[last + 2][][];
    slopes = new float[last + 2][][];
    for (int l = 0; l <= last + 1; l++) {
      values[l] = new float[batch][Kernel.blocked(sizes[l] + 1)];
      slopes[l] = new float[batch][Kernel.blocked(sizes[l])];
    }
    sums = Arrays.stream(slopes).skip(1).map(Rows::zerosLike).toArray(float[][][]::new);
    factors = new float[last + 1][batch];
    transposed = new float[last + 1][][];
    Arrays.setAll(transposed, l -> new float[sizes[l + 1]][Kernel.blocked(sizes[l])]);
    byMatrix = Arrays.stream(network.matrices).map(Rows::zerosLike).toArray(float[][][]::new);
    gradients = Arrays.stream(byMatrix).flatMap(Arrays::stream).toArray(float[][]::new);
    biases = new float[last + 1][][];
    Arrays.setAll(biases, l -> Rows.repeated(network.row(l, sizes[l]), batch));
    int widest = Kernel.blocked(Arrays.stream(sizes).max().orElseThrow() + 1);
    zeros = Rows.repeated(new float[widest], Math.max(batch, widest));
    byOutput = new float[Kernel.tiled(sizes[last + 1])][Kernel.blocked(sizes[last] + 1)];
    inputs = values[0];
    outputs = values[last + 1];
    outputSums = sums[last];
    outputSlopes = slopes[last + 1];
  }

  /** Fills the outputs from the inputs. */
  public void run() {
    for (int l = 0; l <= last; l++) {
      int size = network.sizes[l + 1];
      Kernel.FASTEST.multiplyAdd(
          values[l],
          network.matrices[l],
          biases[l],
          sums[l],
          batch,
          network.sizes[l],
          Kernel.blocked(size));
      if (l == last && network.hasShortcut()) {
        Kernel.FASTEST.multiplyAdd(
            inputs,
            network.matrices[l + 1],
            sums[l],
            sums[l],
            batch,
            network.sizes[0],
            sums[l][0].length);
      }
      Unit unit = network.units.get(l);
      for (int b = 0; b < batch; b++) {
        factors[l][b] = unit.apply(sums[l][b], values[l + 1][b], size, scratch);
      }
    }
  }

  /**
   * Finds the gradients of the batch's summed loss.
   *
   * @param pull the loss also has half this times the square of each of the last layer's sums
   */
  public void findGradients(float pull) {
    passBack(pull);
    for (int l = 0; l <= last; l++) {
      for (float[] row : values[l]) {
        row[network.sizes[l]] = 1;
      }
    }
    for (int m = 0; m < byMatrix.length; m++) {
      float[][] below = m <= last ? values[m] : inputs;
      float[][] above = slopes[Math.min(m, last) + 1];
      if (m == last) {
        Kernel.FASTEST.transposedMultiplyAdd(
            above, below, zeros, byOutput, byOutput.length, batch, below[0].length);
        Rows.transpose(byOutput, network.sizes[m + 1], network.sizes[m] + 1, byMatrix[m]);
      } else {
        Kernel.FASTEST.transposedMultiplyAdd(
            below, above, zeros, byMatrix[m], byMatrix[m].length, batch, above[0].length);
      }
    }
  }

  /** Returns the slopes along so many of the first inputs, of a network without a shortcut. */
  public float[][] inputSlopes(int count) {
    passBack(0);
    passThrough(0, count);
    return slopes[0];
  }

  private void passBack(float pull) {
    for (int l = last; l >= 0; l--) {
      Unit unit = network.units.get(l);
      int size = network.sizes[l + 1];
      for (int b = 0; b < batch; b++) {
        float[] slope = slopes[l + 1][b];
        unit.passBack(sums[l][b], values[l + 1][b], factors[l][b], slope, size, scratch);
        if (l == last && pull != 0) {
          Kernel.FASTEST.combine(pull, sums[l][b], 1, slope, slope.length);
        }
      }
      if (l > 0) {
        passThrough(l, network.sizes[l]);
      }
    }
  }

  private void passThrough(int layer, int count) {
    int size = network.sizes[layer + 1];
    Rows.transpose(network.matrices[layer], count, size, transposed[layer]);

    Kernel.FASTEST.multiplyAdd(
        slopes[layer + 1],
        transposed[layer],
        zeros,
        slopes[layer],
        batch,
        size,
        Kernel.blocked(count));
  }
}

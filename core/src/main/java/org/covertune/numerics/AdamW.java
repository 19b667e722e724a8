package org.covertune.numerics;

import java.util.Arrays;
import java.util.stream.Stream;

/**
 * Steps a network down its gradients with AdamW: Loshchilov and Hutter, "Decoupled Weight Decay
 * Regularization", ICLR 2019.
 */
public final class AdamW {
  private static final float MOMENTUM = 0.9f;
  private static final float SQUARE_MEMORY = 0.99f;
  private static final float EPSILON = 1e-6f;

  /** Keeps the moments of an unused weight from becoming subnormal, which is slow. */
  private static final float FLOOR = 1e-15f;

  private final float[][] rows;

  /** The rows' numbers in one run, as a long loop is faster than many short ones. */
  private final float[] flat;

  private final float[] means;
  private final float[] squares;

  /** How full the means and the squares are, which both begin at 0. */
  private final float[] filled = new float[2];

  /** The rows of the last layer begin here, and take steps this share as large. */
  private final int lastLayer;

  private final float lastShare;

  public AdamW(DenseNetwork network) {
    this(network, 1);
  }

  /** The last layer's steps are a share of the others', for outputs that must stay small. */
  public AdamW(DenseNetwork network, double lastShare) {
    this.lastShare = (float) lastShare;
    lastLayer =
        Arrays.stream(network.matrices, 0, network.layers() - 1)
            .mapToInt(each -> each.length)
            .sum();
    rows = network.rows;
    flat = new float[network.state().mapToInt(row -> row.length).sum()];
    means = new float[flat.length];
    squares = new float[flat.length];
  }

  /** Takes the gradients that the pass has found, and shrinks the weights by rate times decay. */
  public void descend(Backpropagation pass, double rate, double decay) {
    filled[0] += (1 - MOMENTUM) * (1 - filled[0]);
    filled[1] += (1 - SQUARE_MEMORY) * (1 - filled[1]);
    for (int r = 0, at = 0; r < rows.length; at += rows[r++].length) {
      System.arraycopy(pass.gradients[r], 0, flat, at, rows[r].length);
    }
    average(flat, means, squares);
    direction(means, squares, flat);
    float step = (float) (rate * Math.sqrt(filled[1]) / filled[0]);
    for (int r = 0, at = 0; r < rows.length; at += rows[r++].length) {
      float[] direction = pass.gradients[r];
      System.arraycopy(flat, at, direction, 0, direction.length);
      Kernel.FASTEST.combine(
          r < lastLayer ? -step : -step * lastShare,
          direction,
          (float) (1 - rate * decay),
          rows[r],
          direction.length);
    }
  }

  private static void average(float[] gradient, float[] mean, float[] square) {
    for (int i = 0; i < gradient.length; i++) {
      float g = gradient[i] + FLOOR;
      mean[i] = MOMENTUM * mean[i] + (1 - MOMENTUM) * g;
      square[i] = SQUARE_MEMORY * square[i] + (1 - SQUARE_MEMORY) * g * g;
    }
  }

  private static void direction(float[] mean, float[] square, float[] direction) {
    for (int i = 0; i < mean.length; i++) {
      direction[i] = mean[i] / ((float) Math.sqrt(square[i]) + EPSILON);
    }
  }

  /** The arrays that hold its moments, for a checkpoint to read or to fill. */
  public Stream<float[]> state() {
    return Stream.of(means, squares, filled);
  }
}

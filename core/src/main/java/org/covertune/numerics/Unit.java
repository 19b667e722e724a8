package org.covertune.numerics;

/** What a layer of a {@link DenseNetwork} makes of one sample's sums. */
public enum Unit {
  IDENTITY,
  TANH,
  RELU,
  SIGMOID,
  SOFTMAX,
  /** Hard swish: 0 below -3, x above 3, and a parabola between. */
  SWISH,
  /**
   * ReLU of the sums divided by their root mean square: Zhang and Sennrich, "Root Mean Square Layer
   * Normalization", NeurIPS 2019. The layer's size is a multiple of {@link Kernel#BLOCK}.
   */
  NORMALIZED;

  private static final float LEAST_SQUARE = 1e-5f;

  /** Writes the values. Returns the factor by which it has normalized the sums, or 1. */
  float apply(float[] sums, float[] values, int size, float[] scratch) {
    switch (this) {
      case NORMALIZED -> {
        float factor = 1 / (float) Math.sqrt(dot(sums, sums, size, scratch) / size + LEAST_SQUARE);
        Kernel.FASTEST.gate(sums, factor, sums, values, size);
        return factor;
      }
      case RELU -> Kernel.FASTEST.gate(sums, 1, sums, values, Kernel.blocked(size));
      case SWISH -> Rows.swish(sums, values, size);
      case IDENTITY -> System.arraycopy(sums, 0, values, 0, size);
      case TANH -> Kernel.FASTEST.tanh(sums, values, Kernel.blocked(size));
      case SIGMOID -> {
        // The logistic function is half of 1 + tanh(x / 2).
        Rows.affine(sums, 0.5f, 0, values, size);
        Rows.tanh(values, size);
        Rows.affine(values, 0.5f, 0.5f, values, size);
      }
      case SOFTMAX -> Rows.softmax(sums, values, size);
    }
    return 1;
  }

  /** Turns the slopes of a loss along the values into those along the sums. */
  void passBack(
      float[] sums, float[] values, float factor, float[] slopes, int size, float[] scratch) {
    switch (this) {
      case NORMALIZED -> {
        float shared = dot(slopes, values, size, scratch) / size;
        Kernel.FASTEST.gate(sums, factor, slopes, slopes, size);
        Kernel.FASTEST.combine(-shared * factor * factor, sums, 1, slopes, size);
      }
      case RELU -> Kernel.FASTEST.gate(sums, 1, slopes, slopes, Kernel.blocked(size));
      case SWISH -> Rows.timesSwishSlope(sums, slopes, size);
      case IDENTITY -> {}
      case TANH -> {
        for (int o = 0; o < size; o++) {
          slopes[o] *= 1 - values[o] * values[o];
        }
      }
      case SIGMOID -> {
        for (int o = 0; o < size; o++) {
          slopes[o] *= values[o] * (1 - values[o]);
        }
      }
      case SOFTMAX -> Rows.throughSoftmax(values, slopes, size);
    }
  }

  private static float dot(float[] x, float[] y, int size, float[] sums) {
    Kernel.FASTEST.products(x, y, size, sums);
    float sum = 0;
    for (int i = 0; i < Kernel.BLOCK; i += 4) {
      sum += (sums[i] + sums[i + 1]) + (sums[i + 2] + sums[i + 3]);
    }
    return sum;
  }
}

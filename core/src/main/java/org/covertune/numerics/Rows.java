package org.covertune.numerics;

import java.util.Arrays;
import java.util.Collections;

/** Arithmetic on the first lanes of a row. Each loop is free of branches, so that it vectorizes. */
public final class Rows {
  /** Makes {@code x / (|x| + TINY)} the sign of x. */
  private static final float TINY = 1e-20f;

  /** The approximation of tanh reaches 1 here. */
  static final float TANH_RANGE = 4.97f;

  private Rows() {}

  /** {@code y = scale x + shift}. */
  public static void affine(float[] x, float scale, float shift, float[] y, int lanes) {
    for (int l = 0; l < lanes; l++) {
      y[l] = scale * x[l] + shift;
    }
  }

  /** {@code y += scale x}. */
  public static void add(float scale, float[] x, float[] y, int lanes) {
    for (int l = 0; l < lanes; l++) {
      y[l] += scale * x[l];
    }
  }

  /** {@code y += a b}. */
  public static void addProduct(float[] a, float[] b, float[] y, int lanes) {
    for (int l = 0; l < lanes; l++) {
      y[l] += a[l] * b[l];
    }
  }

  public static void clamp(float[] x, float low, float high, int lanes) {
    for (int l = 0; l < lanes; l++) {
      x[l] = Math.max(low, Math.min(high, x[l]));
    }
  }

  /** Lambert's continued fraction, cut after seven terms, which is within 1e-4 of tanh. */
  public static void tanh(float[] x, int lanes) {
    clamp(x, -TANH_RANGE, TANH_RANGE, lanes);
    for (int l = 0; l < lanes; l++) {
      float v = x[l];
      float s = v * v;
      x[l] =
          v * (135135 + s * (17325 + s * (378 + s))) / (135135 + s * (62370 + s * (3150 + 28 * s)));
    }
  }

  /** Hard swish: 0 below -3, x above 3, and a parabola between. */
  static void swish(float[] x, float[] y, int lanes) {
    for (int l = 0; l < lanes; l++) {
      float v = x[l];
      y[l] = v * (0.5f + (Math.abs(v + 3) - Math.abs(v - 3)) * (1 / 12f));
    }
  }

  /** Multiplies {@code d} by the slope of {@link #swish} at {@code x}. */
  static void timesSwishSlope(float[] x, float[] d, int lanes) {
    for (int l = 0; l < lanes; l++) {
      float v = x[l];
      float above = Math.abs(v + 3);
      float below = Math.abs(v - 3);
      float inside = (v + 3) / (above + TINY) - (v - 3) / (below + TINY);
      d[l] *= 0.5f + (above - below + v * inside) * (1 / 12f);
    }
  }

  static void softmax(float[] x, float[] y, int lanes) {
    float largest = x[0];
    for (int i = 0; i < lanes; i++) {
      largest = Math.max(largest, x[i]);
    }
    float sum = 0;
    for (int i = 0; i < lanes; i++) {
      // The floor keeps the shares from becoming subnormal, which is slow.
      y[i] = (float) StrictMath.exp(Math.max(-30, x[i] - largest));
      sum += y[i];
    }
    for (int i = 0; i < lanes; i++) {
      y[i] /= sum;
    }
  }

  /** Turns slopes along the shares that {@link #softmax} gave into those along its inputs. */
  static void throughSoftmax(float[] shares, float[] slopes, int lanes) {
    float mean = 0;
    for (int i = 0; i < lanes; i++) {
      mean += shares[i] * slopes[i];
    }
    for (int i = 0; i < lanes; i++) {
      slopes[i] = shares[i] * (slopes[i] - mean);
    }
  }

  /** Writes the first rows and columns of {@code x} into {@code y}, and returns that. */
  static float[][] transpose(float[][] x, int rows, int columns, float[][] y) {
    for (int c = 0; c < columns; c++) {
      float[] column = y[c];
      for (int r = 0; r < rows; r++) {
        column[r] = x[r][c];
      }
    }
    return y;
  }

  /** A matrix that has this one array for each of its rows. */
  static float[][] repeated(float[] row, int rows) {
    return Collections.nCopies(rows, row).toArray(float[][]::new);
  }

  static float[][] zerosLike(float[][] rows) {
    return Arrays.stream(rows).map(row -> new float[row.length]).toArray(float[][]::new);
  }

  public static boolean isFinite(float[] x) {
    float sum = 0;
    for (float value : x) {
      sum += 0 * value;
    }
    return sum == 0;
  }
}

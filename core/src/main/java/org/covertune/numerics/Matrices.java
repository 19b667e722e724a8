package org.covertune.numerics;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/**
 * Products of a matrix with rows of lanes. A row holds one number of each of many independent
 * inputs. A matrix is a flat array with a row an output, and its sides are multiples of {@link
 * #TILE}.
 *
 * <p>Each lane adds its terms in the order of the inputs, with no fused multiply-add, so the bits
 * depend on neither the processor nor the loop that is chosen.
 */
public final class Matrices {
  public static final int TILE = 4;

  /**
   * HotSpot vectorizes only loops that it unrolls, and by default that for two rows is too large.
   */
  private static final boolean IN_PAIRS = unrollLimit() >= 400;

  private Matrices() {}

  public static int padded(int size) {
    return (size + TILE - 1) / TILE * TILE;
  }

  /** Adds {@code w x} to the first {@code outputs} rows of {@code y}. */
  static void multiplyAdd(float[] w, float[][] x, float[][] y, int outputs, int lanes) {
    multiplyAdd(w, x, y, outputs, lanes, IN_PAIRS);
  }

  static void multiplyAdd(
      float[] w, float[][] x, float[][] y, int outputs, int lanes, boolean inPairs) {
    int o = 0;
    for (; inPairs && o + 2 <= outputs; o += 2) {
      for (int i = 0; i < x.length; i += TILE) {
        addPair(w, x, i, y, o, lanes);
      }
    }
    for (; o < outputs; o++) {
      for (int i = 0; i < x.length; i += TILE) {
        addRow(w, o * x.length + i, x, i, y[o], lanes);
      }
    }
  }

  /** Writes the matrix of the sums over lanes of {@code d[o] x[i]}, for an even number of rows. */
  static void outerSum(float[][] d, int outputs, float[][] x, float[] sums, int lanes) {
    for (int o = 0; o < outputs; o += 2) {
      for (int i = 0; i < x.length; i += TILE) {
        outerSum(d, o, x, i, sums, lanes);
      }
    }
  }

  private static void addRow(float[] w, int at, float[][] x, int i, float[] y, int lanes) {
    float[] x0 = x[i];
    float[] x1 = x[i + 1];
    float[] x2 = x[i + 2];
    float[] x3 = x[i + 3];
    float w0 = w[at];
    float w1 = w[at + 1];
    float w2 = w[at + 2];
    float w3 = w[at + 3];
    for (int l = 0; l < lanes; l++) {
      y[l] = y[l] + w0 * x0[l] + w1 * x1[l] + w2 * x2[l] + w3 * x3[l];
    }
  }

  /** Written out, so that the weights stay in registers and each load serves two sums. */
  private static void addPair(float[] w, float[][] x, int i, float[][] y, int o, int lanes) {
    int stride = x.length;
    int at = o * stride + i;
    float[] x0 = x[i];
    float[] x1 = x[i + 1];
    float[] x2 = x[i + 2];
    float[] x3 = x[i + 3];
    float[] y0 = y[o];
    float[] y1 = y[o + 1];
    float w00 = w[at];
    float w01 = w[at + 1];
    float w02 = w[at + 2];
    float w03 = w[at + 3];
    float w10 = w[at + stride];
    float w11 = w[at + stride + 1];
    float w12 = w[at + stride + 2];
    float w13 = w[at + stride + 3];
    for (int l = 0; l < lanes; l++) {
      float v0 = x0[l];
      float v1 = x1[l];
      float v2 = x2[l];
      float v3 = x3[l];
      y0[l] = y0[l] + w00 * v0 + w01 * v1 + w02 * v2 + w03 * v3;
      y1[l] = y1[l] + w10 * v0 + w11 * v1 + w12 * v2 + w13 * v3;
    }
  }

  /** A sum across lanes cannot be vectorized, so eight run side by side. */
  private static void outerSum(float[][] d, int o, float[][] x, int i, float[] sums, int lanes) {
    int stride = x.length;
    int at = o * stride + i;
    float[] x0 = x[i];
    float[] x1 = x[i + 1];
    float[] x2 = x[i + 2];
    float[] x3 = x[i + 3];
    float[] d0 = d[o];
    float[] d1 = d[o + 1];
    float s00 = 0;
    float s01 = 0;
    float s02 = 0;
    float s03 = 0;
    float s10 = 0;
    float s11 = 0;
    float s12 = 0;
    float s13 = 0;
    for (int l = 0; l < lanes; l++) {
      s00 += d0[l] * x0[l];
      s01 += d0[l] * x1[l];
      s02 += d0[l] * x2[l];
      s03 += d0[l] * x3[l];
      s10 += d1[l] * x0[l];
      s11 += d1[l] * x1[l];
      s12 += d1[l] * x2[l];
      s13 += d1[l] * x3[l];
    }
    sums[at] = s00;
    sums[at + 1] = s01;
    sums[at + 2] = s02;
    sums[at + 3] = s03;
    sums[at + stride] = s10;
    sums[at + stride + 1] = s11;
    sums[at + stride + 2] = s12;
    sums[at + stride + 3] = s13;
  }

  private static int unrollLimit() {
    try {
      return Integer.parseInt(
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
              .getVMOption("LoopUnrollLimit")
              .getValue());
    } catch (RuntimeException | LinkageError e) {
      return 0;
    }
  }
}

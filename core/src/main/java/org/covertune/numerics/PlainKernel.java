package org.covertune.numerics;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;

/** The loops in plain Java, for a JVM without the Vector API. */
final class PlainKernel implements Kernel {
  /** Without the processor's own instruction, Java fuses in software, a thousand times slower. */
  static final boolean FUSES = option("UseFMA").equals("true");

  /** On shorter rows, the ends of a vectorized loop cost more than it saves. */
  private static final int LONG_ROW = 192;

  @Override
  public void multiplyAdd(
      float[][] a, float[][] b, float[][] start, float[][] c, int rows, int depth, int columns) {
    for (int r = 0; r < rows; r++) {
      System.arraycopy(start[r], 0, c[r], 0, columns);
    }
    if (columns < LONG_ROW) {
      for (int r = 0; r < rows; r += 2) {
        for (int j = 0; j < columns; j += 4) {
          addTile(a[r], a[r + 1], b, c[r], c[r + 1], depth, j);
        }
      }
      return;
    }
    for (int r = 0; r < rows; r++) {
      float[] w = a[r];
      int k = 0;
      for (; k + 4 <= depth; k += 4) {
        addFour(w[k], w[k + 1], w[k + 2], w[k + 3], b, k, c[r], columns);
      }
      for (; k < depth; k++) {
        combine(w[k], b[k], 1, c[r], columns);
      }
    }
  }

  @Override
  public void transposedMultiplyAdd(
      float[][] a, float[][] b, float[][] start, float[][] c, int rows, int depth, int columns) {
    multiplyAdd(
        Rows.transpose(a, depth, rows, new float[rows][depth]), b, start, c, rows, depth, columns);
  }

  /** Eight sums side by side, which stay in registers. */
  private static void addTile(
      float[] a0, float[] a1, float[][] b, float[] c0, float[] c1, int depth, int j) {
    float s00 = c0[j];
    float s01 = c0[j + 1];
    float s02 = c0[j + 2];
    float s03 = c0[j + 3];
    float s10 = c1[j];
    float s11 = c1[j + 1];
    float s12 = c1[j + 2];
    float s13 = c1[j + 3];
    for (int k = 0; k < depth; k++) {
      float[] x = b[k];
      s00 = fma(a0[k], x[j], s00);
      s01 = fma(a0[k], x[j + 1], s01);
      s02 = fma(a0[k], x[j + 2], s02);
      s03 = fma(a0[k], x[j + 3], s03);
      s10 = fma(a1[k], x[j], s10);
      s11 = fma(a1[k], x[j + 1], s11);
      s12 = fma(a1[k], x[j + 2], s12);
      s13 = fma(a1[k], x[j + 3], s13);
    }
    c0[j] = s00;
    c0[j + 1] = s01;
    c0[j + 2] = s02;
    c0[j + 3] = s03;
    c1[j] = s10;
    c1[j + 1] = s11;
    c1[j + 2] = s12;
    c1[j + 3] = s13;
  }

  private static void addFour(
      float w0, float w1, float w2, float w3, float[][] b, int k, float[] y, int columns) {
    float[] x0 = b[k];
    float[] x1 = b[k + 1];
    float[] x2 = b[k + 2];
    float[] x3 = b[k + 3];
    for (int j = 0; j < columns; j++) {
      y[j] = fma(w3, x3[j], fma(w2, x2[j], fma(w1, x1[j], fma(w0, x0[j], y[j]))));
    }
  }

  @Override
  public void products(float[] x, float[] y, int length, float[] sums) {
    Arrays.fill(sums, 0);
    for (int j = 0; j < length; j++) {
      sums[j % BLOCK] = fma(x[j], y[j], sums[j % BLOCK]);
    }
  }

  @Override
  public void combine(float a, float[] x, float b, float[] y, int length) {
    for (int j = 0; j < length; j++) {
      y[j] = fma(a, x[j], b * y[j]);
    }
  }

  @Override
  public void gate(float[] gate, float scale, float[] x, float[] y, int length) {
    for (int j = 0; j < length; j++) {
      y[j] = gate[j] > 0 ? scale * x[j] : 0;
    }
  }

  @Override
  public void tanh(float[] x, float[] y, int length) {
    System.arraycopy(x, 0, y, 0, length);
    Rows.tanh(y, length);
  }

  private static float fma(float a, float b, float c) {
    return FUSES ? Math.fma(a, b, c) : a * b + c;
  }

  /** The value of one of HotSpot's options; empty in another JVM. */
  static String option(String name) {
    try {
      return ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
          .getVMOption(name)
          .getValue();
    } catch (RuntimeException | LinkageError e) {
      return "";
    }
  }
}

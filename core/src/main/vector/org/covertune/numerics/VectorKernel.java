package org.covertune.numerics;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The loops in Java's Vector API. A product keeps a tile of its result in registers, and is written
 * out, as a vector that is passed to a method or put into an array would be allocated.
 */
final class VectorKernel implements Kernel {
  private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();

  VectorKernel() {
    if (BLOCK % LANES != 0) {
      throw new UnsupportedOperationException("A vector is longer than a block");
    }
  }

  @Override
  public void multiplyAdd(
      float[][] a, float[][] b, float[][] start, float[][] c, int rows, int depth, int columns) {
    for (int r = 0; r < rows; r += TILE) {
      addRows(a[r], a[r + 1], a[r + 2], a[r + 3], b, start, c, r, depth, columns);
    }
  }

  @Override
  public void transposedMultiplyAdd(
      float[][] a, float[][] b, float[][] start, float[][] c, int rows, int depth, int columns) {
    float[][] tile = new float[TILE][depth];
    for (int r = 0; r < rows; r += TILE) {
      for (int k = 0; k < depth; k++) {
        float[] row = a[k];
        tile[0][k] = row[r];
        tile[1][k] = row[r + 1];
        tile[2][k] = row[r + 2];
        tile[3][k] = row[r + 3];
      }
      addRows(tile[0], tile[1], tile[2], tile[3], b, start, c, r, depth, columns);
    }
  }

  private static void addRows(
      float[] a0,
      float[] a1,
      float[] a2,
      float[] a3,
      float[][] b,
      float[][] start,
      float[][] c,
      int r,
      int depth,
      int columns) {
    int j = 0;
    for (; j + 2 * LANES <= columns; j += 2 * LANES) {
      addWide(a0, a1, a2, a3, b, start, c, r, depth, j);
    }
    if (j < columns) {
      addNarrow(a0, a1, a2, a3, b, start, c, r, depth, j);
    }
  }

  private static void addWide(
      float[] a0,
      float[] a1,
      float[] a2,
      float[] a3,
      float[][] b,
      float[][] start,
      float[][] c,
      int r,
      int depth,
      int j) {
    FloatVector left0 = FloatVector.fromArray(SPECIES, start[r], j);
    FloatVector right0 = FloatVector.fromArray(SPECIES, start[r], j + LANES);
    FloatVector left1 = FloatVector.fromArray(SPECIES, start[r + 1], j);
    FloatVector right1 = FloatVector.fromArray(SPECIES, start[r + 1], j + LANES);
    FloatVector left2 = FloatVector.fromArray(SPECIES, start[r + 2], j);
    FloatVector right2 = FloatVector.fromArray(SPECIES, start[r + 2], j + LANES);
    FloatVector left3 = FloatVector.fromArray(SPECIES, start[r + 3], j);
    FloatVector right3 = FloatVector.fromArray(SPECIES, start[r + 3], j + LANES);

    for (int k = 0; k < depth; k++) {
      FloatVector left = FloatVector.fromArray(SPECIES, b[k], j);
      FloatVector right = FloatVector.fromArray(SPECIES, b[k], j + LANES);
      FloatVector w0 = FloatVector.broadcast(SPECIES, a0[k]);
      left0 = left.fma(w0, left0);
      right0 = right.fma(w0, right0);
      FloatVector w1 = FloatVector.broadcast(SPECIES, a1[k]);
      left1 = left.fma(w1, left1);
      right1 = right.fma(w1, right1);
      FloatVector w2 = FloatVector.broadcast(SPECIES, a2[k]);
      left2 = left.fma(w2, left2);
      right2 = right.fma(w2, right2);
      FloatVector w3 = FloatVector.broadcast(SPECIES, a3[k]);
      left3 = left.fma(w3, left3);
      right3 = right.fma(w3, right3);
    }
    left0.intoArray(c[r], j);
    right0.intoArray(c[r], j + LANES);
    left1.intoArray(c[r + 1], j);
    right1.intoArray(c[r + 1], j + LANES);
    left2.intoArray(c[r + 2], j);
    right2.intoArray(c[r + 2], j + LANES);
    left3.intoArray(c[r + 3], j);
    right3.intoArray(c[r + 3], j + LANES);
  }

  private static void addNarrow(
      float[] a0,
      float[] a1,
      float[] a2,
      float[] a3,
      float[][] b,
      float[][] start,
      float[][] c,
      int r,
      int depth,
      int j) {
    FloatVector sum0 = FloatVector.fromArray(SPECIES, start[r], j);
    FloatVector sum1 = FloatVector.fromArray(SPECIES, start[r + 1], j);
    FloatVector sum2 = FloatVector.fromArray(SPECIES, start[r + 2], j);
    FloatVector sum3 = FloatVector.fromArray(SPECIES, start[r + 3], j);

    for (int k = 0; k < depth; k++) {
      FloatVector x = FloatVector.fromArray(SPECIES, b[k], j);
      sum0 = x.fma(FloatVector.broadcast(SPECIES, a0[k]), sum0);
      sum1 = x.fma(FloatVector.broadcast(SPECIES, a1[k]), sum1);
      sum2 = x.fma(FloatVector.broadcast(SPECIES, a2[k]), sum2);
      sum3 = x.fma(FloatVector.broadcast(SPECIES, a3[k]), sum3);
    }
    sum0.intoArray(c[r], j);
    sum1.intoArray(c[r + 1], j);
    sum2.intoArray(c[r + 2], j);
    sum3.intoArray(c[r + 3], j);
  }

  @Override
  public void products(float[] x, float[] y, int length, float[] sums) {
    for (int place = 0; place < BLOCK; place += LANES) {
      FloatVector sum = FloatVector.zero(SPECIES);
      for (int j = place; j < length; j += BLOCK) {
        sum = FloatVector.fromArray(SPECIES, x, j).fma(FloatVector.fromArray(SPECIES, y, j), sum);
      }
      sum.intoArray(sums, place);
    }
  }

  @Override
  public void combine(float a, float[] x, float b, float[] y, int length) {
    for (int j = 0; j < length; j += LANES) {
      FloatVector.fromArray(SPECIES, x, j)
          .fma(FloatVector.broadcast(SPECIES, a), FloatVector.fromArray(SPECIES, y, j).mul(b))
          .intoArray(y, j);
    }
  }

  @Override
  public void gate(float[] gate, float scale, float[] x, float[] y, int length) {
    for (int j = 0; j < length; j += LANES) {
      FloatVector.zero(SPECIES)
          .blend(
              FloatVector.fromArray(SPECIES, x, j).mul(scale),
              FloatVector.fromArray(SPECIES, gate, j).compare(VectorOperators.GT, 0))
          .intoArray(y, j);
    }
  }

  @Override
  public void tanh(float[] x, float[] y, int length) {
    for (int j = 0; j < length; j += LANES) {
      FloatVector v = FloatVector.fromArray(SPECIES, x, j);
      v = v.blend(Rows.TANH_RANGE, v.compare(VectorOperators.GT, Rows.TANH_RANGE));
      v = v.blend(-Rows.TANH_RANGE, v.compare(VectorOperators.LT, -Rows.TANH_RANGE));
      FloatVector s = v.mul(v);
      v.mul(s.add(378f).mul(s).add(17325f).mul(s).add(135135f))
          .div(s.mul(28f).add(3150f).mul(s).add(62370f).mul(s).add(135135f))
          .intoArray(y, j);
    }
  }
}

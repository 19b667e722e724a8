package org.covertune.numerics;

/**
 * The loops in which dense networks spend their time. A matrix is an array of rows in single
 * precision. Both kernels add their terms in one order, so on one machine they give the same bits.
 */
interface Kernel {
  /** The rows of a product are a multiple of this. */
  int TILE = 4;

  /** So many numbers fill the widest vector. Columns and lengths are a multiple of it. */
  int BLOCK = 16;

  Kernel FASTEST = fastest();

  /**
   * {@code c = start + a b}, for the first rows and columns of {@code c}, which may be the start.
   */
  void multiplyAdd(
      float[][] a, float[][] b, float[][] start, float[][] c, int rows, int depth, int columns);

  /** The same with the transpose of {@code a}. */
  void transposedMultiplyAdd(
      float[][] a, float[][] b, float[][] start, float[][] c, int rows, int depth, int columns);

  /** {@code y} is {@link Rows#tanh} of {@code x}. */
  void tanh(float[] x, float[] y, int length);

  /** Writes, for each place in a block, the sum over the blocks of {@code x y}. */
  void products(float[] x, float[] y, int length, float[] sums);

  /** {@code y = a x + b y}. */
  void combine(float a, float[] x, float b, float[] y, int length);

  /** {@code y = scale x} where the gate is positive, and 0 elsewhere. */
  void gate(float[] gate, float scale, float[] x, float[] y, int length);

  static int tiled(int size) {
    return (size + TILE - 1) / TILE * TILE;
  }

  static int blocked(int size) {
    return (size + BLOCK - 1) / BLOCK * BLOCK;
  }

  /**
   * Java has its Vector API only if that module is loaded, and only its optimizing compiler makes
   * it fast.
   */
  private static Kernel fastest() {
    try {
      return PlainKernel.FUSES && PlainKernel.option("TieredStopAtLevel").equals("4")
          ? Class.forName("org.covertune.numerics.VectorKernel")
              .asSubclass(Kernel.class)
              .getDeclaredConstructor()
              .newInstance()
          : new PlainKernel();
    } catch (ReflectiveOperationException | LinkageError e) {
      return new PlainKernel();
    }
  }
}

package org.covertune.numerics;

/** The lower factor of a small positive definite matrix, in the form that a fit's loops need. */
public final class Cholesky {
  private final double[][] lower;
  private final boolean isDefinite;

  /** Takes the lower triangle's rows, and overwrites them. Rounding never makes it fail. */
  public Cholesky(double[][] matrix, double leastPivot) {
    lower = matrix;
    boolean keepsPivots = true;
    for (int i = 0; i < lower.length; i++) {
      double[] row = lower[i];
      for (int j = 0; j < i; j++) {
        row[j] = (row[j] - dot(row, lower[j], 0, j)) / lower[j][j];
      }
      double pivot = row[i] - dot(row, row, 0, i);
      keepsPivots &= pivot >= leastPivot;
      row[i] = Math.sqrt(Math.max(leastPivot, pivot));
    }
    isDefinite = keepsPivots;
  }

  /** False if a pivot had to be raised to the least. */
  public boolean isDefinite() {
    return isDefinite;
  }

  /** The factor, in the rows that were given. Callers must not change them. */
  public double[][] lower() {
    return lower;
  }

  /** Of the whole matrix. */
  public double logDeterminant() {
    double sum = 0;
    for (int i = 0; i < lower.length; i++) {
      sum += 2 * StrictMath.log(lower[i][i]);
    }
    return sum;
  }

  /** Solves with the factor alone. */
  public double[] forward(double[] right) {
    return forward(right, 0);
  }

  /** Solves with the whole matrix. */
  public double[] solve(double[] right) {
    return backward(forward(right));
  }

  /** Solves with the factor's transpose alone. */
  public double[] backward(double[] right) {
    double[] x = right.clone();
    for (int i = x.length - 1; i >= 0; i--) {
      x[i] /= lower[i][i];
      for (int j = 0; j < i; j++) {
        x[j] -= lower[i][j] * x[i];
      }
    }
    return x;
  }

  /** The rows of the inverse's lower triangle. */
  public double[][] inverse() {
    int size = lower.length;
    double[][] columns = new double[size][];
    double[][] inverse = new double[size][];
    for (int i = 0; i < size; i++) {
      double[] unit = new double[size];
      unit[i] = 1;
      columns[i] = forward(unit, i);
      inverse[i] = new double[i + 1];
      for (int j = 0; j <= i; j++) {
        inverse[i][j] = dot(columns[i], columns[j], i, size);
      }
    }
    return inverse;
  }

  private double[] forward(double[] right, int first) {
    double[] x = new double[right.length];
    for (int i = first; i < x.length; i++) {
      x[i] = (right[i] - dot(lower[i], x, first, i)) / lower[i][i];
    }
    return x;
  }

  /** Four sums, so that no addition waits for the last. */
  private static double dot(double[] a, double[] b, int from, int to) {
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    int i = from;
    for (; i + 3 < to; i += 4) {
      first += a[i] * b[i];
      second += a[i + 1] * b[i + 1];
      third += a[i + 2] * b[i + 2];
      fourth += a[i + 3] * b[i + 3];
    }
    for (; i < to; i++) {
      first += a[i] * b[i];
    }
    return first + second + (third + fourth);
  }
}

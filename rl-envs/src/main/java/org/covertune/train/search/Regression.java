package org.covertune.train.search;

import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.covertune.numerics.Rows;
import org.covertune.numerics.Vectors;

/** Ridge regressions of a table's targets on some rows of features. */
public final class Regression {
  /** In root mean squares. Steps that are missed by more, such as a collision's, do not count. */
  private static final double OUTLYING = 4;

  private static final int TRIMMINGS = 2;
  private static final double RIDGE = 1e-5;

  /** Of more steps, only so many count. */
  public static final int MOST_STEPS = 5_000;

  /** One for each feature, and then the constant. */
  public final double[] weights;

  /** What it leaves of the target at each step. */
  public final float[] rest;

  /** The root mean square of that, without the outliers. */
  public final double usualRest;

  /** Each row has a lane for each step. The target is NaN where a step gives none. */
  public Regression(float[][] features, float[] target) {
    float[] usual = target.clone();
    double[] fitted = solve(features, usual);
    for (int pass = 0; pass < TRIMMINGS && trim(usual, rest(features, usual, fitted)); pass++) {
      fitted = solve(features, usual);
    }
    weights = fitted;
    rest = rest(features, target, weights);
    usualRest = size(rest(features, usual, weights));
  }

  /** Puts NaN for the outliers, and says whether there were any. */
  private static boolean trim(float[] target, float[] rest) {
    double most = OUTLYING * size(rest);
    boolean any = false;
    for (int lane = 0; lane < target.length; lane++) {
      if (Math.abs(rest[lane]) > most) {
        target[lane] = Float.NaN;
        any = true;
      }
    }
    return any;
  }

  private static float[] rest(float[][] features, float[] target, double[] weights) {
    float[] rest = new float[target.length];
    Rows.affine(target, 1, (float) -weights[features.length], rest, rest.length);
    for (int i = 0; i < features.length; i++) {
      Rows.add((float) -weights[i], features[i], rest, rest.length);
    }
    return rest;
  }

  private static double[] solve(float[][] features, float[] target) {
    int n = features.length + 1;
    double[][] gram = new double[n][n];
    double[] moments = new double[n];
    double[] x = new double[n];
    x[n - 1] = 1;
    for (int lane = 0; lane < target.length; lane += 1 + target.length / MOST_STEPS) {
      if (!Float.isNaN(target[lane])) {
        for (int i = 0; i < n - 1; i++) {
          x[i] = features[i][lane];
        }
        Vectors.addTo(moments, target[lane], x);
        for (int i = 0; i < n; i++) {
          Vectors.addTo(gram[i], x[i], x);
        }
      }
    }
    double ridge = RIDGE * Math.max(1, gram[n - 1][n - 1]);
    for (int i = 0; i < n; i++) {
      gram[i][i] += i < n - 1 || gram[i][i] == 0 ? ridge : 0;
    }
    return new LUDecomposition(new Array2DRowRealMatrix(gram, false))
        .getSolver()
        .solve(new ArrayRealVector(moments, false))
        .toArray();
  }

  /** The root mean square of those that are not NaN. */
  public static double size(float[] values) {
    double sum = 0;
    int count = 0;
    for (float value : values) {
      if (!Float.isNaN(value)) {
        sum += (double) value * value;
        count++;
      }
    }
    return Math.sqrt(sum / Math.max(1, count));
  }
}

package org.covertune.numerics;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.ojalgo.matrix.store.RawStore;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.convex.ConvexSolver;

/** Linear and quadratic programs, solved by ojAlgo. Callers scale their data to about 1. */
public final class Programs {
  /** An iteration limit, as a time limit would make results depend on the machine. */
  private static final int ITERATIONS = 20_000;

  static {
    // Without this ojAlgo may print a notice on standard output, which holds results.
    System.getProperties().putIfAbsent("shut.up.ojAlgo", "true");
  }

  private Programs() {}

  /**
   * Minimizes {@code x'Qx / 2 - c'x} subject to {@code rows x <= limits}, for a positive definite
   * {@code Q}. Returns null if ojAlgo finds no such point.
   */
  public static double @Nullable [] minimizeQuadratic(
      double[][] q, double[] c, double[][] rows, double[] limits) {
    Optimisation.Options options = new Optimisation.Options();
    options.iterations_abort = ITERATIONS;
    options.sparse = false;
    options.convex().algorithm(ConvexSolver.Algorithm.ACTIVE_SET);
    Optimisation.Result result =
        ConvexSolver.newBuilder()
            .objective(RawStore.wrap(q), RawStore.wrap(c).transpose())
            .inequalities(RawStore.wrap(rows), RawStore.wrap(limits).transpose())
            .build(options)
            .solve();
    double[] x = result.toRawCopy1D();
    return result.getState().isFeasible() && Vectors.isFinite(x) ? x : null;
  }

  /**
   * The point of the cube {@code [-1/2, 1/2]^d} that maximizes the least {@code limit - row . y}.
   */
  static double[] deepestPoint(double[][] rows, double[] limits) {
    int dimension = rows[0].length;
    ExpressionsBasedModel model = new ExpressionsBasedModel();
    for (int i = 0; i < dimension; i++) {
      model.addVariable().lower(-0.5).upper(0.5);
    }
    model.addVariable().upper(1).weight(1);
    for (int r = 0; r < rows.length; r++) {
      Expression row = model.addExpression().upper(limits[r]).set(dimension, 1);
      for (int i = 0; i < dimension; i++) {
        row.set(i, rows[r][i]);
      }
    }
    return Arrays.copyOf(model.maximise().toRawCopy1D(), dimension);
  }
}

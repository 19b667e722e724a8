package org.covertune.surrogate;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An evaluation in the solver's terms: free variables only, and the objective to be minimized as
 * function 0, followed by the constraints, and then by any further objectives. The arrays are
 * shared and never written.
 */
public final class Measurement {
  public final int trial;
  public final double[] x;
  public final double[] values;

  /** A gradient is null where it is not known. */
  private final double[] @Nullable [] gradients;

  /** The step along each axis if the gradients are forward differences; empty if they are exact. */
  public final double[] steps;

  /** The trial that each of those steps led to. */
  public final int[] probes;

  /** One whose gradients, if it has any, are exact. */
  public Measurement(int trial, double[] x, double[] values, double[] @Nullable [] gradients) {
    this(trial, x, values, gradients, new double[0], new int[0]);
  }

  public Measurement(
      int trial,
      double[] x,
      double[] values,
      double[] @Nullable [] gradients,
      double[] steps,
      int[] probes) {
    this.probes = probes;
    this.trial = trial;
    this.x = x;
    this.values = values;
    this.gradients = gradients;
    this.steps = steps;
  }

  /** Whether every function's gradient is known. */
  public boolean hasGradients() {
    return Arrays.stream(gradients).allMatch(Objects::nonNull);
  }

  public boolean hasGradient(int function) {
    return gradients[function] != null;
  }

  public double[] gradient(int function) {
    return Objects.requireNonNull(gradients[function]);
  }

  /** The highest constraint of a problem of one objective; negative infinity if there is none. */
  public double violation() {
    double highest = Double.NEGATIVE_INFINITY;
    for (int k = 1; k < values.length; k++) {
      highest = Math.max(highest, values[k]);
    }
    return highest;
  }
}

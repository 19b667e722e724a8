package org.covertune;

import java.util.OptionalDouble;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Sample;

/**
 * A finished trial, and where the run stood once it was told.
 *
 * @param feasible whether it has values, with every constraint within the tolerance
 * @param bestValue the best feasible objective so far, if there is one; empty with several
 *     objectives
 * @param bound the bound on the optimum at that time, if there was one
 */
public record Observation(
    Trial trial,
    Evaluation evaluation,
    boolean feasible,
    OptionalDouble bestValue,
    OptionalDouble bound) {
  /** The point that was evaluated. */
  public double[] x() {
    return trial.x();
  }

  /** The objective's value; throws if the evaluation failed, or has several objectives. */
  public double objective() {
    return evaluation.objective().value();
  }

  /** The objectives' values in the problem's order; none if the evaluation failed. */
  public double[] objectives() {
    return evaluation.objectives().stream().mapToDouble(Sample::value).toArray();
  }

  /** The constraints' values in the problem's order. */
  public double[] constraints() {
    return evaluation.constraints().stream().mapToDouble(Sample::value).toArray();
  }
}

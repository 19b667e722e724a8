package org.covertune.study;

import org.covertune.Optimizer;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;

/** A problem with many minima, on which a run spends all of its budget. */
public final class Waves {
  public static final Problem PROBLEM =
      Problem.builder()
          .variable("x", -50, 50)
          .variable("y", -50, 50)
          .minimize(Curvature.lipschitz(2))
          .subjectTo("disk", Curvature.lipschitz(2))
          .build();

  private Waves() {}

  public static Optimizer.Builder budget(int budget) {
    return Optimizer.builder(PROBLEM).budget(budget);
  }

  public static Evaluation evaluate(double[] x) {
    return Evaluation.of(Math.sin(x[0]) + Math.cos(x[1]), Math.cos(x[0]), -Math.sin(x[1]))
        .withConstraint(x[0] * x[0] + x[1] * x[1] - 2000, 2 * x[0], 2 * x[1]);
  }

  public static Evaluation valuesOnly(double[] x) {
    Evaluation full = evaluate(x);
    return Evaluation.of(full.objective().value())
        .withConstraint(full.constraints().get(0).value());
  }
}

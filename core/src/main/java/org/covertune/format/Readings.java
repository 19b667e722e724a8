package org.covertune.format;

import java.util.ArrayList;
import java.util.List;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;
import org.jspecify.annotations.Nullable;

/** Collects the objectives and then the constraints. One unusable number fails them all. */
public final class Readings {
  private final Problem problem;
  private final List<Sample> samples = new ArrayList<>();
  private @Nullable String failure;

  public Readings(Problem problem) {
    this.problem = problem;
  }

  public void add(double value, double[] gradient) {
    check("value", value);
    for (double slope : gradient) {
      check("gradient", slope);
    }
    check("gradient", Vectors.norm(gradient));
    if (failure == null) {
      samples.add(new Sample(value, gradient));
    }
  }

  public Evaluation evaluation() {
    int count = problem.objectiveCount();
    return failure == null
        ? Evaluation.ofObjectives(samples.subList(0, count), samples.subList(count, samples.size()))
        : Evaluation.failed(failure);
  }

  private String nextFunction() {
    int constraint = samples.size() - problem.objectiveCount();
    if (constraint >= 0) {
      return "constraint '" + problem.constraints().get(constraint).name() + "'";
    }
    return problem.hasFront()
        ? "objective '" + problem.objectives().get(samples.size()).name() + "'"
        : "the objective";
  }

  private void check(String part, double number) {
    if (failure == null && !Magnitude.isUsable(number)) {
      failure =
          "the "
              + part
              + " of "
              + nextFunction()
              + " is "
              + number
              + (Double.isFinite(number) ? ", too large to use" : "");
    }
  }
}

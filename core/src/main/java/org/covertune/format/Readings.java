package org.covertune.format;

import java.util.ArrayList;
import java.util.List;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;
import org.jspecify.annotations.Nullable;

/** Collects the objective and then the constraints. One unusable number fails them all. */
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
    return failure == null
        ? Evaluation.of(samples.get(0), samples.subList(1, samples.size()))
        : Evaluation.failed(failure);
  }

  private void check(String part, double number) {
    if (failure == null && !Magnitude.isUsable(number)) {
      String function =
          samples.isEmpty()
              ? "the objective"
              : "constraint '" + problem.constraints().get(samples.size() - 1).name() + "'";
      failure =
          "the "
              + part
              + " of "
              + function
              + " is "
              + number
              + (Double.isFinite(number) ? ", too large to use" : "");
    }
  }
}

package org.covertune.format;

import java.util.Optional;
import java.util.OptionalInt;
import org.covertune.Trial;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Sample;
import org.jspecify.annotations.Nullable;

/** An evaluation and what it belongs to: a trial, a point, or both. Immutable. */
public final class Tell {
  private final OptionalInt trial;
  private final double @Nullable [] x;
  private final Evaluation evaluation;
  private final String place;

  Tell(OptionalInt trial, double @Nullable [] x, Evaluation evaluation, String place) {
    this.trial = trial;
    this.x = x;
    this.evaluation = evaluation;
    this.place = place;
  }

  /** The result of the trial with this number. */
  public static Tell of(int trial, Evaluation evaluation) {
    return new Tell(OptionalInt.of(trial), null, evaluation, "");
  }

  /** The result of a trial, with its point. */
  public static Tell of(Trial trial, Evaluation evaluation) {
    return new Tell(OptionalInt.of(trial.id()), trial.x(), evaluation, "");
  }

  /** The result at a point that was not asked for. */
  public static Tell at(double[] x, Evaluation evaluation) {
    return new Tell(OptionalInt.empty(), x.clone(), evaluation, "");
  }

  public OptionalInt trial() {
    return trial;
  }

  public Optional<double[]> x() {
    return Optional.ofNullable(x).map(double[]::clone);
  }

  public Evaluation evaluation() {
    return evaluation;
  }

  /** Whether some function has a value but no gradient. */
  public boolean lacksGradients() {
    return !evaluation.isFailed()
        && !(evaluation.objectives().stream().allMatch(Sample::hasGradient)
            && evaluation.constraints().stream().allMatch(Sample::hasGradient));
  }

  /** The file and line that this was read from, for messages; empty if there are none. */
  public String place() {
    return place;
  }
}

package org.covertune.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What the functions gave at one point, or why they gave nothing. Immutable.
 *
 * <pre>{@code
 * Evaluation.of(3.1, 0.2, -1).withConstraint(-4, 4.5, 5); // each value, then its gradient
 * Evaluation.of(3.1).withConstraint(-4);                  // values only
 * Evaluation.ofObjectives(2.5, 0.07).withConstraint(-4);  // several objectives
 * Evaluation.failed("the simulator diverged");
 * }</pre>
 */
public final class Evaluation {
  /** Both are empty if the evaluation failed. */
  private final List<Sample> objectives;

  private final List<Sample> constraints;
  private final @Nullable String failure;

  private Evaluation(List<Sample> objectives, List<Sample> constraints, @Nullable String failure) {
    this.objectives = List.copyOf(objectives);
    this.constraints = List.copyOf(constraints);
    this.failure = failure;
  }

  /** The objective's value and, if known, its gradient. */
  public static Evaluation of(double value, double... gradient) {
    return of(new Sample(value, gradient), List.of());
  }

  /** The objective, and the constraints in the problem's order. */
  public static Evaluation of(Sample objective, List<Sample> constraints) {
    return ofObjectives(List.of(objective), constraints);
  }

  /** The values of several objectives, in the problem's order. */
  public static Evaluation ofObjectives(double... values) {
    return ofObjectives(
        Arrays.stream(values).mapToObj(value -> new Sample(value, new double[0])).toList(),
        List.of());
  }

  /** The objectives and the constraints, each in the problem's order. */
  public static Evaluation ofObjectives(List<Sample> objectives, List<Sample> constraints) {
    if (objectives.isEmpty()) {
      throw new IllegalArgumentException("the evaluation has no objective; give one for each");
    }
    return new Evaluation(objectives, constraints, null);
  }

  /** A point that has no result. It counts against the budget and is not asked for again. */
  public static Evaluation failed(String reason) {
    return new Evaluation(List.of(), List.of(), Objects.requireNonNull(reason, "reason"));
  }

  /** This evaluation with the next constraint's value and, if known, its gradient. */
  public Evaluation withConstraint(double value, double... gradient) {
    List<Sample> longer = new ArrayList<>(constraints());
    longer.add(new Sample(value, gradient));
    requireValues();
    return ofObjectives(objectives, longer);
  }

  public boolean isFailed() {
    return failure != null;
  }

  /** Why the evaluation failed, if it did. */
  public Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  /**
   * Returns the objective's sample.
   *
   * @throws IllegalStateException if the evaluation failed, or has several objectives
   */
  public Sample objective() {
    requireValues();
    if (objectives.size() > 1) {
      throw new IllegalStateException("the evaluation has several objectives; call objectives()");
    }
    return objectives.get(0);
  }

  /** The objectives' samples in the problem's order; none if the evaluation failed. */
  public List<Sample> objectives() {
    return objectives;
  }

  /** The constraints' samples in the problem's order; none if the evaluation failed. */
  public List<Sample> constraints() {
    return constraints;
  }

  private void requireValues() {
    if (failure != null) {
      throw new IllegalStateException("the evaluation has no values, as it failed: " + failure);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Evaluation that
        && objectives.equals(that.objectives)
        && constraints.equals(that.constraints)
        && Objects.equals(failure, that.failure);
  }

  @Override
  public int hashCode() {
    return Objects.hash(objectives, constraints, failure);
  }

  @Override
  public String toString() {
    return isFailed()
        ? "failed: " + failure
        : "objective "
            + (objectives.size() == 1 ? objective() : objectives)
            + ", constraints "
            + constraints();
  }
}

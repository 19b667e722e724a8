package org.covertune.problem;

import java.util.ArrayList;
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
 * Evaluation.failed("the simulator diverged");
 * }</pre>
 */
public final class Evaluation {
  /** The objective and then the constraints; empty if the evaluation failed. */
  private final List<Sample> samples;

  private final @Nullable String failure;

  private Evaluation(List<Sample> samples, @Nullable String failure) {
    this.samples = List.copyOf(samples);
    this.failure = failure;
  }

  /** The objective's value and, if known, its gradient. */
  public static Evaluation of(double value, double... gradient) {
    return new Evaluation(List.of(new Sample(value, gradient)), null);
  }

  /** The objective, and the constraints in the problem's order. */
  public static Evaluation of(Sample objective, List<Sample> constraints) {
    List<Sample> samples = new ArrayList<>(constraints);
    samples.add(0, objective);
    return new Evaluation(samples, null);
  }

  /** A point that has no result. It counts against the budget and is not asked for again. */
  public static Evaluation failed(String reason) {
    return new Evaluation(List.of(), Objects.requireNonNull(reason, "reason"));
  }

  /** This evaluation with the next constraint's value and, if known, its gradient. */
  public Evaluation withConstraint(double value, double... gradient) {
    List<Sample> longer = new ArrayList<>(constraints());
    longer.add(new Sample(value, gradient));
    return of(objective(), longer);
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
   * @throws IllegalStateException if the evaluation failed
   */
  public Sample objective() {
    if (failure != null) {
      throw new IllegalStateException("the evaluation has no values, as it failed: " + failure);
    }
    return samples.get(0);
  }

  /** The constraints' samples in the problem's order; none if the evaluation failed. */
  public List<Sample> constraints() {
    return samples.isEmpty() ? samples : samples.subList(1, samples.size());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Evaluation that
        && samples.equals(that.samples)
        && Objects.equals(failure, that.failure);
  }

  @Override
  public int hashCode() {
    return Objects.hash(samples, failure);
  }

  @Override
  public String toString() {
    return isFailed()
        ? "failed: " + failure
        : "objective " + objective() + ", constraints " + constraints();
  }
}

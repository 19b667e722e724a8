package org.covertune.problem;

import java.util.Arrays;
import org.covertune.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/** One function's value at a point, and its gradient there, which is empty if it is not known. */
@SuppressWarnings("ArrayRecordComponent") // Copied in and out.
public record Sample(double value, double[] gradient) {
  public Sample {
    gradient = gradient.clone();
    if (!Double.isFinite(value) || !Vectors.isFinite(gradient)) {
      String what =
          Double.isFinite(value)
              ? "the gradient " + Vectors.format(gradient)
              : "the value " + value;
      throw new IllegalArgumentException(
          what + " is not finite; tell a failed evaluation for a point that has no result");
    }
  }

  @Override
  public double[] gradient() {
    return gradient.clone();
  }

  public boolean hasGradient() {
    return gradient.length > 0;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Sample sample
        && Arrays.equals(gradient, sample.gradient)
        && Double.compare(value, sample.value) == 0;
  }

  @Override
  public int hashCode() {
    return 31 * Double.hashCode(value) + Arrays.hashCode(gradient);
  }

  @Override
  public String toString() {
    return hasGradient()
        ? value + " with gradient " + Arrays.toString(gradient)
        : Double.toString(value);
  }
}

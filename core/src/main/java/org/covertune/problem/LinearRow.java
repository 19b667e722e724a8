package org.covertune.problem;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The part of a domain where {@code coefficients . x <= upper}. */
@SuppressWarnings("ArrayRecordComponent") // Copied in and out.
public record LinearRow(double[] coefficients, double upper) {
  public LinearRow {
    coefficients = Checks.finiteCopy("a linear row's coefficients", coefficients);
    Checks.finite("a linear row's upper limit", upper);
  }

  @Override
  public double[] coefficients() {
    return coefficients.clone();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LinearRow row
        && Arrays.equals(coefficients, row.coefficients)
        && Double.compare(upper, row.upper) == 0;
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(coefficients) + Double.hashCode(upper);
  }

  @Override
  public String toString() {
    return Arrays.toString(coefficients) + " . x <= " + upper;
  }
}

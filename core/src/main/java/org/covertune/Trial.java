package org.covertune;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A point to evaluate. Trials are numbered from 0. */
@SuppressWarnings("ArrayRecordComponent") // Copied in and out.
public record Trial(int id, double[] x) {
  public Trial {
    x = x.clone();
  }

  @Override
  public double[] x() {
    return x.clone();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Trial trial && id == trial.id && Arrays.equals(x, trial.x);
  }

  @Override
  public int hashCode() {
    return 31 * id + Arrays.hashCode(x);
  }

  @Override
  public String toString() {
    return "trial " + id + " at " + Arrays.toString(x);
  }
}

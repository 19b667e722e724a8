package org.covertune.problem;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The part of a domain within {@code radius} of {@code center}. */
@SuppressWarnings("ArrayRecordComponent") // Copied in and out.
public record Ball(double[] center, double radius) {
  public Ball {
    center = Checks.finiteCopy("a ball's center", center);
    if (!(radius > 0 && Double.isFinite(radius))) {
      throw new IllegalArgumentException(
          "a ball's radius is " + radius + "; give a finite number above 0");
    }
  }

  @Override
  public double[] center() {
    return center.clone();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Ball ball
        && Double.compare(radius, ball.radius) == 0
        && Arrays.equals(center, ball.center);
  }

  @Override
  public int hashCode() {
    return Objects.hash(radius, Arrays.hashCode(center));
  }

  @Override
  public String toString() {
    return "|x - " + Arrays.toString(center) + "| <= " + radius;
  }
}

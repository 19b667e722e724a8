package org.covertune.strategy.interpolation;

import java.util.ArrayList;
import java.util.List;
import org.covertune.numerics.Vectors;

/** Orthonormal directions that span the vectors added so far, by Gram and Schmidt. */
final class Basis {
  private final List<double[]> directions = new ArrayList<>();

  int size() {
    return directions.size();
  }

  /** The vector must have a {@link #remainder}. */
  void add(double[] vector) {
    double[] remainder = remainder(vector);
    directions.add(Vectors.scaled(1 / Vectors.norm(remainder), remainder));
  }

  /** The part of a vector outside the span. A second pass takes out the first one's rounding. */
  double[] remainder(double[] vector) {
    double[] remainder = vector.clone();
    for (int pass = 0; pass < 2; pass++) {
      for (double[] direction : directions) {
        Vectors.addTo(remainder, -Vectors.dot(direction, remainder), direction);
      }
    }
    return remainder;
  }
}

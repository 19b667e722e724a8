package org.covertune.strategy.interpolation;

import java.util.ArrayList;
import java.util.List;
import org.covertune.numerics.Vectors;

/** Orthonormal directions that span the vectors added so far, by Gram and Schmidt. */
final class Basis {
  private final List<double[]> directions = new ArrayList<>();
  private final List<double[]> vectors = new ArrayList<>();

  int size() {
    return directions.size();
  }

  /** The vector must have a {@link #remainder}. */
  void add(double[] vector) {
    double[] remainder = remainder(vector);
    directions.add(Vectors.scaled(1 / Vectors.norm(remainder), remainder));
    vectors.add(vector);
  }

  /** Takes out the vector that was added in this place. */
  void remove(int index) {
    List<double[]> later = List.copyOf(vectors.subList(index + 1, size()));
    vectors.subList(index, size()).clear();
    directions.subList(index, size()).clear();
    later.forEach(this::add);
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

  /** The multiples of the added vectors whose sum is the part of a vector inside the span. */
  double[] shares(double[] vector) {
    double[] rest = vector.clone();
    double[] shares = new double[size()];
    for (int j = shares.length - 1; j >= 0; j--) {
      shares[j] =
          Vectors.dot(directions.get(j), rest) / Vectors.dot(directions.get(j), vectors.get(j));
      Vectors.addTo(rest, -shares[j], vectors.get(j));
    }
    return shares;
  }
}

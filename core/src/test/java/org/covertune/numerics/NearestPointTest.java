package org.covertune.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Objects;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class NearestPointTest {
  /** Every limit holds at one point, and many pass through it or repeat another. */
  @Test
  void meetsTheConditionsOfAMinimum() {
    for (int seed = 0; seed < 500; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      int dimension = random.nextInt(1, 8);
      double[] inside = random.doubles(dimension, -1, 1).toArray();
      double[] from = random.doubles(dimension, -5, 5).toArray();
      double[][] normals = new double[random.nextInt(20)][];
      double[] values = new double[normals.length];
      for (int k = 0; k < values.length; k++) {
        normals[k] =
            k % 5 == 4
                ? Vectors.scaled(2, normals[k - 1])
                : random.doubles(dimension, -1, 1).toArray();
        values[k] = -Vectors.dot(normals[k], inside) - (k % 2 == 0 ? 1e-9 : random.nextDouble());
      }
      NearestPoint nearest = Objects.requireNonNull(NearestPoint.to(from, normals, values));
      double[] back = nearest.point.clone();
      for (int k = 0; k < values.length; k++) {
        double excess = values[k] + Vectors.dot(normals[k], nearest.point);
        assertThat(excess).isLessThan(1e-10);
        assertThat(nearest.multipliers[k]).isGreaterThan(-1e-10);
        assertThat(nearest.multipliers[k] * excess).isCloseTo(0, within(1e-8));
        Vectors.addTo(back, nearest.multipliers[k], normals[k]);
      }
      assertThat(back).containsExactly(from, within(1e-8));
    }
  }

  /** A linear objective's step is like this: a tiny corner, seen from very far. */
  @Test
  void keepsTheLimitsOfACornerHoweverFarTheStart() {
    for (int seed = 0; seed < 200; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      int dimension = random.nextInt(2, 8);
      double[] corner = random.doubles(dimension, -1, 1).toArray();
      double[] from = corner.clone();
      double[][] normals = new double[3 * dimension][];
      double[] values = new double[normals.length];
      for (int k = 0; k < values.length; k++) {
        normals[k] = random.doubles(dimension, -1, 1).toArray();
        normals[k][0] = 1;
        values[k] = -Vectors.dot(normals[k], corner) - 1e-8 * random.nextDouble();
        Vectors.addTo(from, 1e9, normals[k]);
      }
      double[] point = Objects.requireNonNull(NearestPoint.to(from, normals, values)).point;
      assertThat(point).containsExactly(corner, within(1e-2));
      for (int k = 0; k < values.length; k++) {
        assertThat(values[k] + Vectors.dot(normals[k], point)).isLessThan(1e-10);
      }
    }
  }

  @Test
  void findsNoneWhereLimitsContradict() {
    double[][] normals = {{1, 0}, {0, 1}, {-1, -1}};
    assertThat(NearestPoint.to(new double[2], normals, new double[] {0, 0, 1e-6})).isNull();
  }
}

package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.numerics.Vectors;

/**
 * What a front does not dominate, below a reference point, as boxes that do not overlap. There is
 * one for each local upper bound, as in Lacour, Klamroth and Fonseca, "A Box Decomposition
 * Algorithm to Compute the Hypervolume Indicator", 2017.
 */
final class Gaps {
  /** A lower end may be negative infinity. */
  @SuppressWarnings("ArrayRecordComponent") // Nobody changes the arrays.
  record Box(double[] lower, double[] upper) {}

  private Gaps() {}

  /** Lower values are better. The points may dominate each other, and lie beyond the reference. */
  static List<Box> of(List<double[]> points, double[] reference) {
    // A bound is the points that define it: for each objective, the one that sets its value.
    double[][] first = new double[reference.length][];
    for (int k = 0; k < first.length; k++) {
      first[k] = Vectors.filled(reference.length, Double.NEGATIVE_INFINITY);
      first[k][k] = reference[k];
    }
    List<double[][]> bounds = List.<double[][]>of(first);
    for (double[] point : points) {
      List<double[][]> next = new ArrayList<>();
      bounds.forEach(bound -> split(bound, point, next));
      bounds = next;
    }
    return bounds.stream().map(Gaps::box).filter(Gaps::hasVolume).toList();
  }

  /** Of two equal values, the later point's counts as the higher. */
  private static void split(double[][] bound, double[] point, List<double[][]> into) {
    for (int k = 0; k < point.length; k++) {
      if (point[k] >= bound[k][k]) {
        into.add(bound);
        return;
      }
    }
    for (int k = 0; k < point.length; k++) {
      if (point[k] >= highest(bound, k, point.length)) {
        double[][] lowered = bound.clone();
        lowered[k] = point;
        into.add(lowered);
      }
    }
  }

  /** Among the first so many defining points, other than the objective's own. */
  private static double highest(double[][] bound, int objective, int count) {
    double highest = Double.NEGATIVE_INFINITY;
    for (int j = 0; j < count; j++) {
      highest = j == objective ? highest : Math.max(highest, bound[j][objective]);
    }
    return highest;
  }

  private static Box box(double[][] bound) {
    Box box = new Box(new double[bound.length], new double[bound.length]);
    Arrays.setAll(box.lower, k -> highest(bound, k, k));
    Arrays.setAll(box.upper, k -> bound[k][k]);
    return box;
  }

  private static boolean hasVolume(Box box) {
    return IntStream.range(0, box.lower.length).allMatch(k -> box.lower[k] < box.upper[k]);
  }
}

package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.covertune.numerics.Vectors;

/**
 * Finds the parts of an observation that move whatever the policy does: in jumps, as a tariff or a
 * set point, at random in every step, as a demand, or in any way that {@link SeedPairs} share. A
 * network would smooth them away, so an imagined episode reads them from the real one in which it
 * starts.
 */
final class ExogenousInputs {
  /** In standard errors of a correlation. A jump that is related this clearly has a cause. */
  private static final double SIGNIFICANT = 5;

  /** What is left of a series below this mean square, in its own deviations, is rounding. */
  private static final double ROUNDING = 1e-10;

  /** Changes are noise if each is correlated with the next by less than this. */
  private static final double WHITE = 0.3;

  private final Transitions table;

  private ExogenousInputs(Transitions table) {
    this.table = table;
  }

  /** Returns their indices. */
  static int[] find(Transitions table, SeedPairs pairs) {
    ExogenousInputs finder = new ExogenousInputs(table);
    return IntStream.range(0, table.observations)
        .filter(
            j ->
                pairs.agreeOn(j) || ((finder.jumps(j) || finder.isNoise(j)) && !finder.hasCause(j)))
        .toArray();
  }

  private boolean jumps(int j) {
    long changes = IntStream.range(0, table.size).filter(l -> table.targets[j][l] != 0).count();
    return changes > 0 && changes < table.size / 2;
  }

  private boolean isNoise(int j) {
    double[] surprise = beyondOwn(j, apart(table.targets[j], false));
    double[] next = Arrays.copyOfRange(surprise, 1, surprise.length + 1);
    double square = meanProduct(surprise, surprise);
    return square > ROUNDING && Math.abs(meanProduct(surprise, next)) < WHITE * square;
  }

  /** Takes from the values, in place, what a part's own value and size explain. */
  private double[] beyondOwn(int j, double[] values) {
    double[] own = apart(table.inputs[j], false);
    return without(without(values, own), without(apart(table.inputs[j], true), own));
  }

  /** Whether the change or its size goes with another input, beyond its own value and the time. */
  private boolean hasCause(int j) {
    float[] changes =
        jumps(j)
            ? table.targets[j]
            : Column.PLAIN.scaled(beyondOwn(j, apart(table.targets[j], false)));
    for (boolean ofSize : new boolean[] {false, true}) {
      double[] change = beyondOwn(j, apart(changes, ofSize));
      double changeSquare = meanProduct(change, change);
      for (int i = 0; i < 2 * (table.observations + table.actions); i++) {
        double[] other = beyondOwn(j, apart(table.inputs[i / 2], i % 2 == 1));
        double otherSquare = meanProduct(other, other);
        double scale = Math.sqrt(changeSquare * otherSquare);
        if (Math.min(changeSquare, otherSquare) > ROUNDING
            && Math.abs(meanProduct(change, other)) > SIGNIFICANT * scale / Math.sqrt(table.size)) {
          return true;
        }
      }
    }
    return false;
  }

  /** The values or their sizes, less the mean of all episodes at the same step. */
  private double[] apart(float[] row, boolean ofSize) {
    double[] values = new double[table.size];
    double[] sums = new double[table.size];
    int[] counts = new int[table.size];
    int[] firsts = table.firsts;
    for (int e = 0; e + 1 < firsts.length; e++) {
      for (int l = firsts[e]; l < firsts[e + 1]; l++) {
        values[l] = ofSize ? Math.abs(row[l]) : row[l];
        sums[l - firsts[e]] += values[l];
        counts[l - firsts[e]]++;
      }
    }
    for (int e = 0; e + 1 < firsts.length; e++) {
      for (int l = firsts[e]; l < firsts[e + 1]; l++) {
        values[l] -= sums[l - firsts[e]] / counts[l - firsts[e]];
      }
    }
    return values;
  }

  /** Takes from the values, in place, what the other series explains. */
  private static double[] without(double[] values, double[] other) {
    double square = meanProduct(other, other);
    Vectors.addTo(values, square > ROUNDING ? -meanProduct(values, other) / square : 0, other);
    return values;
  }

  private static double meanProduct(double[] a, double[] b) {
    return Vectors.dot(a, b) / a.length;
  }
}

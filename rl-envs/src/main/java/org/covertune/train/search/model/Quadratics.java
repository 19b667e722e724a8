package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.covertune.numerics.Rows;
import org.covertune.train.search.Regression;
import org.covertune.train.search.Setting;

/**
 * The quadratic part of the reward and of each signal. Costs are often weighted squares of errors
 * and actions, which a regression finds exactly, and a network only roughly where they are small.
 * That is where good policies differ.
 */
final class Quadratics {
  /** With more inputs only their squares count, and not the products of all pairs. */
  private static final int MOST_PAIRED = 14;

  /** A quadratic is used if it leaves at most this share of what a linear regression does. */
  private static final double MOST_LEFT = 0.4;

  private static final int STEPS_PER_TERM = 3;

  /** The product of two inputs, with its weight in a target. */
  private record Term(int target, int one, int other, float weight) {}

  private final Transitions table;
  private final List<Term> terms = new ArrayList<>();

  Quadratics(Transitions table) {
    this.table = table;
    int inputs = table.observations + table.actions;
    List<int[]> pairs = new ArrayList<>();
    for (int i = 0; i < inputs; i++) {
      for (int k = inputs <= MOST_PAIRED ? 0 : i; k <= i; k++) {
        pairs.add(new int[] {i, k});
      }
    }
    if (!Setting.MODEL_QUADRATIC.isOn() || table.size < STEPS_PER_TERM * (pairs.size() + inputs)) {
      return;
    }
    float[][] linear = Arrays.stream(table.inputs).map(this::thinned).toArray(float[][]::new);
    float[][] features =
        Stream.concat(pairs.stream().map(pair -> product(linear, pair)), Arrays.stream(linear))
            .toArray(float[][]::new);
    for (int j = table.observations; j < table.targets.length; j++) {
      float[] target = thinned(table.targets[j]);
      Regression quadratic = new Regression(features, target);
      if (Regression.size(quadratic.rest)
          < MOST_LEFT * Regression.size(new Regression(linear, target).rest)) {
        for (int p = 0; p < pairs.size(); p++) {
          terms.add(new Term(j, pairs.get(p)[0], pairs.get(p)[1], (float) quadratic.weights[p]));
        }
      }
    }
  }

  private float[] thinned(float[] row) {
    float[] taken = new float[Math.min(table.size, Regression.MOST_STEPS - 1)];
    for (int l = 0; l < taken.length; l++) {
      taken[l] = row[(int) ((long) l * table.size / taken.length)];
    }
    return taken;
  }

  private static float[] product(float[][] rows, int[] pair) {
    float[] product = new float[rows[0].length];
    Rows.addProduct(rows[pair[0]], rows[pair[1]], product, product.length);
    return product;
  }

  /** The table's targets without this part. */
  float[][] rests() {
    float[][] rests = Arrays.stream(table.targets).map(float[]::clone).toArray(float[][]::new);
    add(-1, rests, table.inputs, table.size);
    return rests;
  }

  /** Adds it to predicted targets. */
  void addTo(float[][] predicted, float[][] inputs, int lanes) {
    add(1, predicted, inputs, lanes);
  }

  private void add(float sign, float[][] targets, float[][] inputs, int lanes) {
    for (Term term : terms) {
      float[] one = inputs[term.one];
      float[] other = inputs[term.other];
      float[] sums = targets[term.target];
      float weight = sign * term.weight;
      for (int l = 0; l < lanes; l++) {
        sums[l] += weight * one[l] * other[l];
      }
    }
  }
}

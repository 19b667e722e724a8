package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.covertune.env.action.Actions;
import org.covertune.env.action.Slot;
import org.covertune.numerics.Rows;
import org.covertune.train.search.Exploration;
import org.covertune.train.search.evolution.Spread;

/**
 * Random changes to a policy's parameters that are measured by what they do to its actions. A
 * change that would upset the states where the policy spends its time is kept small, and one that
 * only acts elsewhere may be large. Following them gives the natural gradient of Kakade, "A Natural
 * Policy Gradient", NIPS 2001.
 */
final class Perturbations {
  /** Parameters are related to each other in blocks of this many, as the cost is cubic. */
  private static final int BLOCK = 160;

  /** Keeps a block's matrix positive definite after rounding, as a share of its diagonal. */
  private static final double JITTER = 1e-4;

  /** The difference in a coordinate from which a slope is taken. */
  private static final double DIFFERENCE = 1e-3;

  /** The reach of a choice's score, which has no bounds. */
  private static final double SCORE_REACH = 5;

  /** Keeps the products of slopes finite. */
  private static final double STEEPEST = 1e12;

  private final ParameterBox box;
  private final Transitions table;
  private final int dimension;

  /** Each parameter's row of its block of the mean of the slopes' outer products. */
  private final float[][] fisher;

  /** The same rows of the Cholesky factor of the changes' inverse covariance. */
  private final double[][] factor;

  private boolean isFirst = true;

  Perturbations(ParameterBox box, Transitions table) {
    this.box = box;
    this.table = table;
    dimension = box.dimension();
    fisher = new float[dimension][Math.min(dimension, BLOCK)];
    factor = new double[dimension][];
  }

  /**
   * Forgets half of what it knew, and learns what changes to a point do at these observations.
   *
   * @param actionStep the deviation of an output that each direction may cause
   * @param parameterStep the deviation of a parameter that changes no output
   */
  void adapt(double[] point, List<float[]> observations, double actionStep, double parameterStep) {
    List<float[]> slopes = slopes(point, observations);
    float share = isFirst ? 1 : 0.5f;
    isFirst = false;
    for (int from = 0; from < dimension; from += BLOCK) {
      int size = Math.min(BLOCK, dimension - from);
      for (int i = 0; i < size; i++) {
        Rows.affine(fisher[from + i], 1 - share, 0, fisher[from + i], size);
      }
      for (float[] slope : slopes) {
        float[] part = Arrays.copyOfRange(slope, from, from + size);
        for (int i = 0; i < size; i++) {
          Rows.add(share * part[i] / slopes.size(), part, fisher[from + i], size);
        }
      }
      double[][] precision = new double[size][size];
      for (int i = 0; i < size; i++) {
        for (int j = 0; j <= i; j++) {
          precision[i][j] = precision[j][i] = fisher[from + i][j] / (actionStep * actionStep);
        }
        precision[i][i] += JITTER * precision[i][i] + 1 / (parameterStep * parameterStep);
      }
      double[][] lower =
          new CholeskyDecomposition(new Array2DRowRealMatrix(precision, false)).getL().getData();
      System.arraycopy(lower, 0, factor, from, size);
    }
  }

  /** Each is that of one output at one observation, in its useful reach, along every coordinate. */
  private List<float[]> slopes(double[] point, List<float[]> observations) {
    double[] differences = Arrays.stream(point).map(x -> -Math.copySign(DIFFERENCE, x)).toArray();
    List<PolicyLanes.Weights> policies = new ArrayList<>();
    for (int l = 0; l <= dimension; l++) {
      double[] moved = point.clone();
      if (l < dimension) {
        moved[l] += differences[l];
      }
      policies.add(PolicyLanes.Weights.of(box.policy(moved), table));
    }
    PolicyLanes lanes = new PolicyLanes(policies);
    Actions actions = table.data.signals.actions();
    double[] reaches = Exploration.reaches(actions);
    float[][] inputs = new float[observations.get(0).length][dimension + 1];
    List<float[]> slopes = new ArrayList<>();
    for (float[] observation : observations) {
      for (int i = 0; i < inputs.length; i++) {
        Arrays.fill(inputs[i], observation[i]);
      }
      float[][] outputs = lanes.act(inputs, dimension + 1);
      for (int o = 0; o < outputs.length; o++) {
        double unit =
            table.data.outputTypes.get(o) == Slot.Type.CHOICE
                ? SCORE_REACH
                : Spread.unit(reaches[o] * box.outputShare);
        float[] slope = new float[dimension];
        for (int l = 0; l < dimension; l++) {
          double change = (outputs[o][l] - outputs[o][dimension]) / unit / differences[l];
          slope[l] = Math.abs(change) < STEEPEST ? (float) change : 0;
        }
        slopes.add(slope);
      }
    }
    return slopes;
  }

  /** Returns a row for each parameter, and in it a lane for each change. */
  float[][] draw(int count, Random random) {
    float[][] changes = new float[dimension][count];
    for (float[] row : changes) {
      for (int l = 0; l < count; l++) {
        row[l] = (float) random.nextGaussian();
      }
    }
    return shaped(changes);
  }

  /** Turns standard normal numbers, laid out as for {@link #draw}, into changes in place. */
  float[][] shaped(float[][] changes) {
    int count = changes[0].length;
    for (int i = dimension - 1; i >= 0; i--) {
      for (int j = i + 1; j < dimension && j / BLOCK == i / BLOCK; j++) {
        Rows.add((float) -factor[j][i % BLOCK], changes[j], changes[i], count);
      }
      Rows.affine(changes[i], (float) (1 / factor[i][i % BLOCK]), 0, changes[i], count);
    }
    return changes;
  }
}

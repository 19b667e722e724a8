package org.covertune.strategy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.Vectors;

/** A limited-memory BFGS estimate of the Lagrangian's inverse Hessian. */
final class InverseHessian {
  private static final int MEMORY = 30;

  private final List<double[]> steps = new ArrayList<>();
  private final List<double[]> turns = new ArrayList<>();
  private double scale;

  /** Starts as a multiple of the identity. */
  InverseHessian(double scale) {
    this.scale = scale;
  }

  /**
   * Learns from a step and the change of gradient along it. Where that shows too little curvature,
   * it is blended with the change that the estimate predicted, which keeps the estimate positive.
   */
  void learn(double[] step, double[] turn, double[] predictedTurn) {
    double seen = Vectors.dot(step, turn);
    double predicted = Vectors.dot(step, predictedTurn);
    double[] damped =
        predicted > 0 && seen < 0.1 * predicted
            ? Vectors.toward(predictedTurn, turn, 0.9 * predicted / (predicted - seen))
            : turn;
    if (!isUsable(step, damped)) {
      return;
    }
    if (steps.size() == MEMORY) {
      steps.remove(0);
      turns.remove(0);
    }
    steps.add(step);
    turns.add(damped);
    scale = Vectors.dot(step, damped) / Vectors.dot(damped, damped);
  }

  /** The estimate from the coordinates that are not frozen. */
  InverseHessian without(boolean[] frozen) {
    InverseHessian reduced = new InverseHessian(scale);
    for (int i = 0; i < steps.size(); i++) {
      reduced.learn(
          masked(steps.get(i), frozen), masked(turns.get(i), frozen), new double[frozen.length]);
    }
    return reduced;
  }

  double[] times(double[] vector) {
    double[] result = vector.clone();
    double[] shares = new double[steps.size()];
    double[] curvatures = new double[steps.size()];
    for (int i = steps.size() - 1; i >= 0; i--) {
      curvatures[i] = Vectors.dot(steps.get(i), turns.get(i));
      shares[i] = Vectors.dot(steps.get(i), result) / curvatures[i];
      Vectors.addTo(result, -shares[i], turns.get(i));
    }
    result = Vectors.scaled(scale, result);
    for (int i = 0; i < steps.size(); i++) {
      Vectors.addTo(
          result, shares[i] - Vectors.dot(turns.get(i), result) / curvatures[i], steps.get(i));
    }
    return result;
  }

  static double[] masked(double[] vector, boolean[] frozen) {
    double[] masked = new double[vector.length];
    Arrays.setAll(masked, i -> frozen[i] ? 0 : vector[i]);
    return masked;
  }

  private static boolean isUsable(double[] step, double[] turn) {
    return Vectors.dot(step, turn) > 1e-8 * Vectors.norm(step) * Vectors.norm(turn)
        && Vectors.dot(turn, turn) > 1e-200;
  }
}

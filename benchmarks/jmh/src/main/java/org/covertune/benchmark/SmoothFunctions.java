package org.covertune.benchmark;

import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;

/** Functions with many minima, whose range of curvature is known on the whole space. */
final class SmoothFunctions {
  static final Curvature RASTRIGIN =
      Curvature.between(2 - 40 * Math.PI * Math.PI, 2 + 40 * Math.PI * Math.PI);

  /** A well of depth c and steepest rate a has a curvature between -4 c a / e^1.5 and 2 c a. */
  static final Curvature HARTMANN = Curvature.between(-245, 548);

  private static final double[] DEPTHS = {1, 1.2, 3, 3.2};
  private static final double[][] RATES = {{3, 10, 30}, {0.1, 10, 35}, {3, 10, 30}, {0.1, 10, 35}};
  private static final double[][] WELLS = {
    {0.3689, 0.117, 0.2673}, {0.4699, 0.4387, 0.747},
    {0.1091, 0.8732, 0.5547}, {0.0381, 0.5743, 0.8828}
  };

  private SmoothFunctions() {}

  static Problem.Builder cube(int dimension, double lower, double upper) {
    Problem.Builder builder = Problem.builder();
    for (int i = 0; i < dimension; i++) {
      builder.variable("x" + i, lower, upper);
    }
    return builder;
  }

  /** The sum of {@code sin(x_i + i) + x_i^2 / 20}, whose curvature is within 1.1 of 0. */
  static Sample waves(double[] x) {
    double value = 0;
    double[] gradient = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      value += StrictMath.sin(x[i] + i) + x[i] * x[i] / 20;
      gradient[i] = StrictMath.cos(x[i] + i) + x[i] / 10;
    }
    return new Sample(value, gradient);
  }

  /** The sum of {@code cos(x_i + i) + offset}, whose curvature is within 1 of 0. */
  static Sample ripples(double[] x, double offset) {
    double value = 0;
    double[] gradient = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      value += StrictMath.cos(x[i] + i) + offset;
      gradient[i] = -StrictMath.sin(x[i] + i);
    }
    return new Sample(value, gradient);
  }

  static Sample rastrigin(double[] x) {
    double value = 0;
    double[] gradient = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      value += 10 + x[i] * x[i] - 10 * StrictMath.cos(2 * Math.PI * x[i]);
      gradient[i] = 2 * x[i] + 20 * Math.PI * StrictMath.sin(2 * Math.PI * x[i]);
    }
    return new Sample(value, gradient);
  }

  /** Hartmann's function of three variables. */
  static Sample hartmann(double[] x) {
    double value = 0;
    double[] gradient = new double[x.length];
    for (int k = 0; k < DEPTHS.length; k++) {
      double exponent = 0;
      for (int i = 0; i < x.length; i++) {
        exponent += RATES[k][i] * (x[i] - WELLS[k][i]) * (x[i] - WELLS[k][i]);
      }
      double depth = DEPTHS[k] * StrictMath.exp(-exponent);
      value -= depth;
      for (int i = 0; i < x.length; i++) {
        gradient[i] += 2 * depth * RATES[k][i] * (x[i] - WELLS[k][i]);
      }
    }
    return new Sample(value, gradient);
  }
}

package org.covertune.strategy.interpolation;

import java.util.Arrays;
import org.covertune.numerics.Vectors;

/** The function {@code value + gradient . s + s' hessian s / 2} of a step. Immutable. */
public final class Quadric {
  final double value;
  public final double[] gradient;
  public final double[][] hessian;

  public Quadric(double value, double[] gradient, double[][] hessian) {
    this.value = value;
    this.gradient = gradient;
    this.hessian = hessian;
  }

  /** One with no curvature. */
  static Quadric plane(double value, double[] gradient) {
    return new Quadric(value, gradient, new double[gradient.length][gradient.length]);
  }

  public double at(double[] step) {
    return value + Vectors.dot(gradient, step) + Vectors.dot(step, turn(step)) / 2;
  }

  /** The length of the gradient at no step. */
  public double slope() {
    return Vectors.norm(gradient);
  }

  public Quadric raisedBy(double amount) {
    return new Quadric(value + amount, gradient, hessian);
  }

  /** This plus a curvature along each axis. */
  Quadric curvedBy(double[] curvatures) {
    double[][] curved = new double[hessian.length][];
    for (int i = 0; i < curved.length; i++) {
      curved[i] = hessian[i].clone();
      curved[i][i] += curvatures[i];
    }
    return new Quadric(value, gradient, curved);
  }

  double[] gradientAt(double[] step) {
    return Vectors.plus(gradient, 1, turn(step));
  }

  /** How much the gradient changes over a step. */
  double[] turn(double[] step) {
    double[] turn = new double[step.length];
    for (int i = 0; i < turn.length; i++) {
      turn[i] = Vectors.dot(hessian[i], step);
    }
    return turn;
  }

  /** The most that it changes within a radius, or a little more. */
  double reach(double radius) {
    return radius * (slope() + radius * size(hessian) / 2);
  }

  /** The same function of steps in units of a radius, divided by its {@link #reach}. */
  Quadric normalized(double radius) {
    double reach = Math.max(reach(radius), 1e-200);
    double[][] scaled = new double[hessian.length][];
    Arrays.setAll(scaled, i -> Vectors.scaled(radius * radius / reach, hessian[i]));
    return new Quadric(value / reach, Vectors.scaled(radius / reach, gradient), scaled);
  }

  /** The Frobenius norm. */
  static double size(double[][] matrix) {
    double sum = 0;
    for (double[] row : matrix) {
      sum += Vectors.dot(row, row);
    }
    return Math.sqrt(sum);
  }
}

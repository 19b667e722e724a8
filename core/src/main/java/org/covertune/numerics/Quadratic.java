package org.covertune.numerics;

/**
 * The function {@code value + gradient . (x - point) + curvature / 2 * |x - point|^2}. Cuts, linear
 * rows and balls all have this form. The arrays are shared and never written.
 */
public final class Quadratic {
  public final double[] point;
  public final double value;
  public final double[] gradient;
  public final double curvature;

  public Quadratic(double[] point, double value, double[] gradient, double curvature) {
    this.point = point;
    this.value = value;
    this.gradient = gradient;
    this.curvature = curvature;
  }

  /** A paraboloid with its apex at {@code point}. */
  public static Quadratic around(double[] point, double value, double curvature) {
    return new Quadratic(point, value, new double[point.length], curvature);
  }

  public double at(double[] x) {
    double sum = value;
    for (int i = 0; i < x.length; i++) {
      double step = x[i] - point[i];
      sum += step * (gradient[i] + curvature / 2 * step);
    }
    return sum;
  }

  public double[] gradientAt(double[] x) {
    return Vectors.plus(gradient, curvature, Vectors.plus(x, -1, point));
  }

  /** The tangent plane at {@code x}, which lies below this function if it is convex. */
  public Quadratic tangentAt(double[] x) {
    return new Quadratic(x, at(x), gradientAt(x), 0);
  }

  public Quadratic negated() {
    return new Quadratic(point, -value, Vectors.scaled(-1, gradient), -curvature);
  }

  public Quadratic raisedBy(double amount) {
    return new Quadratic(point, value + amount, gradient, curvature);
  }
}

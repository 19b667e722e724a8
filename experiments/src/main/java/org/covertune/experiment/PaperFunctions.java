package org.covertune.experiment;

import java.util.function.Function;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Sample;

/** The paper's test functions with their gradients. */
final class PaperFunctions {
  private static final double ROSENBROCK_STEEPNESS = 5;

  private PaperFunctions() {}

  static Sample branin(double[] x) {
    double bend = 5.1 / (4 * Math.PI * Math.PI);
    double wave = 10 * (1 - 1 / (8 * Math.PI));
    double valley = x[1] - bend * x[0] * x[0] + 5 / Math.PI * x[0] - 6;
    return new Sample(
        valley * valley + wave * StrictMath.cos(x[0]) + 10,
        new double[] {
          2 * valley * (5 / Math.PI - 2 * bend * x[0]) - wave * StrictMath.sin(x[0]), 2 * valley
        });
  }

  static Sample modifiedBranin(double[] x) {
    Sample plain = branin(x);
    double[] tilt = {20, -30};
    return new Sample(
        plain.value() + Vectors.dot(tilt, x), Vectors.plus(plain.gradient(), 1, tilt));
  }

  static Sample sineQuadratic(double[] x) {
    double phase = Vectors.dot(x, x) / 10;
    return new Sample(StrictMath.sin(phase), Vectors.scaled(StrictMath.cos(phase) / 5, x));
  }

  /** Negative inside the ball if {@code sign} is 1, and outside it if it is -1. */
  static Function<double[], Sample> bowl(int sign, double[] center, double radius) {
    return x ->
        new Sample(
            sign * (Vectors.squaredDistance(x, center) - radius * radius) / 2,
            Vectors.scaled(sign, Vectors.plus(x, -1, center)));
  }

  static Sample rosenbrock(double[] x) {
    double value = 0;
    double[] gradient = new double[x.length];
    for (int i = 0; i + 1 < x.length; i++) {
      double valley = x[i + 1] - x[i] * x[i];
      value += ROSENBROCK_STEEPNESS * valley * valley + (1 - x[i]) * (1 - x[i]);
      gradient[i] -= 4 * ROSENBROCK_STEEPNESS * valley * x[i] + 2 * (1 - x[i]);
      gradient[i + 1] += 2 * ROSENBROCK_STEEPNESS * valley;
    }
    return new Sample(value, gradient);
  }

  /** {@code sin(x) / (2x) - 0.02x}, by its series near 0 where the quotient loses digits. */
  static Sample tiltedSinc(double[] point) {
    double x = point[0];
    boolean small = Math.abs(x) < 1e-2;
    double sinc = small ? 1 - x * x / 6 * (1 - x * x / 20) : StrictMath.sin(x) / x;
    double slope =
        small ? -x / 3 * (1 - x * x / 10 * (1 - x * x / 28)) : (StrictMath.cos(x) - sinc) / x;
    return new Sample(sinc / 2 - 0.02 * x, new double[] {slope / 2 - 0.02});
  }

  static Sample doubleWell(double[] point) {
    double well = point[0] * point[0] - 36;
    return new Sample((well * well - 900) / 4000, new double[] {well * point[0] / 1000});
  }

  static Sample parabola(double[] point) {
    double offset = point[0] - 1;
    return new Sample((offset * offset - 49) / 100, new double[] {offset / 50});
  }
}

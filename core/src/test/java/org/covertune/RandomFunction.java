package org.covertune;

import java.util.Random;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Sample;

/** A sum of waves and a bowl, whose curvature range is known. */
final class RandomFunction {
  private static final int WAVES = 3;

  private final double[][] frequencies = new double[WAVES][];
  private final double[] phases = new double[WAVES];
  private final double[] amplitudes = new double[WAVES];
  private final double[] center;
  private final double bowl;
  private final double ripple;
  private double offset;

  /** The waves have amplitudes up to {@code height}; the bowl has the given curvature. */
  RandomFunction(Random random, int dimension, double height, double bowl) {
    this.bowl = bowl;
    center = random.doubles(dimension, -2, 2).toArray();
    double sum = 0;
    for (int i = 0; i < WAVES; i++) {
      frequencies[i] = random.doubles(dimension, -1.5, 1.5).toArray();
      phases[i] = random.nextDouble(2 * Math.PI);
      amplitudes[i] = height * random.nextDouble();
      sum += amplitudes[i] * Vectors.dot(frequencies[i], frequencies[i]);
    }
    ripple = sum;
  }

  static RandomFunction wavy(Random random, int dimension) {
    return new RandomFunction(random, dimension, 1, random.nextDouble(-0.1, 0.3));
  }

  static RandomFunction stronglyConvex(Random random, int dimension) {
    return new RandomFunction(random, dimension, 0.1 / dimension, random.nextDouble(0.8, 2));
  }

  /** Shifts the function so that it has {@code value} at {@code x}. */
  RandomFunction through(double[] x, double value) {
    offset += value - at(x).value();
    return this;
  }

  Curvature curvature() {
    return Curvature.between(bowl - ripple, bowl + ripple);
  }

  Sample at(double[] x) {
    double value = offset + bowl * Vectors.squaredDistance(x, center) / 2;
    double[] gradient = Vectors.scaled(bowl, Vectors.plus(x, -1, center));
    for (int i = 0; i < WAVES; i++) {
      double angle = Vectors.dot(frequencies[i], x) + phases[i];
      value += amplitudes[i] * Math.sin(angle);
      Vectors.addTo(gradient, amplitudes[i] * Math.cos(angle), frequencies[i]);
    }
    return new Sample(value, gradient);
  }
}

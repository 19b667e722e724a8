package org.covertune.surrogate;

import org.covertune.numerics.Bounds;
import org.covertune.numerics.Vectors;

/** One function's value and gradient at one point, and how far off they can be. */
final class Reading {
  /** A computed value is taken to be within this share of the terms that went into it. */
  static final double ROUNDING = 4 * Math.ulp(1.0);

  /** A cut from finite differences gives up this share of the Lipschitz constant as curvature. */
  private static final double CURVATURE_SHARE = 0.01;

  /** Differences below this share of what the function can span are put down to rounding. */
  static final double LENIENCE = 1e-12;

  final Measurement source;
  final double[] x;
  final double value;

  final boolean hasGradient;

  /** All zero if only the value is known. */
  final double[] gradient;

  /** The size of the value, and of its change when the point is rounded. */
  final double size;

  /** The length of the vector of finite-difference steps; 0 for an exact gradient. */
  private final double step;

  /** What rounding does to a difference: the gradient's error, and a cut's across the box. */
  private final double gradientNoise;

  private final double cutNoise;

  private final double diameter;
  private final double slope;
  private final double magnitude;

  Reading(Measurement source, int function, Bounds box, double lipschitz) {
    this.source = source;
    x = source.x;
    value = source.values[function];
    hasGradient = source.hasGradient(function);
    gradient = hasGradient ? source.gradient(function) : new double[x.length];
    double terms = Math.abs(value);
    for (int i = 0; i < x.length; i++) {
      terms += Math.abs(gradient[i] * x[i]);
    }
    size = terms;
    diameter = box.diameter();
    slope = Vectors.norm(gradient);
    magnitude = Vectors.norm(x);
    step = Vectors.norm(source.steps);
    // A value near 0 may be the difference of larger terms, which the curvature hints at.
    double noise = 2 * ROUNDING * (size + 0.01 * lipschitz * box.diameter() * box.diameter());
    double squared = 0;
    double across = 0;
    for (int i = 0; i < source.steps.length; i++) {
      double error = noise / Math.abs(source.steps[i]);
      squared += error * error;
      across += error * box.width(i);
    }
    gradientNoise = Math.sqrt(squared);
    cutNoise = across + Math.ulp(value);
  }

  /** How far the gradient can be from the true one. */
  double gradientError(double lipschitz) {
    return lipschitz * step / 2 + gradientNoise + rounding(lipschitz);
  }

  /** How far two values may miss what the curvature allows. */
  double valueTolerance(Reading other, double lipschitz) {
    double span = diameter * (lipschitz * diameter + slope);
    return 4 * ROUNDING * (size + other.size) + LENIENCE * span;
  }

  /**
   * The curvature that a cut gives up for the gradient's error {@code e}. For any {@code c > 0},
   * {@code e r <= e^2 / (2c) + c r^2 / 2}: this is {@code c}, and {@link #lostValue} the rest.
   */
  double lostCurvature(double lipschitz) {
    return step == 0 ? 0 : CURVATURE_SHARE * lipschitz;
  }

  double lostValue(double lipschitz) {
    return lipschitz * step * step / (8 * CURVATURE_SHARE) + cutNoise;
  }

  /**
   * A {@code c} that pays for all of the gradient's error, its rounding too. A cut alone can ignore
   * that, but a {@link BlendedMinorant} divides by the width of the range, which may be near 0.
   */
  double lostCurvatureInFull(double lipschitz) {
    double forRounding = (gradientNoise + 1e3 * rounding(lipschitz)) / diameter;
    return Math.max(lostCurvature(lipschitz), forRounding + Double.MIN_NORMAL);
  }

  /** The value that a cut gives up for all of the gradient's error, beside some curvature. */
  double lostValue(double lipschitz, double lostCurvature) {
    double error = gradientError(lipschitz);
    return error / lostCurvature * error / 2 + Math.ulp(value);
  }

  private double rounding(double lipschitz) {
    return LENIENCE * (slope + lipschitz * diameter) + 4 * ROUNDING * lipschitz * magnitude;
  }
}

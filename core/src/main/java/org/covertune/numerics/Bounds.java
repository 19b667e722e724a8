package org.covertune.numerics;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Bounds, each lower one below its upper one. */
public final class Bounds {
  private final double[] lower;
  private final double[] upper;
  private final double[] center;
  private final double diameter;

  public Bounds(double[] lower, double[] upper) {
    this.lower = lower;
    this.upper = upper;
    center = Vectors.toward(lower, upper, 0.5);
    diameter = Vectors.distance(lower, upper);
  }

  public int dimension() {
    return lower.length;
  }

  public double lower(int i) {
    return lower[i];
  }

  public double upper(int i) {
    return upper[i];
  }

  public double width(int i) {
    return upper[i] - lower[i];
  }

  public double[] center() {
    return center.clone();
  }

  public double diameter() {
    return diameter;
  }

  public double[] clip(double[] x) {
    double[] clipped = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      clipped[i] = Math.max(lower[i], Math.min(upper[i], x[i]));
    }
    return clipped;
  }

  public double[] sample(SplittableRandom random) {
    double[] x = new double[lower.length];
    for (int i = 0; i < x.length; i++) {
      x[i] = lower[i] + random.nextDouble() * width(i);
    }
    return clip(x);
  }

  /** Takes a step from the unit cube to this box, or a gradient the other way. */
  public double[] timesWidths(double[] vector) {
    double[] scaled = new double[vector.length];
    Arrays.setAll(scaled, i -> vector[i] * width(i));
    return scaled;
  }

  /** The step from one point to another, each coordinate as a share of its width. */
  public double[] unitStep(double[] from, double[] to) {
    double[] step = new double[from.length];
    Arrays.setAll(step, i -> (to[i] - from[i]) / width(i));
    return step;
  }
}

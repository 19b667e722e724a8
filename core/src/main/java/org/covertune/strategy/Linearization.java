package org.covertune.strategy;

import java.util.Arrays;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Region;
import org.covertune.numerics.Vectors;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;

/**
 * An evaluation to first order, in coordinates where the box is the unit cube. Function 0 is the
 * objective; the black-box constraints and then the region's walls follow.
 */
final class Linearization {
  /** In the unit cube. Steps aim this far inside a limit, so that they end feasible. */
  static final double INSET = 1e-10;

  /**
   * The same where a tolerance is narrower than this, and no proof needs the last digits. Steps
   * along a curved constraint would otherwise stay just outside of it.
   */
  private static final double WIDE_INSET = 1e-7;

  final Measurement source;
  final double[] values;
  final double[][] gradients;

  /** How far below 0 each limit is aimed at. */
  final double[] insets;

  Linearization(Measurement source, Model model) {
    this.source = source;
    Region region = model.region();
    Bounds box = region.box();
    int measured = source.values.length;
    values = Arrays.copyOf(source.values, measured + region.walls().size());
    gradients = new double[values.length][];
    for (int k = 0; k < measured; k++) {
      gradients[k] = box.timesWidths(source.gradient(k));
    }
    for (int k = measured; k < values.length; k++) {
      Quadratic wall = region.walls().get(k - measured);
      values[k] = wall.at(source.x);
      gradients[k] = box.timesWidths(wall.gradientAt(source.x));
    }
    insets = new double[values.length];
    for (int k = 1; k < values.length; k++) {
      double slope = Vectors.norm(gradients[k]);
      boolean isNarrow =
          k < measured
              && !model.functions().get(k).stated().hasLower()
              && model.constraintTolerance(k) < WIDE_INSET * slope;
      insets[k] = slope * (isNarrow ? WIDE_INSET : INSET);
    }
  }

  /** The gradient of the objective plus each constraint times its multiplier. */
  double[] lagrangianGradient(double[] multipliers) {
    double[] sum = gradients[0].clone();
    for (int k = 1; k < values.length; k++) {
      Vectors.addTo(sum, multipliers[k], gradients[k]);
    }
    return sum;
  }

  /**
   * The objective plus each black-box violation at twice its multiplier, predicted after a step.
   */
  double merit(double[] multipliers, double[] step) {
    double merit = values[0] + Vectors.dot(gradients[0], step);
    for (int k = 1; k < source.values.length; k++) {
      merit += 2 * multipliers[k] * Math.max(0, values[k] + Vectors.dot(gradients[k], step));
    }
    return merit;
  }

  double merit(double[] multipliers) {
    return merit(multipliers, new double[source.x.length]);
  }
}

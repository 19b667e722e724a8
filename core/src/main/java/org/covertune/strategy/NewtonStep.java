package org.covertune.strategy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.Cholesky;
import org.covertune.numerics.DualProgram;
import org.covertune.numerics.Vectors;

/**
 * The quasi-Newton step under linearized constraints and the bounds. It is a quadratic program,
 * solved through its dual, which has a variable only for each limit that a step ran into.
 */
final class NewtonStep {
  /** With more variables, those pressed against a bound are frozen to keep the dual small. */
  static final int LARGEST_UNFROZEN = 20;

  private static final int MOST_LIMITS = 40;
  private static final int ROUNDS = 8;

  /** Makes the dual solvable when limits are parallel or cannot all be met. */
  private static final double RIDGE = 1e-11;

  /** A limit {@code value + normal . step <= 0}, and the step that a unit multiplier takes back. */
  @SuppressWarnings("ArrayRecordComponent") // Never leaves this class.
  private record Limit(int function, double value, double[] normal, double[] response) {}

  /** The step in the unit cube, and the Lagrangian's gradient, which it is to cancel. */
  final double[] step;

  final double[] residual;

  /** One for each function of the linearization; the objective's is unused. */
  final double[] multipliers;

  private final Linearization at;
  private final double[] toLower;
  private final double[] toUpper;
  private final boolean[] frozen;
  private final InverseHessian inverse;
  private final List<Limit> limits = new ArrayList<>();

  /** Which functions, lower bounds and upper bounds are among the limits. */
  private final boolean[] taken;

  NewtonStep(Linearization at, Bounds box, InverseHessian estimate, double[] lastMultipliers) {
    this.at = at;
    int dimension = box.dimension();
    double[] x = at.source.x;
    toLower = new double[dimension];
    toUpper = new double[dimension];
    frozen = new boolean[dimension];
    double[] pressure = at.lagrangianGradient(lastMultipliers);
    for (int i = 0; i < dimension; i++) {
      toLower[i] = (box.lower(i) - x[i]) / box.width(i);
      toUpper[i] = (box.upper(i) - x[i]) / box.width(i);
      frozen[i] =
          dimension > LARGEST_UNFROZEN
              && (pressure[i] > 0 ? toLower[i] > -1e-12 : toUpper[i] < 1e-12);
    }
    inverse = dimension > LARGEST_UNFROZEN ? estimate.without(frozen) : estimate;
    taken = new boolean[at.values.length + 2 * dimension];
    double[] gradient = InverseHessian.masked(at.gradients[0], frozen);
    double[] free = Vectors.scaled(-1, inverse.times(gradient));
    double[] current = free;
    double[] prices = new double[0];
    for (int round = 0; round < ROUNDS && addBrokenLimits(current); round++) {
      prices = prices(free);
      current = free.clone();
      for (int j = 0; j < prices.length; j++) {
        Vectors.addTo(current, -prices[j], limits.get(j).response());
      }
    }
    step = current;
    residual = gradient;
    multipliers = new double[at.values.length];
    for (int j = 0; j < prices.length; j++) {
      Vectors.addTo(residual, prices[j], limits.get(j).normal());
      multipliers[limits.get(j).function()] += prices[j];
    }
  }

  private boolean addBrokenLimits(double[] trial) {
    int before = limits.size();
    int functions = at.values.length;
    for (int k = 1; k < functions; k++) {
      double value = at.values[k] + at.insets[k];
      if (!taken[k] && value + Vectors.dot(at.gradients[k], trial) > 0) {
        taken[k] = true;
        add(k, value, InverseHessian.masked(at.gradients[k], frozen));
      }
    }
    for (int i = 0; i < trial.length && limits.size() < MOST_LIMITS; i++) {
      boolean above = trial[i] > toUpper[i];
      int index = functions + 2 * i + (above ? 1 : 0);
      if ((above || trial[i] < toLower[i]) && !taken[index]) {
        taken[index] = true;
        double[] normal = new double[trial.length];
        normal[i] = above ? 1 : -1;
        add(0, above ? -toUpper[i] : toLower[i], normal);
      }
    }
    return limits.size() > before;
  }

  private void add(int function, double value, double[] normal) {
    double[] response = inverse.times(normal);
    if (Vectors.dot(normal, response) > 1e-200) {
      limits.add(new Limit(function, value, normal, response));
    }
  }

  /**
   * The dual's solution. It sees the normals only through their products under the inverse Hessian,
   * so the rows of those products' factor stand in for them, scaled to a length of 1.
   */
  private double[] prices(double[] free) {
    int count = limits.size();
    double[] lengths = new double[count];
    double[] excess = new double[count];
    double[][] gram = new double[count][count];
    for (int j = 0; j < count; j++) {
      Limit limit = limits.get(j);
      lengths[j] = Math.sqrt(Vectors.dot(limit.normal(), limit.response()));
      excess[j] = (limit.value() + Vectors.dot(limit.normal(), free)) / lengths[j];
      for (int k = 0; k < j; k++) {
        gram[j][k] =
            Vectors.dot(limit.normal(), limits.get(k).response()) / (lengths[j] * lengths[k]);
      }
      gram[j][j] = 1 + RIDGE;
    }
    double[][] normals = new Cholesky(gram, RIDGE).lower();
    double[] prices =
        DualProgram.multipliers(normals, excess, Vectors.filled(count, 1), new double[count]);
    Arrays.setAll(prices, j -> prices[j] / lengths[j]);
    return prices;
  }
}

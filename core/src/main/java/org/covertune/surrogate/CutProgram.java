package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.DualProgram;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Vectors;

/**
 * Minimizes the highest of a few objective cuts in a box, under a few constraint cuts, with each
 * replaced by a plane. Its multipliers give a bound that holds for the cuts themselves.
 */
final class CutProgram {
  /** The least proximal weight, as a share of that at which a step would just cross the box. */
  private static final double LEAST_WEIGHT = 1e-7;

  private final Subbox box;
  private final List<Quadratic> objective = new ArrayList<>();
  private final List<Quadratic> constraints = new ArrayList<>();

  /** From the last step, for the objective's cuts and then the constraints'. */
  private double[] multipliers = new double[0];

  CutProgram(Subbox box) {
    this.box = box;
  }

  void add(Quadratic cut, boolean isObjective) {
    (isObjective ? objective : constraints).add(cut);
  }

  int size() {
    return objective.size() + constraints.size();
  }

  /** The minimizer of the tangents at {@code from}, plus {@code weight / 2 * |x - from|^2}. */
  double[] step(double[] from, double weight) {
    return solve(from, weight, 0);
  }

  /** The minimizer with each concave cut's secant, which is exact in the box's corners. */
  double[] relax() {
    double bend = objective.get(0).curvature;
    double corner = Vectors.squaredDistance(box.upper, box.center);
    return solve(box.center, Math.max(bend, -bend / 20), corner);
  }

  /** The least value in the box by the last multipliers; positive infinity if no point is left. */
  double bound() {
    if (!constraints.isEmpty() && box.least(sum(objective.size(), 0)) > 0) {
      return Double.POSITIVE_INFINITY;
    }
    double total = Arrays.stream(multipliers, 0, objective.size()).sum();
    double base = objective.get(0).value;
    double bound = Math.nextDown(base + box.least(sum(0, base)) / total);
    return Double.isFinite(bound) ? bound : Double.NEGATIVE_INFINITY;
  }

  private double[] solve(double[] from, double weight, double squaredReach) {
    int dimension = from.length;
    DualProgram program = new DualProgram(dimension, size() + 2 * dimension);
    double base = objective.get(0).at(from);
    for (int i = 0; i < size(); i++) {
      Quadratic cut = cut(i);
      boolean isObjective = i < objective.size();
      double value = cut.at(from) - (isObjective ? base : 0);
      program.add(
          cut.gradientAt(from), value + Math.min(0, cut.curvature) * squaredReach / 2, isObjective);
    }
    for (int side = 0; side < 2 * dimension; side++) {
      int axis = side / 2;
      double[] normal = new double[dimension];
      normal[axis] = side % 2 == 0 ? 1 : -1;
      program.add(
          normal,
          normal[axis] * (from[axis] - (side % 2 == 0 ? box.upper : box.lower)[axis]),
          false);
    }
    double crossing =
        Vectors.norm(objective.get(0).gradientAt(from)) / Vectors.distance(box.lower, box.upper);
    double stride = 1 / Math.max(weight, Math.max(LEAST_WEIGHT * crossing, 1e-100));
    program.solve(Vectors.filled(dimension, stride), new double[dimension]);
    multipliers = new double[size()];
    for (int k = 0; k < program.size(); k++) {
      if (program.index(k) < multipliers.length) {
        multipliers[program.index(k)] = program.weight(k);
      }
    }
    double[] x = Vectors.plus(from, -stride, program.sum());
    return Vectors.isFinite(x) ? box.clip(x) : from;
  }

  /** The weighted sum of the cuts from one on, with the objective's measured from a base. */
  private Quadratic sum(int first, double base) {
    double[] gradient = new double[box.center.length];
    double value = 0;
    double curvature = 0;
    for (int i = first; i < multipliers.length; i++) {
      if (multipliers[i] > 0) {
        Quadratic cut = cut(i).raisedBy(i < objective.size() ? -base : 0);
        value += multipliers[i] * (cut.at(box.center) - box.rounding(cut));
        Vectors.addTo(gradient, multipliers[i], cut.gradientAt(box.center));
        curvature += multipliers[i] * cut.curvature;
      }
    }
    return new Quadratic(box.center, value, gradient, curvature);
  }

  private Quadratic cut(int i) {
    return i < objective.size() ? objective.get(i) : constraints.get(i - objective.size());
  }
}

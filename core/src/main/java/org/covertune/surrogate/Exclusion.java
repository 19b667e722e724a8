package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.List;
import org.covertune.numerics.DualProgram;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Vectors;

/**
 * Seeks weights for some inequalities whose sum no point of a box meets.
 *
 * <p>Scale the box to {@code [-1, 1]} along each axis, and add a coordinate from 0 to 1 that stands
 * for the squared distance from its centre. Every inequality is then linear, and the weights are
 * the multipliers of the linear program that minimizes the highest of them.
 */
final class Exclusion {
  /**
   * A quadratic that is at most 0 at any point that refutes a claim.
   *
   * @param terms what it is a sum of. There are none if it holds at every point
   */
  record Inequality(Quadratic cut, List<WeightedCut> terms) {}

  /** The length of a proximal step for a slope of 1. Repeated steps solve the linear program. */
  private static final double STRIDE = 1e3;

  private final Subbox box;
  private final int dimension;
  private final double squaredReach;
  private final DualProgram program;
  private final List<Inequality> inequalities = new ArrayList<>();

  /** Each inequality's slopes and then its value at the centre, over its scale. */
  private final List<double[]> planes = new ArrayList<>();

  private final List<Double> scales = new ArrayList<>();
  private double[] lifted;

  Exclusion(Subbox box) {
    this.box = box;
    dimension = box.center.length;
    double squared = 0;
    for (int j = 0; j < dimension; j++) {
      squared += reach(j) * reach(j);
    }
    squaredReach = squared;
    program = new DualProgram(dimension + 1, dimension + 3);
    lifted = new double[dimension + 1];
    lifted[dimension] = 1;
    // No plane is below this one in the box, so it never keeps any weight.
    program.add(new double[dimension + 1], -2, true);
    for (int side = 0; side < 2 * (dimension + 1); side++) {
      double[] normal = new double[dimension + 1];
      normal[side / 2] = side % 2 == 0 ? 1 : -1;
      program.add(normal, side == 2 * dimension + 1 ? 0 : -1, false);
    }
  }

  /** Takes in those that some point of the box breaks. */
  void addRelevant(List<Inequality> candidates) {
    candidates.forEach(each -> add(each, false));
  }

  private boolean add(Inequality inequality, boolean onlyIfBroken) {
    Quadratic cut = inequality.cut();
    double[] plane = new double[dimension + 2];
    double scale = Double.MIN_NORMAL;
    for (int j = 0; j <= dimension; j++) {
      plane[j] =
          j == dimension
              ? cut.curvature * squaredReach / 2
              : reach(j) * (cut.gradient[j] + cut.curvature * (box.center[j] - cut.point[j]));
      scale += Math.abs(plane[j]);
    }
    plane[dimension + 1] = cut.at(box.center) - rounding(cut);
    scale = Math.max(scale, plane[dimension + 1]);
    plane = Vectors.scaled(1 / scale, plane);
    if (!Vectors.isFinite(plane) || !(onlyIfBroken ? at(plane) > 0 : box.greatest(cut) > 0)) {
      return false;
    }
    inequalities.add(inequality);
    planes.add(plane);
    scales.add(scale);
    program.add(plane, plane[dimension + 1], true);
    return true;
  }

  /** Takes in those that the point breaks. False if it meets all, which only splitting can mend. */
  boolean addBroken(List<Inequality> candidates) {
    double[] x = point();
    // A convex cut is evaded by an extra coordinate below the squared distance. This forbids that.
    Inequality tangent = new Inequality(Quadratic.around(x, 0, -1), List.of());
    boolean hasGrown = false;
    boolean isEvaded = false;
    for (Inequality candidate : candidates) {
      hasGrown |= add(candidate, true);
      isEvaded |= candidate.cut().curvature > 0 && candidate.cut().at(x) > 0;
    }
    return (isEvaded && add(tangent, true)) || hasGrown;
  }

  /** Whether the point itself, with no extra coordinate, breaks one of them beyond rounding. */
  boolean breaksAny(List<Inequality> candidates) {
    double[] x = point();
    return candidates.stream().anyMatch(each -> each.cut().at(x) > rounding(each.cut()));
  }

  /**
   * More than a checker loses on a cut, and less than the solvers leave. Without it, a cut that
   * only rounding puts above 0 would take the weight from those that are proofs.
   */
  private double rounding(Quadratic cut) {
    return box.rounding(cut) / 4;
  }

  /** Moves the point toward where the highest inequality is least. */
  void step() {
    if (!planes.isEmpty()) {
      program.solve(Vectors.filled(dimension + 1, STRIDE), lifted);
      double[] next = Vectors.plus(lifted, -STRIDE, program.sum());
      for (int j = 0; j <= dimension && Vectors.isFinite(next); j++) {
        lifted[j] = Math.max(j == dimension ? 0 : -1, Math.min(1, next[j]));
      }
    }
  }

  double[] point() {
    double[] x = new double[dimension];
    for (int j = 0; j < dimension; j++) {
      x[j] = box.center[j] + reach(j) * lifted[j];
    }
    return box.clip(x);
  }

  /** Whether the point, with its extra coordinate, meets every inequality so far. */
  boolean isMet() {
    for (double[] plane : planes) {
      if (at(plane) > 0) {
        return false;
      }
    }
    return true;
  }

  /** Whether the sum by the last weights is above 0 in all of the box, rounding aside. */
  boolean excludes() {
    double[] sum = new double[dimension + 2];
    for (int k = 0; k < program.size(); k++) {
      int i = inequality(k);
      if (i >= 0 && !inequalities.get(i).terms().isEmpty()) {
        Vectors.addTo(sum, program.weight(k), planes.get(i));
      }
    }
    double least = sum[dimension + 1];
    for (int j = 0; j < dimension; j++) {
      double bend = sum[dimension] * (reach(j) * reach(j) / squaredReach);
      double step = bend > 0 ? Math.min(1, Math.abs(sum[j]) / (2 * bend)) : 1;
      least += step * (bend * step - Math.abs(sum[j]));
    }
    return least > 0;
  }

  /** The terms of that sum. */
  List<WeightedCut> terms() {
    List<WeightedCut> terms = new ArrayList<>();
    for (int k = 0; k < program.size(); k++) {
      int i = inequality(k);
      for (WeightedCut term : i < 0 ? List.<WeightedCut>of() : inequalities.get(i).terms()) {
        terms.add(new WeightedCut(term.cut(), term.weight() * program.weight(k) / scales.get(i)));
      }
    }
    return terms;
  }

  /**
   * The inequalities that have weight, and the latest others, for the box's parts to start from.
   */
  List<Inequality> useful() {
    boolean[] weighted = new boolean[inequalities.size()];
    for (int k = 0; k < program.size(); k++) {
      if (inequality(k) >= 0) {
        weighted[inequality(k)] = true;
      }
    }
    List<Inequality> useful = new ArrayList<>();
    for (int i = 0; i < weighted.length; i++) {
      if (weighted[i] || i >= weighted.length - 4 * (dimension + 2)) {
        useful.add(inequalities.get(i));
      }
    }
    return useful;
  }

  /** Which inequality has the program's {@code k}th weight; negative for a side of the box. */
  private int inequality(int k) {
    return program.index(k) - 1 - 2 * (dimension + 1);
  }

  private double at(double[] plane) {
    return Vectors.dot(lifted, plane) + plane[dimension + 1];
  }

  private double reach(int j) {
    return Math.max(box.upper[j] - box.center[j], box.center[j] - box.lower[j]);
  }
}

package org.covertune.strategy.interpolation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.Cholesky;
import org.covertune.numerics.NearestPoint;
import org.covertune.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * The step within a radius that minimizes one quadric and keeps others at most 0, by a few rounds
 * of sequential quadratic programming. Constraints that cannot be met within the radius are all
 * eased by one distance. Walls never are.
 */
public final class TrustStep {
  private static final int ROUNDS = 5;

  /** Meeting the constraints may take this share of the radius. The rest is for the objective. */
  private static final double RESTORING = 0.8;

  /**
   * The range of the damping that keeps a step within the radius, where the objective reaches 1.
   */
  private static final double LEAST_DAMPING = 1e-9;

  private static final double MOST_DAMPING = 1e4;

  /** They find the damping to 3%, and the easing to a thousandth. */
  private static final int BISECTIONS = 10;

  /** As a share of the radius. A round that moves less is the last. */
  private static final double SETTLED = 1e-6;

  public final double[] step;

  /** What the objective would gain for each distance by which all constraints were eased. */
  public final double price;

  private final Quadric objective;

  /** Those within reach: first the constraints, then the walls. */
  private final List<Quadric> limits = new ArrayList<>();

  private final int constraints;
  private double[] current;
  private double[] multipliers;

  // The limits as planes that touch them at the current step.
  private final double[][] normals;
  private double[] values;

  public TrustStep(
      Quadric objective, List<Quadric> constraints, List<Quadric> walls, double radius) {
    this.objective = objective.normalized(radius);
    addWithinReach(constraints, radius);
    this.constraints = limits.size();
    addWithinReach(walls, radius);
    current = new double[objective.gradient.length];
    multipliers = new double[limits.size()];
    normals = new double[limits.size()][];
    values = new double[limits.size()];
    double moved = 1;
    for (int round = 0; round < ROUNDS && moved > SETTLED; round++) {
      double[] before = current;
      improve();
      moved = Vectors.distance(before, current);
    }
    step = Vectors.scaled(radius, current);
    double sum = 0;
    for (int k = 0; k < this.constraints; k++) {
      sum += multipliers[k] * limits.get(k).slope();
    }
    price = sum * objective.reach(radius) / radius;
  }

  private void addWithinReach(List<Quadric> all, double radius) {
    for (Quadric limit : all) {
      if (limit.slope() > 0 && limit.value + limit.reach(radius) > 0) {
        limits.add(limit.normalized(radius));
      }
    }
  }

  private void improve() {
    for (int k = 0; k < values.length; k++) {
      normals[k] = limits.get(k).gradientAt(current);
      values[k] = limits.get(k).at(current) - Vectors.dot(normals[k], current);
    }
    ease();
    Quadric lagrangian = lagrangian();
    if (take(lagrangian, LEAST_DAMPING)) {
      return;
    }
    double low = LEAST_DAMPING;
    double high = MOST_DAMPING;
    for (int i = 0; i < BISECTIONS; i++) {
      double middle = Math.sqrt(low * high);
      if (take(lagrangian, middle)) {
        high = middle;
      } else {
        low = middle;
      }
    }
  }

  /** Lowers the constraints' values as little as leaves a step that is short enough. */
  private void ease() {
    if (isWithinReach(values)) {
      return;
    }
    double high = 0;
    for (int k = 0; k < constraints; k++) {
      high = Math.max(high, values[k] / limits.get(k).slope());
    }
    double low = Math.max(0, high - 2);
    for (int i = 0; i < BISECTIONS; i++) {
      double middle = (low + high) / 2;
      if (isWithinReach(eased(middle))) {
        high = middle;
      } else {
        low = middle;
      }
    }
    values = eased(high);
  }

  private double[] eased(double distance) {
    double[] eased = values.clone();
    for (int k = 0; k < constraints; k++) {
      eased[k] -= distance * limits.get(k).slope();
    }
    return eased;
  }

  private boolean isWithinReach(double[] levels) {
    NearestPoint nearest = NearestPoint.to(new double[current.length], normals, levels);
    return nearest != null && Vectors.norm(nearest.point) <= RESTORING;
  }

  /**
   * The objective's slope at the current step, with the Lagrangian's curvature. Each active limit
   * adds its square, which is 0 along it and makes up for negative curvature across it.
   */
  private Quadric lagrangian() {
    double[][] hessian = new double[current.length][];
    for (int i = 0; i < hessian.length; i++) {
      hessian[i] = objective.hessian[i].clone();
      for (int k = 0; k < values.length; k++) {
        Vectors.addTo(hessian[i], multipliers[k], limits.get(k).hessian[i]);
      }
    }
    double[] gradient = objective.gradientAt(current);
    Arrays.setAll(gradient, i -> gradient[i] - Vectors.dot(hessian[i], current));
    double stiffness = Quadric.size(hessian);
    for (int k = 0; k < values.length; k++) {
      if (multipliers[k] > 0) {
        double weight = stiffness / Vectors.dot(normals[k], normals[k]);
        Vectors.addTo(gradient, weight * values[k], normals[k]);
        for (int i = 0; i < hessian.length; i++) {
          Vectors.addTo(hessian[i], weight * normals[k][i], normals[k]);
        }
      }
    }
    return new Quadric(0, gradient, hessian);
  }

  /** Takes the minimum with this damping, if there is one and it is within the radius. */
  private boolean take(Quadric lagrangian, double damping) {
    double[] dampings = Vectors.filled(current.length, damping);
    Cholesky factor = new Cholesky(lagrangian.curvedBy(dampings).hessian, LEAST_DAMPING / 2);
    NearestPoint nearest = factor.isDefinite() ? minimum(lagrangian.gradient, factor) : null;
    if (nearest == null) {
      return false;
    }
    double[] found = factor.backward(nearest.point);
    if (!(Vectors.norm(found) <= 1)) {
      return false;
    }
    current = found;
    multipliers = nearest.multipliers;
    return true;
  }

  /** In coordinates where the curvature is the identity, a minimum is a nearest point. */
  private @Nullable NearestPoint minimum(double[] gradient, Cholesky factor) {
    double[][] turned = new double[normals.length][];
    Arrays.setAll(turned, k -> factor.forward(normals[k]));
    return NearestPoint.to(Vectors.scaled(-1, factor.forward(gradient)), turned, values);
  }
}

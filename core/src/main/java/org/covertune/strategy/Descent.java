package org.covertune.strategy;

import org.covertune.numerics.Bounds;
import org.covertune.numerics.Vectors;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/** One local search: quasi-Newton steps of bounded length, judged by an exact penalty. */
final class Descent implements LocalSearch {
  private final Model model;
  private final Bounds box;
  private final InverseHessian inverse;

  /** Across the box, at the start. It stands in for a gap tolerance where there is none. */
  private final double firstSlope;

  private Linearization current;
  private Linearization previous;
  private Linearization lowest;
  private double[] multipliers;
  private double radius;
  private int stepsWithoutProgress;
  private int hopelessSteps;
  private boolean hasConverged;

  // The step under way: what it should gain, and how it should change the Lagrangian's gradient.
  private double predictedGain;
  private double[] predictedTurn;
  private double length;

  Descent(Model model, Measurement start) {
    this.model = model;
    box = model.region().box();
    current = new Linearization(start, model);
    previous = current;
    lowest = current;
    multipliers = new double[current.values.length];
    predictedTurn = new double[box.dimension()];
    radius = FIRST_RADIUS * Math.sqrt(box.dimension());
    firstSlope = Vectors.norm(current.gradients[0]);
    inverse = new InverseHessian(firstSlope > 1e-100 ? radius / firstSlope : 1);
  }

  @Override
  public boolean needsGradients() {
    return true;
  }

  @Override
  public Measurement end() {
    return lowest.source;
  }

  @Override
  public boolean hasConverged() {
    return hasConverged;
  }

  @Override
  public double @Nullable [] propose() {
    if (stepsWithoutProgress >= MOST_STEPS_WITHOUT_PROGRESS) {
      return null;
    }
    NewtonStep newton = new NewtonStep(current, box, inverse, multipliers);
    if (box.dimension() > NewtonStep.LARGEST_UNFROZEN) {
      // Which variables are frozen depends on the multipliers, which have just changed.
      newton = new NewtonStep(current, box, inverse, newton.multipliers);
    }
    multipliers = newton.multipliers;
    double full = Vectors.norm(newton.step);
    double merit = current.merit(multipliers);
    boolean feasible = model.isFeasible(current.source);
    // Clipping to the region can spoil a long step, but not a short one.
    for (length = Math.min(radius, full); length >= LEAST_STEP; length /= 4) {
      double[] x =
          model
              .region()
              .admit(Vectors.plus(current.source.x, length / full, box.timesWidths(newton.step)));
      predictedGain = merit - current.merit(multipliers, box.unitStep(current.source.x, x));
      if (predictedGain > (feasible ? precision() : 0)) {
        boolean hopeless = length == full && merit - OPTIMISM * predictedGain > model.best();
        hopelessSteps = hopeless ? hopelessSteps + 1 : 0;
        predictedTurn = Vectors.scaled(-length / full, newton.residual);
        return hopelessSteps < 2 ? x : null;
      }
    }
    hasConverged = true;
    return null;
  }

  @Override
  public void accept(Measurement result) {
    Linearization next = new Linearization(result, model);
    inverse.learn(
        box.unitStep(current.source.x, result.x),
        Vectors.plus(
            next.lagrangianGradient(multipliers), -1, current.lagrangianGradient(multipliers)),
        predictedTurn);
    double merit = next.merit(multipliers);
    double gain = current.merit(multipliers) - merit;
    boolean restores = model.isFeasible(result) && !model.isFeasible(lowest.source);
    if (restores || merit < lowest.merit(multipliers) - precision()) {
      lowest = next;
      stepsWithoutProgress = 0;
    } else {
      stepsWithoutProgress++;
    }
    // A good step along a curved constraint can raise the penalty, so one rise is let through.
    if (gain > 0 || merit < previous.merit(multipliers)) {
      previous = current;
      current = next;
      radius = gain > 0.25 * predictedGain ? Math.max(radius, 3 * length) : length;
    } else {
      // The minimum of the parabola through what was predicted and what was found.
      radius = length * Math.max(0.1, predictedGain / (2 * (predictedGain - gain)));
    }
  }

  @Override
  public void retreat() {
    radius = length / 3;
    stepsWithoutProgress++;
  }

  private double precision() {
    return LocalSearch.precision(model, firstSlope, current.values[0]);
  }
}

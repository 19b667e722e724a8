package org.covertune.strategy;

import java.util.ArrayList;
import java.util.List;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.strategy.interpolation.Interpolation;
import org.covertune.strategy.interpolation.Quadric;
import org.covertune.strategy.interpolation.TrustStep;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/**
 * One local search by values alone: each step is the best that quadratic models allow within a
 * radius, costs one evaluation, and is judged by an exact penalty. As in Powell's methods, the
 * radius stays above a resolution, which falls only once points near the center span every
 * direction and the models still find no good step. Lengths are in the unit cube.
 */
final class TrustRegion implements LocalSearch {
  /** With more, a fit has few of a quadratic's terms, and costs far more than a {@link Descent}. */
  static final int MOST_VARIABLES = 30;

  /** Values that are closer than this differ mostly by their rounding. */
  private static final double LEAST_RESOLUTION = 1e-9;

  private static final double FINER = 0.25;

  /** The shares of its predicted gain that make a step poor, and good. */
  private static final double POOR = 0.1;

  private static final double GOOD = 0.7;

  /** As a share of the objective's slope, for where no constraint has a price. */
  private static final double LEAST_PENALTY = 1e-3;

  /** One resolution can mislead, so it ends after so many in a row that were idle or hopeless. */
  private static final int VERDICTS = 2;

  private final Model model;
  private final Bounds box;
  private final Interpolation interpolation;
  private final double firstSlope;
  private final int patience;

  /** The results since the last proposal, of which the best may become the center. */
  private final List<Measurement> arrivals = new ArrayList<>();

  private Measurement center;
  private double radius;
  private double resolution;
  private double penalty;
  private int stepsWithoutProgress;
  private boolean hasConverged;

  /** Whether the last step was poor or short, and whether a smaller radius could not mend that. */
  private boolean isInDoubt;

  private boolean isAtResolution;

  /** Points in a row that only looked in a blind direction. A thin region can leave one blind. */
  private int looks;

  /** The looks that are still due before the first step, if the start has no gradients. */
  private int firstLooks;

  // The most that a step has promised at this resolution, and the verdicts on those before.
  private double promise;
  private int idleResolutions;
  private int hopelessResolutions;

  // The step under way, and what it should gain: 0 if it only looks.
  private double[] step;
  private double predictedGain;
  private int companionsLeft;
  private int companionAxis;

  /** It gives up after {@code patience} times the cost of a gradient without progress. */
  TrustRegion(Model model, Measurement start, int patience) {
    this.model = model;
    box = model.region().box();
    interpolation = new Interpolation(model.region(), start);
    center = start;
    this.patience = patience;
    firstLooks = start.hasGradients() ? 0 : box.dimension();
    firstSlope = interpolation.models().get(0).slope();
    radius = FIRST_RADIUS * Math.sqrt(box.dimension());
    resolution = radius;
    step = new double[box.dimension()];
  }

  /** A curvature constant asks for a proof, to which only points with gradients add. */
  static boolean suits(Model model) {
    return model.region().dimension() <= MOST_VARIABLES
        && model.functions().stream()
            .allMatch(function -> function.stated().equals(Curvature.unknown()));
  }

  @Override
  public boolean needsGradients() {
    return false;
  }

  @Override
  public Measurement end() {
    return center;
  }

  @Override
  public boolean hasConverged() {
    return hasConverged;
  }

  @Override
  public double @Nullable [] propose() {
    recenter();
    if (stepsWithoutProgress > patience * (box.dimension() + 1)) {
      return null;
    }
    interpolation.fit(center, radius);
    isInDoubt |= firstLooks > 0;
    firstLooks = Math.max(0, firstLooks - 1);
    companionsLeft = box.dimension();
    predictedGain = 0;
    while (resolution >= LEAST_RESOLUTION && idleResolutions < VERDICTS) {
      double[] blind =
          isInDoubt && looks < box.dimension() ? interpolation.blindDirection(radius) : null;
      if (blind != null) {
        isInDoubt = false;
        looks++;
        return aim(lookAlong(blind));
      } else if (isInDoubt && isAtResolution) {
        refine();
      }
      if (hopelessResolutions == VERDICTS) {
        return null;
      }
      double[] x = aim(bestStep());
      double gain = merit(center.values) - merit(predicted(step));
      if (gain > (model.isFeasible(center) ? precision() : 0) && Vectors.norm(step) > LEAST_STEP) {
        predictedGain = gain;
        promise = Math.max(promise, gain);
        return x;
      }
      radius = resolution;
      isInDoubt = true;
      isAtResolution = true;
    }
    hasConverged = true;
    return null;
  }

  @Override
  public void accept(Measurement result) {
    learn(result);
    stepsWithoutProgress++;
    if (predictedGain == 0) {
      return;
    }
    double ratio = (merit(center.values) - merit(result.values)) / predictedGain;
    double length = Vectors.norm(step);
    boolean isShort = length < resolution / 2;
    isInDoubt = isShort || ratio < POOR;
    isAtResolution = isShort || radius <= resolution;
    looks = ratio < POOR ? looks : 0;
    double wanted =
        ratio < POOR ? length / 2 : Math.max(radius / 2, ratio < GOOD ? length : 2 * length);
    radius = wanted < 1.5 * resolution ? resolution : wanted;
  }

  @Override
  public void retreat() {
    radius = Vectors.norm(step) / 3;
    resolution = Math.min(resolution, radius);
    isInDoubt = false;
    stepsWithoutProgress += box.dimension() + 1;
  }

  /** One beside the step along each axis in turn, so a batch learns what probes would. */
  @Override
  public double @Nullable [] companion() {
    if (companionsLeft == 0) {
      return null;
    }
    companionsLeft--;
    companionAxis = (companionAxis + 1) % box.dimension();
    double inward = box.unitStep(pointAt(step), box.center())[companionAxis];
    double[] beside = step.clone();
    beside[companionAxis] += Math.copySign(Math.min(resolution, Vectors.norm(step)) / 2, inward);
    return pointAt(beside);
  }

  @Override
  public void learn(Measurement result) {
    interpolation.add(result);
    arrivals.add(result);
  }

  private void recenter() {
    for (Measurement arrival : arrivals) {
      double gain = merit(center.values) - merit(arrival.values);
      stepsWithoutProgress = gain > precision() ? 0 : stepsWithoutProgress;
      center = gain > 0 ? arrival : center;
    }
    arrivals.clear();
  }

  private void refine() {
    boolean isHopeless =
        model.isFeasible(center) && center.values[0] - OPTIMISM * promise > model.best();
    hopelessResolutions = isHopeless ? hopelessResolutions + 1 : 0;
    idleResolutions = promise == 0 ? idleResolutions + 1 : 0;
    promise = 0;
    looks = 0;
    radius = resolution / 2;
    resolution *= FINER;
  }

  /** Also sets the penalty: twice what the step needs at least, and falling only by halves. */
  private double[] bestStep() {
    List<Quadric> models = interpolation.models();
    List<Quadric> constraints =
        models.stream()
            .skip(1)
            .map(each -> each.raisedBy(Linearization.INSET * each.slope()))
            .toList();
    TrustStep best = new TrustStep(models.get(0), constraints, interpolation.walls(), radius);
    double[] predicted = predicted(best.step);
    double restored = violation(center.values) - violation(predicted);
    double cost = restored > 0 ? (predicted[0] - center.values[0]) / restored : 0;
    double slope = models.get(0).slope();
    double least = slope > 0 ? LEAST_PENALTY * slope : Math.max(1, Math.abs(center.values[0]));
    double needed = Math.max(least, 2 * Math.max(best.price, cost));
    penalty = Math.max(needed, (penalty + needed) / 2);
    return best.step;
  }

  /** A step along a direction or against it: the one with more room, or else the better one. */
  private double[] lookAlong(double[] direction) {
    double length = Math.max(resolution, radius / 4);
    double[] along = box.unitStep(center.x, pointAt(Vectors.scaled(length, direction)));
    double[] against = box.unitStep(center.x, pointAt(Vectors.scaled(-length, direction)));
    double lead = Vectors.dot(Vectors.plus(along, 1, against), direction);
    if (Math.abs(lead) > length / 4) {
      return lead > 0 ? along : against;
    }
    return merit(predicted(along)) < merit(predicted(against)) ? along : against;
  }

  private double[] aim(double[] wanted) {
    double[] x = pointAt(wanted);
    step = box.unitStep(center.x, x);
    return x;
  }

  private double[] pointAt(double[] wanted) {
    return model.region().admit(Vectors.plus(center.x, 1, box.timesWidths(wanted)));
  }

  private double[] predicted(double[] at) {
    return interpolation.models().stream().mapToDouble(each -> each.at(at)).toArray();
  }

  private double merit(double[] values) {
    return values[0] + penalty * violation(values);
  }

  /** The distance to the farthest broken constraint, to first order. */
  private double violation(double[] values) {
    double violation = 0;
    for (int k = 1; k < values.length; k++) {
      double slope = interpolation.models().get(k).slope();
      violation = Math.max(violation, slope > 0 ? values[k] / slope : 0);
    }
    return violation;
  }

  private double precision() {
    return LocalSearch.precision(model, firstSlope, center.values[0]);
  }
}

package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * The solver for many variables: a fixed number of {@link Bundle} steps, in memory that does not
 * grow. Its bound is Lagrangian, so it is valid, and loose unless the cuts are convex. Its
 * minimizer is a local one.
 */
final class RelaxedSolver implements Solver {
  private static final int BOUND_STEPS = 8;
  private static final int DESCENT_STEPS = 12;
  private static final int SCREENED_STARTS = 12;

  private final Frame frame;
  private final List<? extends Cuts> objective;
  private final List<? extends Cuts> constraints;
  private final Bundle relaxation;
  private double[] anchor;
  private int steps;
  private List<WeightedCut> weights = List.of();

  RelaxedSolver(Frame frame, List<? extends Cuts> objective, List<? extends Cuts> constraints) {
    this.frame = frame;
    this.objective = objective;
    this.constraints = constraints;
    relaxation = new Bundle(frame.reach, Bundle.StandIn.SECANT);
    anchor = new double[frame.reach.length];
  }

  @Override
  public double solve() {
    double bound = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < BOUND_STEPS; i++) {
      Frame.Piece highest = addCuts(relaxation, anchor);
      if (highest == null) {
        anchor = new double[anchor.length];
        break;
      }
      // Long steps travel and short ones settle the multipliers, so the weights cycle.
      double weight = steepness(highest, anchor) * Math.scalb(1.0, 2 - 2 * (steps++ % 4));
      anchor = relaxation.step(anchor, weight);
      double candidate = relaxation.bound();
      if (candidate > bound) {
        bound = candidate;
        weights = relaxation.weights();
      }
    }
    return bound;
  }

  @Override
  public List<WeightedCut> weights() {
    return weights;
  }

  @Override
  public boolean isFull() {
    return false;
  }

  @Override
  public double @Nullable [] minimizer(SplittableRandom random) {
    Comparator<Rated> order =
        Comparator.comparingDouble(Rated::violation).thenComparingDouble(Rated::level);
    List<Rated> starts = new ArrayList<>();
    for (int i = 0; i < SCREENED_STARTS; i++) {
      double[] z = new double[anchor.length];
      boolean corner = i % 2 == 0;
      Arrays.setAll(
          z,
          axis ->
              frame.reach[axis] * (corner ? 2 * random.nextInt(2) - 1 : random.nextDouble(-1, 1)));
      starts.add(rate(z));
    }
    Rated best = Collections.min(starts, order);
    for (double[] start : List.of(best.z(), anchor)) {
      Rated end = rate(descend(start));
      best = order.compare(end, best) < 0 ? end : best;
    }
    return Double.isFinite(best.level()) ? frame.point(best.z()) : null;
  }

  @Override
  public List<double[]> lowPoints(int count) {
    return List.of();
  }

  @SuppressWarnings("ArrayRecordComponent") // Never leaves this class.
  private record Rated(double[] z, double violation, double level) {}

  private Rated rate(double[] z) {
    double[] x = frame.point(z);
    Quadratic broken = Cuts.highestOf(constraints, x, 0);
    // Descent meets the constraint cuts only roughly, so a slight violation does not count.
    double violation =
        broken == null ? 0 : Math.max(0, broken.at(x) / frame.piece(broken, 0).size - 1e-4);
    Quadratic cut = highest(x);
    return new Rated(z, violation, cut == null ? Double.NaN : cut.at(x));
  }

  private double[] descend(double[] start) {
    Bundle bundle = new Bundle(frame.reach, Bundle.StandIn.TANGENT);
    double[] z = start;
    for (int i = 0; i < DESCENT_STEPS; i++) {
      Frame.Piece highest = addCuts(bundle, z);
      if (highest == null) {
        return start;
      }
      double[] next = bundle.step(z, steepness(highest, z) * (1 + i) / 2);
      if (Vectors.squaredDistance(next, z) < 1e-20) {
        break;
      }
      z = next;
    }
    return z;
  }

  /** Adds each function's highest cut at {@code z}, and returns the objective's, if it has one. */
  private Frame.@Nullable Piece addCuts(Bundle bundle, double[] z) {
    double[] x = frame.point(z);
    Quadratic top = highest(x);
    if (top == null) {
      return null;
    }
    Frame.Piece highest = frame.piece(top, 0);
    bundle.add(highest, true);
    for (Cuts set : constraints) {
      Quadratic cut = set.highest(x, 0);
      if (cut != null) {
        bundle.add(frame.piece(cut, 0), false);
      }
    }
    return highest;
  }

  /** Null if the cuts, or the step that led to {@code x}, have overflowed. */
  private @Nullable Quadratic highest(double[] x) {
    return Cuts.highestOf(objective, x, Double.NEGATIVE_INFINITY);
  }

  /** The proximal weight at which one step would cross the box. */
  private static double steepness(Frame.Piece piece, double[] z) {
    double slope = Vectors.norm(Vectors.plus(piece.slope, piece.bend, z));
    return Math.max(slope + 1e-6 * Math.abs(piece.bend), 1e-100);
  }
}

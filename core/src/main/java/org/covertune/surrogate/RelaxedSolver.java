package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import org.covertune.problem.geometry.Quadratic;
import org.covertune.problem.geometry.Vectors;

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
      // Long steps travel and short ones settle the multipliers, so the weights cycle.
      double weight = steepness(highest, anchor) * Math.scalb(1.0, 2 - 2 * (steps++ % 4));
      anchor = relaxation.step(anchor, weight);
      double candidate = relaxation.bound();
      bound = candidate > bound ? candidate : bound;
    }
    return bound;
  }

  @Override
  public boolean isFull() {
    return false;
  }

  @Override
  public double[] minimizer(SplittableRandom random) {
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
    return frame.point(best.z());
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
    return new Rated(z, violation, highest(x).at(x));
  }

  private double[] descend(double[] start) {
    Bundle bundle = new Bundle(frame.reach, Bundle.StandIn.TANGENT);
    double[] z = start;
    for (int i = 0; i < DESCENT_STEPS; i++) {
      double[] next = bundle.step(z, steepness(addCuts(bundle, z), z) * (1 + i) / 2);
      if (Vectors.squaredDistance(next, z) < 1e-20) {
        break;
      }
      z = next;
    }
    return z;
  }

  /** Adds each function's highest cut at {@code z}, and returns the objective's. */
  private Frame.Piece addCuts(Bundle bundle, double[] z) {
    double[] x = frame.point(z);
    Frame.Piece highest = frame.piece(highest(x), 0);
    bundle.add(highest, true);
    for (Cuts set : constraints) {
      Quadratic cut = set.highest(x, 0);
      if (cut != null) {
        bundle.add(frame.piece(cut, 0), false);
      }
    }
    return highest;
  }

  private Quadratic highest(double[] x) {
    return Objects.requireNonNull(Cuts.highestOf(objective, x, Double.NEGATIVE_INFINITY));
  }

  /** The proximal weight at which one step would cross the box. */
  private static double steepness(Frame.Piece piece, double[] z) {
    double slope = Vectors.norm(Vectors.plus(piece.slope, piece.bend, z));
    return Math.max(slope + 1e-6 * Math.abs(piece.bend), 1e-100);
  }
}

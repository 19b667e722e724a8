package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.covertune.problem.geometry.Quadratic;
import org.covertune.problem.geometry.Region;
import org.jspecify.annotations.Nullable;

/**
 * The subproblem of one step: the least value of some minorants over the part of the region that
 * others do not rule out. It picks the solver, and starts over when a curvature constant changes.
 */
public final class Surrogate {
  /** Past this many free variables the exact solver's vertices multiply too fast. */
  public static final int LARGEST_EXACT_DIMENSION = 6;

  private final Region region;
  private final Frame frame;
  private final List<Cuts> objective;
  private final List<Cuts> constraints;
  private final int vertexLimit;

  private @Nullable Solver solver;
  private boolean exact;
  private int solvedSize;
  private int solvedRevision;
  private double bound = Double.NEGATIVE_INFINITY;

  /** The constraints include the region's walls. */
  Surrogate(
      Region region,
      List<? extends Cuts> objective,
      List<? extends Cuts> constraints,
      int vertexLimit) {
    this.region = region;
    this.objective = List.copyOf(objective);
    this.constraints = List.copyOf(constraints);
    this.vertexLimit = vertexLimit;
    frame = new Frame(region.box());
    exact = region.dimension() <= LARGEST_EXACT_DIMENSION;
  }

  /**
   * A copy with further objective cuts from a list that may grow. They steer queries and need not
   * be true, so the copy's bound certifies nothing.
   */
  public Surrogate steeredBy(List<Quadratic> guesses) {
    List<Cuts> steered = new ArrayList<>(objective);
    steered.add(new CutList(guesses));
    return new Surrogate(region, steered, constraints, vertexLimit / 8);
  }

  /** Solves for the cuts that there are now. */
  public void update() {
    int size = 0;
    int revision = 0;
    for (List<Cuts> sets : List.of(objective, constraints)) {
      for (Cuts set : sets) {
        size += set.size();
        revision += set.revision();
      }
    }
    if (revision != solvedRevision) {
      solver = null;
      bound = Double.NEGATIVE_INFINITY;
    } else if (size == solvedSize) {
      return;
    }
    solvedSize = size;
    solvedRevision = revision;
    if (solver == null) {
      Quadratic first = Cuts.highestOf(objective, region.innerPoint(), Double.NEGATIVE_INFINITY);
      if (first == null) {
        return;
      }
      solver =
          exact
              ? new ExactSolver(frame, objective, constraints, first, vertexLimit)
              : new RelaxedSolver(frame, objective, constraints);
    }
    bound = Math.max(bound, solver.solve());
    if (solver.isFull()) {
      exact = false;
      solver = new RelaxedSolver(frame, objective, constraints);
    }
  }

  /** The minimum is not below this: negative infinity with no cuts, positive with no point left. */
  public double bound() {
    return bound;
  }

  /** The minimizer; null if there are no cuts or no point is left. */
  public double @Nullable [] minimizer(SplittableRandom random) {
    double[] x = solver == null ? null : solver.minimizer(random);
    return x == null ? null : region.admit(x);
  }

  /** Up to {@code count} points of the region where the minorant is low. */
  public List<double[]> lowPoints(int count) {
    return solver == null
        ? List.of()
        : solver.lowPoints(count).stream()
            .filter(region::nearlyContains)
            .map(region::admit)
            .toList();
  }

  /** The minorant that is minimized, at {@code x}. */
  public double level(double[] x) {
    Quadratic cut = Cuts.highestOf(objective, x, Double.NEGATIVE_INFINITY);
    return cut == null ? Double.NEGATIVE_INFINITY : cut.at(x);
  }

  /** Whether a constraint cut is above {@code tolerance} at {@code x}. */
  public boolean rulesOut(double[] x, double tolerance) {
    return Cuts.highestOf(constraints, x, tolerance) != null;
  }
}

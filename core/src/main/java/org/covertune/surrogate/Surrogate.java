package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Region;
import org.jspecify.annotations.Nullable;

/**
 * The subproblem of one step: the least value of some minorants over the part of the region that
 * others do not rule out. It picks the solver, and starts over when a curvature constant changes.
 */
public final class Surrogate {
  /** Past this many free variables the exact solver's vertices multiply too fast. */
  public static final int LARGEST_EXACT_DIMENSION = 6;

  /** A subproblem that may wait is solved once its cuts have grown by this share, or this many. */
  private static final double WAITING_SHARE = 1.0 / 256;

  private static final int MOST_WAITING = 64;

  private final Region region;
  private final Frame frame;
  private final List<Cuts> objective;
  private final List<Cuts> constraints;
  private final int vertexLimit;

  private @Nullable Solver solver;

  /** Runs beside the solver where some curvature holds everywhere, until it is full. */
  private @Nullable BranchSolver tight;

  private Cutoff cutoff = Cutoff.NONE;
  private boolean exact;
  private int solvedSize;
  private int solvedRevision;
  private double bound = Double.NEGATIVE_INFINITY;
  private List<WeightedCut> weights = List.of();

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

  /** Solves for the cuts that there are now, as far as another subproblem was last solved. */
  public void updateLike(Surrogate other) {
    update(other.cutoff, false);
  }

  /**
   * Solves for the cuts that there are now.
   *
   * @param mayWait whether a few cuts among many can wait for more, unless the cutoff has moved
   */
  void update(Cutoff next, boolean mayWait) {
    int size = 0;
    int revision = 0;
    for (List<Cuts> sets : List.of(objective, constraints)) {
      for (Cuts set : sets) {
        size += set.size();
        revision += set.revision();
      }
    }
    if (revision != solvedRevision) {
      // Beside the tight solver, the exact one had less room than it has alone.
      exact |= tight != null;
      solver = null;
      tight = null;
      bound = Double.NEGATIVE_INFINITY;
    } else if (size == solvedSize
        || (mayWait
            && next.enough() == cutoff.enough()
            && size - solvedSize < Math.min(WAITING_SHARE * size, MOST_WAITING))) {
      return;
    }
    cutoff = next;
    solvedSize = size;
    solvedRevision = revision;
    if (solver == null) {
      Quadratic first = Cuts.highestOf(objective, region.innerPoint(), Double.NEGATIVE_INFINITY);
      if (first == null) {
        return;
      }
      boolean isTight = canBeTight();
      int limit = isTight ? vertexLimit / 8 : vertexLimit;
      solver =
          exact
              ? new ExactSolver(frame, objective, constraints, first, limit)
              : new RelaxedSolver(frame, objective, constraints);
      tight = isTight ? new BranchSolver(region.box(), vertexLimit / 2) : null;
    }
    double solved = solver.solve();
    weights = solved > bound ? solver.weights() : weights;
    bound = Math.max(bound, solved);
    if (solver.isFull()) {
      exact = false;
      solver = new RelaxedSolver(frame, objective, constraints);
    }
    if (tight != null) {
      bound = Math.max(bound, tight.solve(subproblem(), cutoff));
      tight = tight.isFull() ? null : tight;
    }
  }

  /** Whether the bound uses a curvature that holds everywhere. */
  public boolean isTight() {
    return tight != null;
  }

  private boolean canBeTight() {
    return region.dimension() > 0
        && region.dimension() <= LARGEST_EXACT_DIMENSION
        && Stream.concat(objective.stream(), constraints.stream())
            .anyMatch(set -> set.minorant().surcharge() > 0);
  }

  private Subproblem subproblem() {
    return new Subproblem(
        Subbox.of(region.box()),
        objective.stream().map(Cuts::minorant).toList(),
        constraints.stream().map(Cuts::minorant).toList());
  }

  /** The minimum is not below this: negative infinity with no cuts, positive with no point left. */
  public double bound() {
    return bound;
  }

  /** The weighted cuts that give the bound in many variables, where the box is not split. */
  List<WeightedCut> weights() {
    return weights;
  }

  /** The minimizer; null if there are no cuts or no point is left. */
  public double @Nullable [] minimizer(SplittableRandom random) {
    double[] x = tight == null ? null : tight.minimizer();
    if (x == null && solver != null) {
      x = solver.minimizer(random);
    }
    return x == null ? null : region.admit(x);
  }

  /** Up to {@code count} points of the region where the minorant is low. */
  public List<double[]> lowPoints(int count) {
    return solver == null
        ? List.of()
        : (tight == null ? solver.lowPoints(count) : tight.lowPoints(count))
            .stream().filter(region::nearlyContains).map(region::admit).toList();
  }

  /** The minorant that is minimized, at {@code x}. */
  public double level(double[] x) {
    if (tight != null) {
      return subproblem().level(x);
    }
    Quadratic cut = Cuts.highestOf(objective, x, Double.NEGATIVE_INFINITY);
    return cut == null ? Double.NEGATIVE_INFINITY : cut.at(x);
  }

  /** Whether a constraint cut is above {@code tolerance} at {@code x}. */
  public boolean rulesOut(double[] x, double tolerance) {
    return tight == null
        ? Cuts.highestOf(constraints, x, tolerance) != null
        : subproblem().rulesOut(x, tolerance);
  }
}

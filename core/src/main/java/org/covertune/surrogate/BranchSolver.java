package org.covertune.surrogate;

import java.util.List;
import java.util.PriorityQueue;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Solves a {@link Subproblem} by branch and bound, and keeps its boxes from one evaluation to the
 * next. A box holds no cuts, only the best bound that any gave it. It is bounded anew when it is
 * the lowest, halved if it stays the lowest, and dropped once its bound is high enough.
 *
 * <p>A {@link BlendedMinorant} is smooth, so {@link ExactSolver} would need up to a hundred of its
 * tangents an evaluation, and in five or six variables could not hold them.
 */
final class BranchSolver {
  /**
   * The bound may be below the minimum by a share of its distance from the cutoff's reference. That
   * delays no verdict, so after the first few solutions the share grows, which saves a third of the
   * work.
   */
  private static final double FIRST_ERROR = 0.1;

  private static final double LATER_ERROR = 0.35;
  private static final int FIRST_ROUNDS = 40;

  /** It may be below by this share of the tolerance besides, or a near tie would never end. */
  private static final double TIE = 0.01;

  /** A solution that takes more splits than this also tries the boxes' own centres. */
  private static final int USUAL_SPLITS = 8;

  @SuppressWarnings("ArrayRecordComponent") // Never leaves this class.
  private record Cell(double[] lower, double[] upper, double bound, int round)
      implements Comparable<Cell> {
    @Override
    public int compareTo(Cell other) {
      return Double.compare(bound, other.bound);
    }
  }

  private final Bounds bounds;
  private final int cellLimit;

  /** Far more than a step usually needs. Past it the bound is less precise, until a later step. */
  private final int mostBounds;

  private final PriorityQueue<Cell> cells = new PriorityQueue<>();

  /** The least bound of a dropped box. */
  private double dropped = Double.POSITIVE_INFINITY;

  private int round;
  private double @Nullable [] minimizer;
  private double level;

  BranchSolver(Bounds bounds, int cellLimit) {
    this.bounds = bounds;
    this.cellLimit = cellLimit;
    mostBounds = 200 * (int) Math.pow(3, bounds.dimension());
    Subbox whole = Subbox.of(bounds);
    cells.add(new Cell(whole.lower, whole.upper, Double.NEGATIVE_INFINITY, round));
  }

  /** Returns a value that the minimum is not below; positive infinity if no point is admitted. */
  double solve(Subproblem subproblem, Cutoff cutoff) {
    round++;
    minimizer = null;
    level = Double.POSITIVE_INFINITY;
    // A descent costs as much as several splits, so they grow rarer.
    int splits = 0;
    int nextDescent = 0;
    for (int work = 0; work < mostBounds && !isSolved(cutoff) && !isFull(); work++) {
      Cell lowest = cells.element();
      Subbox box = new Subbox(lowest.lower(), lowest.upper(), bounds, false);
      if (lowest.round() < round) {
        cells.remove();
        keep(subproblem, cutoff, box, lowest.bound());
      } else if (splits == nextDescent) {
        nextDescent = 2 * splits + 1;
        consider(subproblem, subproblem.descend(box.center));
        if (splits > USUAL_SPLITS) {
          // A descent can leap out of a small pocket between constraint cuts.
          consider(subproblem, subproblem.restore(box.center));
        }
      } else {
        List<Subbox> halves = box.halves();
        // Without cuts, or with cuts that overflow, halves would have no bound either.
        if (halves.isEmpty() || lowest.bound() == Double.NEGATIVE_INFINITY) {
          break;
        }
        splits++;
        cells.remove();
        halves.forEach(half -> keep(subproblem, cutoff, half, lowest.bound()));
      }
    }
    return cells.isEmpty() ? dropped : Math.min(dropped, cells.element().bound());
  }

  /** Whether it has outgrown its memory. Its last bound holds, but it must not be used again. */
  boolean isFull() {
    return cells.size() > cellLimit;
  }

  /** The lowest point that it found; null if none. */
  double @Nullable [] minimizer() {
    return minimizer;
  }

  /**
   * The centres of up to {@code count} boxes from the heap's top rows, which are among the lowest.
   */
  List<double[]> lowPoints(int count) {
    return cells.stream()
        .limit(count)
        .map(cell -> Vectors.toward(cell.lower(), cell.upper(), 0.5))
        .toList();
  }

  private boolean isSolved(Cutoff cutoff) {
    if (cells.isEmpty()) {
      return true;
    }
    double bound = cells.element().bound();
    double share = round <= FIRST_ROUNDS ? FIRST_ERROR : LATER_ERROR;
    double error = share * Math.abs(cutoff.reference() - bound) + TIE * cutoff.tolerance();
    return bound >= cutoff.enough()
        || (Double.isFinite(level - bound) && level - bound <= error + 16 * Math.ulp(level));
  }

  private void keep(Subproblem subproblem, Cutoff cutoff, Subbox box, double inherited) {
    double bound = Math.max(inherited, subproblem.bound(box, cutoff.enough()));
    if (bound >= cutoff.enough()) {
      dropped = Math.min(dropped, bound);
    } else {
      cells.add(new Cell(box.lower, box.upper, bound, round));
    }
  }

  private void consider(Subproblem subproblem, double @Nullable [] x) {
    double own = x == null ? Double.NaN : subproblem.level(x);
    if (own < level) {
      level = own;
      minimizer = x;
    }
  }
}

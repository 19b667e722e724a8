package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.covertune.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * One function's readings in a k-d tree, so that a step need not look at all of them. A cell knows
 * how far its readings stray from the paraboloid that touches one of them, which bounds all their
 * cuts. A cell is rebuilt when it has doubled, which keeps the tree balanced in any order of
 * arrival.
 */
final class ReadingTree {
  private static final int LEAF_SIZE = 24;

  /** With more variables nearly no cell can be skipped. */
  private static final int LARGEST_SPLIT_DIMENSION = 8;

  /** A search that can rule out whole cells. */
  interface Visitor {
    boolean skips(Cell cell);

    void accept(Reading reading);
  }

  /** Some readings and their spread around a pivot. */
  static final class Cell {
    final Reading pivot;

    /** The curvature of the paraboloid that touches the pivot. */
    final double bend;

    /** The farthest that a reading is from the pivot, and from the paraboloid and its gradient. */
    double radius;

    double valueSpread;
    double gradientSpread;

    private final int builtSize;
    private int size;
    private int axis;
    private double threshold;
    private @Nullable Cell below;
    private @Nullable Cell above;
    private final List<Reading> leaf = new ArrayList<>();

    private Cell(List<Reading> readings, double bend) {
      this.bend = bend;
      int dimension = readings.get(0).x.length;
      double[] mean = new double[dimension];
      for (Reading reading : readings) {
        Vectors.addTo(mean, 1.0 / readings.size(), reading.x);
      }
      Reading central = readings.get(0);
      double least = Double.POSITIVE_INFINITY;
      double[] scatter = new double[dimension];
      for (Reading reading : readings) {
        double squared = 0;
        for (int i = 0; i < dimension; i++) {
          double offset = reading.x[i] - mean[i];
          scatter[i] += offset * offset;
          squared += offset * offset;
        }
        if (squared < least) {
          least = squared;
          central = reading;
        }
      }
      pivot = central;
      builtSize = readings.size();
      readings.forEach(this::cover);
      if (builtSize <= LEAF_SIZE
          || dimension == 0
          || dimension > LARGEST_SPLIT_DIMENSION
          || !split(readings, mean, scatter)) {
        leaf.addAll(readings);
      }
    }

    /**
     * No cut of {@code sign} times the function is higher at a point, given the pivot's tangent
     * plane there and its distance.
     */
    double highestCut(int sign, double plane, double distance, double curvature) {
      double farthest = distance + radius;
      double kindest = curvature > sign * bend ? farthest : Math.max(0, distance - radius);
      return plane
          + valueSpread
          + gradientSpread * farthest
          + (sign * bend * distance * distance + (curvature - sign * bend) * kindest * kindest) / 2;
    }

    private boolean split(List<Reading> readings, double[] mean, double[] scatter) {
      for (int i = 1; i < scatter.length; i++) {
        axis = scatter[i] > scatter[axis] ? i : axis;
      }
      threshold = mean[axis];
      List<Reading> low = new ArrayList<>();
      List<Reading> high = new ArrayList<>();
      for (Reading reading : readings) {
        (reading.x[axis] < threshold ? low : high).add(reading);
      }
      if (low.isEmpty() || high.isEmpty()) {
        return false;
      }
      below = new Cell(low, bend);
      above = new Cell(high, bend);
      return true;
    }

    private void cover(Reading reading) {
      double off = reading.value - pivot.value;
      for (int i = 0; i < reading.x.length; i++) {
        double step = reading.x[i] - pivot.x[i];
        off -= step * (pivot.gradient[i] + bend * step / 2);
      }
      size++;
      radius = Math.max(radius, Vectors.distance(reading.x, pivot.x));
      valueSpread = Math.max(valueSpread, Math.abs(off));
      gradientSpread = Math.max(gradientSpread, turn(reading, bend));
    }

    /** How far a reading's gradient is from that of a paraboloid that touches the pivot. */
    double turn(Reading reading, double curvature) {
      double squared = 0;
      for (int i = 0; i < reading.x.length; i++) {
        double off =
            reading.gradient[i] - pivot.gradient[i] - curvature * (reading.x[i] - pivot.x[i]);
        squared += off * off;
      }
      return Math.sqrt(squared);
    }

    /** Returns the cell that takes this one's place. */
    private Cell with(Reading reading) {
      if (size >= Math.max(LEAF_SIZE, 2 * builtSize)) {
        List<Reading> all = new ArrayList<>(size + 1);
        collect(all);
        all.add(reading);
        return new Cell(all, bend);
      }
      cover(reading);
      if (below == null || above == null) {
        leaf.add(reading);
      } else if (reading.x[axis] < threshold) {
        below = below.with(reading);
      } else {
        above = above.with(reading);
      }
      return this;
    }

    private void collect(List<Reading> all) {
      all.addAll(leaf);
      if (below != null && above != null) {
        below.collect(all);
        above.collect(all);
      }
    }

    private void visit(double[] x, Visitor visitor) {
      if (visitor.skips(this)) {
        return;
      }
      if (below == null || above == null) {
        for (int i = 0; i < leaf.size(); i++) {
          visitor.accept(leaf.get(i));
        }
      } else {
        boolean belowFirst = x[axis] < threshold;
        (belowFirst ? below : above).visit(x, visitor);
        (belowFirst ? above : below).visit(x, visitor);
      }
    }
  }

  private final double bend;
  private @Nullable Cell root;

  /** The nearer {@code bend} is to the function's curvature, the more a search can skip. */
  ReadingTree(double bend) {
    this.bend = bend;
  }

  int size() {
    return root == null ? 0 : root.size;
  }

  void add(Reading reading) {
    root = root == null ? new Cell(List.of(reading), bend) : root.with(reading);
  }

  List<Reading> all() {
    List<Reading> all = new ArrayList<>(size());
    if (root != null) {
      root.collect(all);
    }
    return all;
  }

  /** Removes and returns all but the latest few. */
  List<Reading> retire(int kept) {
    List<Reading> all = all();
    all.sort(Comparator.comparingInt(reading -> reading.source.trial));
    root = new Cell(all.subList(all.size() - kept, all.size()), bend);
    return all.subList(0, all.size() - kept);
  }

  /** Visits the cells nearest {@code x} first. */
  void visit(double[] x, Visitor visitor) {
    if (root != null) {
      root.visit(x, visitor);
    }
  }

  @Nullable Reading nearest(double[] x) {
    class Nearest implements Visitor {
      @Nullable Reading found;
      double squared = Double.POSITIVE_INFINITY;

      @Override
      public boolean skips(Cell cell) {
        double gap = Vectors.distance(x, cell.pivot.x) - cell.radius;
        return gap > 0 && gap * gap >= squared;
      }

      @Override
      public void accept(Reading reading) {
        double own = Vectors.squaredDistance(x, reading.x);
        if (own < squared) {
          squared = own;
          found = reading;
        }
      }
    }
    Nearest search = new Nearest();
    visit(x, search);
    return search.found;
  }
}

package org.covertune.coordinates;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.covertune.numerics.Grid;
import org.covertune.numerics.NearestPoint;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Domain;
import org.covertune.problem.LinearRow;
import org.covertune.problem.Variable;

/**
 * The points that a domain's discrete variables allow, under its rows and its conditions. It walks
 * them depth first, from the values nearest to a target, and leaves out each value with which a row
 * could no longer hold. Immutable.
 */
final class Lattice {
  /** The values that a walk may try: to round a point, to count all, and to find a rare one. */
  private static final int ROUNDING_EFFORT = 300;

  private static final int COUNTING_EFFORT = 200_000;
  private static final int FINDING_EFFORT = 2_000_000;

  /** As a share of a row's terms, what their rounding may add. */
  private static final double ROUNDING = 1e-14;

  private final Domain domain;
  private final List<Variable> variables;
  private final Map<Integer, Grid> grids = new HashMap<>();

  /** The discrete variables that are in a row, and the others, each after those that decide it. */
  private final List<Integer> tied = new ArrayList<>();

  private final List<Integer> loose = new ArrayList<>();

  /** The real variables that are in a row. */
  private final int[] reals;

  /** Empty unless some variable is tied, as the region then keeps the rows. */
  private final double[][] rows;

  /** For each row, the room that is left if every variable takes as little as it can. */
  private final double[] room;

  /** One point that keeps the rows. */
  private final double[] anchor;

  /** Throws an {@link IllegalArgumentException} if it finds no point. */
  Lattice(Domain domain) {
    this.domain = domain;
    variables = domain.variables();
    double[][] all = domain.rows().stream().map(LinearRow::coefficients).toArray(double[][]::new);
    IntPredicate isInRow = i -> Arrays.stream(all).anyMatch(row -> row[i] != 0);
    for (int i = 0; i < variables.size(); i++) {
      Grid grid = variables.get(i).grid();
      if (grid != null) {
        grids.put(i, grid);
        (isInRow.test(i) ? tied : loose).add(i);
      }
    }
    loose.sort(Comparator.comparingInt(i -> domain.conditions().deciding(i).size()));
    rows = tied.isEmpty() ? new double[0][] : all;
    reals =
        IntStream.range(0, tied.isEmpty() ? 0 : variables.size())
            .filter(i -> !grids.containsKey(i) && width(i) > 0 && isInRow.test(i))
            .toArray();
    room = IntStream.range(0, rows.length).mapToDouble(this::room).toArray();
    Walk walk = new Walk(middle(), x -> true, FINDING_EFFORT);
    anchor = walk.run().orElseThrow(() -> empty(walk.effort >= 0));
  }

  /** Whether a row has a discrete variable. */
  boolean isTied() {
    return !tied.isEmpty();
  }

  /** A point near a target that is within the bounds, and nearly keeps the rows. */
  double[] round(double[] target) {
    return new Walk(target, x -> true, ROUNDING_EFFORT + 4 * grids.size())
        .run()
        .orElseGet(
            () -> {
              double[] x = target.clone();
              tied.forEach(i -> x[i] = anchor[i]);
              Arrays.stream(reals).forEach(i -> x[i] = anchor[i]);
              return x;
            });
  }

  /** The first point that is accepted, from those near a target on. */
  Optional<double[]> find(double[] target, Predicate<double[]> isAccepted) {
    return new Walk(target, isAccepted, FINDING_EFFORT).run();
  }

  /** Of the combinations of discrete values; infinite if they are too many to count. */
  double count() {
    AtomicLong count = new AtomicLong();
    Walk walk = new Walk(anchor, x -> count.incrementAndGet() < 0, COUNTING_EFFORT);
    return walk.run().isEmpty() && walk.effort >= 0 ? count.get() : Double.POSITIVE_INFINITY;
  }

  private double[] middle() {
    return domain.region().embed(domain.region().innerPoint());
  }

  private double width(int variable) {
    return variables.get(variable).upper() - variables.get(variable).lower();
  }

  private double room(int row) {
    double room = domain.rows().get(row).upper();
    double size = Math.abs(room);
    double finest = Double.POSITIVE_INFINITY;
    for (int i = 0; i < variables.size(); i++) {
      Grid grid = grids.get(i);
      double atFirst = rows[row][i] * variables.get(i).first();
      double atLast = rows[row][i] * (grid == null ? variables.get(i).upper() : grid.last());
      room -= Math.min(atFirst, atLast);
      size += Math.max(Math.abs(atFirst), Math.abs(atLast));
      if (grid != null && rows[row][i] != 0) {
        finest = Math.min(finest, Math.abs(rows[row][i]) * grid.step());
      }
    }
    return room + Math.min(ROUNDING * size, finest / 1e3);
  }

  private IllegalArgumentException empty(boolean isCertain) {
    return new IllegalArgumentException(
        "%s whose whole numbers and steps fit the linear rows, which tie '%s'%s; loosen a row, or give a smaller step"
            .formatted(
                isCertain ? "there is no point" : "no point was found",
                variables.get(tied.get(0)).name(),
                tied.size() > 1 ? " and others" : ""));
  }

  /** One walk. The tied variables come first, and those that are hardest to round last of them. */
  private final class Walk {
    private final double[] target;
    private final Predicate<double[]> isAccepted;
    private final List<Integer> order = new ArrayList<>(tied);
    private final double[] x;

    /** What is left of it; below 0 if the walk was cut short. */
    private int effort;

    Walk(double[] target, Predicate<double[]> isAccepted, int effort) {
      this.target = target;
      this.isAccepted = isAccepted;
      this.effort = effort;
      x = target.clone();
      double[] misses = new double[x.length];
      tied.forEach(i -> misses[i] = Math.abs(grid(i).nearest(x[i]) - x[i]) / grid(i).step());
      order.sort(Comparator.comparingDouble(i -> misses[i]));
      order.addAll(loose);
    }

    Optional<double[]> run() {
      boolean isFound = Arrays.stream(room).allMatch(each -> each >= 0) && descend(0, room);
      return isFound ? Optional.of(x) : Optional.empty();
    }

    private Grid grid(int variable) {
      return Objects.requireNonNull(grids.get(variable));
    }

    private boolean descend(int depth, double[] left) {
      if (depth == tied.size() && !placeReals()) {
        return false;
      } else if (depth == order.size()) {
        return isAccepted.test(x);
      }
      int i = order.get(depth);
      if (!domain.applies(i, x)) {
        return descend(depth + 1, left);
      }
      Grid grid = grid(i);
      long top = grid.size() - 1;
      long low = 0;
      long high = top;
      for (int r = 0; r < rows.length; r++) {
        long steps =
            (long)
                Math.min((double) top, Math.max(0, left[r]) / Math.abs(rows[r][i] * grid.step()));
        high = rows[r][i] > 0 ? Math.min(high, steps) : high;
        low = rows[r][i] < 0 ? Math.max(low, top - steps) : low;
      }
      long up = Math.max(low, Math.min(high, grid.index(target[i])));
      for (long down = up - 1; low <= high && (up <= high || down >= low) && effort-- > 0; ) {
        boolean isUp =
            down < low
                || (up <= high && grid.value(up) - target[i] <= target[i] - grid.value(down));
        long index = isUp ? up++ : down--;
        x[i] = grid.value(index);
        double[] rest = new double[rows.length];
        Arrays.setAll(
            rest, r -> left[r] - rows[r][i] * grid.step() * (rows[r][i] > 0 ? index : index - top));
        if (descend(depth + 1, rest)) {
          return true;
        }
      }
      return false;
    }

    /** Moves the real variables as little as the rows allow, each counted in its own width. */
    private boolean placeReals() {
      if (reals.length == 0) {
        return true;
      }
      effort -= reals.length;
      // From 1 to 2, as the projection's tolerance is a share of the point's length.
      double[] from = new double[reals.length];
      List<double[]> normals = new ArrayList<>();
      DoubleStream.Builder values = DoubleStream.builder();
      for (int k = 0; k < reals.length; k++) {
        int i = reals[k];
        x[i] = target[i];
        from[k] = 1 + (x[i] - variables.get(i).lower()) / width(i);
        for (int sign = -1; sign <= 1; sign += 2) {
          normals.add(new double[reals.length]);
          normals.get(normals.size() - 1)[k] = sign;
          values.add(sign > 0 ? -2 : 1);
        }
      }
      for (int r = 0; r < rows.length; r++) {
        double[] row = rows[r];
        double[] normal = Arrays.stream(reals).mapToDouble(i -> row[i] * width(i)).toArray();
        double length = Vectors.norm(normal);
        if (length > 0) {
          double excess = Vectors.dot(row, x) - domain.rows().get(r).upper();
          normals.add(Vectors.scaled(1 / length, normal));
          values.add((excess - Vectors.dot(normal, from)) / length);
        }
      }
      NearestPoint nearest =
          NearestPoint.to(from, normals.toArray(double[][]::new), values.build().toArray());
      for (int k = 0; k < reals.length && nearest != null; k++) {
        Variable variable = variables.get(reals[k]);
        double moved = x[reals[k]] + (nearest.point[k] - from[k]) * width(reals[k]);
        x[reals[k]] = Math.max(variable.lower(), Math.min(variable.upper(), moved));
      }
      return nearest != null;
    }
  }
}

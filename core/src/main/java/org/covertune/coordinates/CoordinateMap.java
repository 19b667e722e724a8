package org.covertune.coordinates;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Region;
import org.covertune.problem.Curvature;
import org.covertune.problem.Domain;
import org.covertune.problem.LinearRow;
import org.covertune.problem.Variable;

/**
 * A domain as a search sees it. A user's {@code x} has a number for each variable. A <i>point</i>
 * has a coordinate for each that is neither fixed nor given by an equality. That of a variable that
 * does not apply is its axis's {@linkplain Axis#idle idle} one. Immutable.
 */
public final class CoordinateMap {
  private final Domain domain;
  private final Lattice lattice;
  private final Region plain;
  private final List<Axis> axes;
  private final Elimination elimination;
  private final Region region;
  private final List<Axis> free;
  private final int[] conditional;

  /** For each coordinate, whether a row or a ball has it. */
  private final boolean[] isWalled;

  private final double count;

  /**
   * Maps a domain.
   *
   * @param evens whether to bring all coordinates to about one width, so that units do not matter.
   *     A curvature constant would not survive that
   * @param needsInterior whether to solve equalities, which finite differences need
   */
  public CoordinateMap(Domain domain, boolean evens, boolean needsInterior) {
    this.domain = domain;
    lattice = new Lattice(domain);
    conditional =
        IntStream.range(0, domain.variables().size())
            .filter(i -> !domain.variables().get(i).when().isEmpty())
            .toArray();
    plain = domain.region();
    double[] widths = widths(domain);
    axes = axes(domain.variables(), widths, evens && domain.balls().isEmpty());
    List<LinearRow> rows = domain.rows().stream().map(this::alongAxes).toList();
    Arrays.setAll(widths, i -> widths[i] * axes.get(i).scale());
    boolean solves =
        needsInterior
            && !lattice.isTied()
            && !domain.region().hasInterior()
            && domain.balls().isEmpty();
    double[] inside = plain.embed(plain.innerPoint());
    Arrays.setAll(inside, i -> axes.get(i).coordinate(inside[i]));
    elimination = new Elimination(solves ? rows : List.of(), widths, inside);
    boolean isSame =
        elimination.isEmpty()
            && axes.stream().allMatch(axis -> axis.scale() == 1 && axis.variable().isPlain());
    region = isSame ? domain.region() : region(rows);
    free = Arrays.stream(region.freeVariables()).mapToObj(axes::get).toList();
    isWalled = new boolean[free.size()];
    for (Quadratic wall : region.walls()) {
      for (int i = 0; i < isWalled.length; i++) {
        isWalled[i] |= wall.curvature != 0 || wall.gradient[i] != 0;
      }
    }
    boolean hasReal = free.stream().anyMatch(axis -> !axis.variable().isDiscrete());
    count =
        isRestricted() && !hasReal
            ? lattice.count()
            : free.stream().mapToDouble(Axis::count).reduce(1, (a, b) -> a * b);
  }

  public Region region() {
    return region;
  }

  /** The axis of each of a point's coordinates. */
  public List<Axis> axes() {
    return free;
  }

  /** Whether some coordinate moves in steps, or is restricted by a variable that does. */
  public boolean isDiscrete() {
    return free.stream().anyMatch(axis -> axis.variable().isDiscrete() || isRestricted());
  }

  /** Whether a row has a discrete variable. Its points are then {@linkplain #nearest rounded}. */
  public boolean isTied() {
    return lattice.isTied();
  }

  /** Whether the values that a variable can take depend on those of a discrete one. */
  public boolean isRestricted() {
    return lattice.isTied() || conditional.length > 0;
  }

  /** The coordinates on whose choices this one depends. */
  public int[] deciding(int coordinate) {
    int[] variables = region.freeVariables();
    return domain.conditions().deciding(variables[coordinate]).stream()
        .mapToInt(variable -> Arrays.binarySearch(variables, variable))
        .filter(index -> index >= 0)
        .toArray();
  }

  /** How many points there are; infinite if a coordinate is real, or they cannot be counted. */
  public double count() {
    return count;
  }

  /** Whether an equality was solved. Points then miss a part of the domain as thin as rounding. */
  public boolean solvesEqualities() {
    return !elimination.isEmpty();
  }

  public double[] point(double[] x) {
    double[] all = new double[x.length];
    Arrays.setAll(all, i -> axes.get(i).coordinate(x[i]));
    for (int i : conditional) {
      double idle = axes.get(i).idle();
      all[i] = !domain.applies(i, x) ? idle : all[i] == idle ? Math.nextDown(idle) : all[i];
    }
    return region.reduce(all);
  }

  public double[] x(double[] point) {
    double[] all = region.embed(point);
    elimination.complete(all);
    Arrays.setAll(all, i -> axes.get(i).value(all[i]));
    if (solvesEqualities() && !plain.nearlyContains(plain.reduce(all))) {
      // Solving equalities of very different widths can lose more than a row's tolerance.
      double[] admitted = plain.embed(plain.admit(plain.reduce(all)));
      Arrays.setAll(all, i -> axes.get(i).variable().isPlain() ? admitted[i] : all[i]);
    }
    return conditional.length > 0 ? domain.canonical(all) : all;
  }

  /** A point near any coordinates that keeps the walls, the steps and the conditions. */
  public double[] nearest(double[] wanted) {
    double[] point = walled(region.admit(wanted), region.box().clip(wanted));
    if (lattice.isTied()) {
      double[] target = region.embed(point);
      Arrays.setAll(
          target,
          i -> isBetweenSteps(i) ? target[i] / axes.get(i).scale() : axes.get(i).value(target[i]));
      return point(lattice.round(target));
    }
    for (int i = 0; i < point.length; i++) {
      Axis axis = free.get(i);
      if (axis.variable().isDiscrete()) {
        point[i] = axis.coordinate(axis.value(point[i]));
      }
    }
    return conditional.length > 0 ? point(x(point)) : point;
  }

  /** A random point that keeps the walls, the steps and the conditions. */
  public double[] sample(SplittableRandom random) {
    double[] inside = region.sample(random);
    return nearest(region.walls().isEmpty() ? inside : walled(inside, region.box().sample(random)));
  }

  /** Goes through the discrete values from a point on, until a point is accepted. */
  public Optional<double[]> find(double[] from, Predicate<double[]> isAccepted) {
    return lattice.find(x(from), x -> isAccepted.test(point(x))).map(this::point);
  }

  /** Whether a target may hold a value between two steps, which says what is cheap to round. */
  private boolean isBetweenSteps(int variable) {
    Variable each = axes.get(variable).variable();
    return each.isDiscrete() && !each.isLogarithmic() && !each.isCategorical();
  }

  /** The first point's coordinates that a wall has, and the second one's others. */
  private double[] walled(double[] inside, double[] others) {
    Arrays.setAll(others, i -> isWalled[i] ? inside[i] : others[i]);
    return others;
  }

  /** Takes a user's gradient at {@code x} to the coordinates. No equality may have been solved. */
  public double[] gradient(double[] x, double[] gradient) {
    double[] all = new double[x.length];
    Arrays.setAll(all, i -> axes.get(i).slope(gradient[i], x[i]));
    return region.reduce(all);
  }

  /** A range that holds before the axes are scaled, if this one holds after. */
  public Curvature unscaled(Curvature curvature) {
    double most = free.stream().mapToDouble(Axis::scale).max().orElse(1);
    return new Curvature(
        Math.min(curvature.lower(), curvature.lower() * most * most),
        Math.max(curvature.upper(), curvature.upper() * most * most));
  }

  /** Of the unscaled coordinates, as far as the rows leave room. */
  private static double[] widths(Domain domain) {
    double[] widths =
        domain.variables().stream()
            .map(variable -> new Axis(variable, 1))
            .mapToDouble(axis -> axis.upper() - axis.lower())
            .toArray();
    Region plain = domain.region();
    int[] indices = plain.freeVariables();
    for (int k = 0; k < indices.length; k++) {
      if (domain.variables().get(indices[k]).isPlain()) {
        widths[indices[k]] = plain.box().width(k);
      }
    }
    return widths;
  }

  private static List<Axis> axes(List<Variable> variables, double[] widths, boolean evens) {
    double widest = Arrays.stream(widths).max().orElseThrow();
    List<Axis> axes = new ArrayList<>();
    for (int i = 0; i < widths.length; i++) {
      double scale =
          evens && widths[i] > 0 ? Math.scalb(1.0, Math.getExponent(widest / widths[i])) : 1;
      Axis axis = new Axis(variables.get(i), scale);
      boolean fits = Magnitude.isUsable(axis.lower()) && Magnitude.isUsable(axis.upper());
      axes.add(fits ? axis : new Axis(variables.get(i), 1));
    }
    return List.copyOf(axes);
  }

  private LinearRow alongAxes(LinearRow row) {
    double[] coefficients = row.coefficients();
    Arrays.setAll(coefficients, i -> coefficients[i] / axes.get(i).scale());
    return new LinearRow(coefficients, row.upper());
  }

  private Region region(List<LinearRow> rows) {
    double[] lower = axes.stream().mapToDouble(Axis::lower).toArray();
    double[] upper = axes.stream().mapToDouble(Axis::upper).toArray();
    // The equalities were judged in the box that the rows leave, so the rest must be in it too.
    int[] indices = plain.freeVariables();
    for (int k = 0; k < indices.length && solvesEqualities(); k++) {
      Axis axis = axes.get(indices[k]);
      if (axis.variable().isPlain()) {
        lower[indices[k]] = axis.coordinate(plain.box().lower(k));
        upper[indices[k]] = axis.coordinate(plain.box().upper(k));
      }
    }
    List<LinearRow> walls = elimination.isEmpty() ? rows : elimination.rows(lower, upper);
    Arrays.setAll(upper, i -> elimination.solvesFor(i) ? lower[i] : upper[i]);
    Region.Builder builder = new Region.Builder(lower, upper);
    walls.forEach(row -> builder.row(row.coefficients(), row.upper()));
    return builder.build();
  }
}

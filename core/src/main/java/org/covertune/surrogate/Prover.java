package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Vectors;
import org.covertune.surrogate.Exclusion.Inequality;
import org.jspecify.annotations.Nullable;

/**
 * Finds the weights that prove a model's bound in a box, or says where to split the box. It only
 * proposes weights: a judge of the caller's decides whether they are a proof.
 */
public final class Prover {
  /** The function of a {@link Source} that is one of the region's walls. */
  public static final int WALL = -1;

  /** The most steps of a box's linear program, for each of its coordinates. */
  private static final int STEPS = 6;

  /** After this many doubtful boxes for each axis, a box is a millionth as wide as the first. */
  private static final int DOUBTS = 20;

  private enum Finding {
    PROVED,
    TOO_LARGE,
    /** The cuts allow a point that refutes the claim, or the judge rejects what they show. */
    DOUBTFUL
  }

  /** A function's cut by its trial, or a wall by its place among the region's. */
  public record Source(int function, int number) {}

  /**
   * A proposed proof for one box.
   *
   * @param witnesses if it rests on a minimum's slope being 0: for each constraint, a trial whose
   *     upper cut is below 0 in all of the box
   */
  public record Argument(Map<Source, Double> weights, @Nullable List<Integer> witnesses) {}

  /** The two sides of a box, along one axis. */
  public record Split(int axis, double at, Cell below, Cell above) {}

  /** A box, and the inequalities that were of use in the box that it was split from. */
  public static final class Cell {
    private final Subbox box;
    private final List<Inequality> inherited;

    /** How many of the boxes that it was split from were {@link Finding#DOUBTFUL}. */
    private final int doubts;

    private Cell(Subbox box, List<Inequality> inherited, int doubts) {
      this.doubts = doubts;
      this.box = box;
      this.inherited = inherited;
    }

    public double[] lower() {
      return box.lower;
    }

    public double[] upper() {
      return box.upper;
    }
  }

  private final Model model;
  private final double bound;

  /** The box that the solvers searched. Rows and balls can make it far smaller than the bounds. */
  private final Bounds searched;

  private final List<Quadratic> walls;

  /** Each function's, if the tight solver had a use for them. It then blends them all. */
  private final List<BlendedMinorant> minorants;

  /** By a cut's gradient, which is the very array of its measurement or wall. */
  private final IdentityHashMap<double[], Source> sources = new IdentityHashMap<>();

  /** The bound is positive infinity to prove that no point is feasible. */
  public Prover(Model model, double bound) {
    this.model = model;
    this.bound = bound;
    searched = model.region().box();
    walls = model.region().outerWalls();
    for (int i = 0; i < walls.size(); i++) {
      sources.put(walls.get(i).gradient, new Source(WALL, i));
    }
    List<BlendedMinorant> all = model.functions().stream().map(Evidence::minorant).toList();
    minorants = all.stream().anyMatch(each -> each.surcharge() > 0) ? all : List.of();
    for (int function = 0; function < all.size(); function++) {
      int k = function;
      Stream.concat(model.measurements().stream(), model.differentiated().stream())
          .filter(each -> each.hasGradient(k))
          .forEach(each -> sources.put(each.gradient(k), new Source(k, each.trial)));
    }
  }

  /** The cell of a box that holds the model's. */
  public static Cell whole(double[] lower, double[] upper) {
    return new Cell(Subbox.of(new Bounds(lower, upper)), List.of(), 0);
  }

  /**
   * Returns null once the judge has accepted an argument for the cell.
   *
   * @throws IllegalStateException if no splitting helps, as where the claim is false
   */
  public @Nullable Split prove(Cell cell, Predicate<Argument> judge) {
    Subbox box = cell.box;
    boolean isOutside = isOutside(box);
    Split trim = trim(cell);
    if (trim != null && !isOutside) {
      return trim;
    }
    for (List<WeightedCut> terms : isOutside ? singleWalls() : solversOwn()) {
      if (judge.test(argument(terms, null))) {
        return null;
      }
    }
    if (!isOutside && box.center.length > Surrogate.LARGEST_EXACT_DIMENSION) {
      throw unproven(box.center);
    } else if (provesAtRest(box, judge)) {
      return null;
    }
    Exclusion exclusion = new Exclusion(box);
    exclusion.addRelevant(cell.inherited);
    Finding finding = search(exclusion, box, terms -> judge.test(argument(terms, null)));
    if (finding == Finding.PROVED) {
      return null;
    }
    int doubts = cell.doubts + (finding == Finding.DOUBTFUL && !isOutside ? 1 : 0);
    if (doubts > DOUBTS * box.center.length) {
      throw unproven(exclusion.point());
    }
    return trim != null ? trim : split(new Cell(box, exclusion.useful(), doubts));
  }

  /** Solves the box's linear program, and takes in the cuts that its point breaks. */
  private Finding search(Exclusion exclusion, Subbox box, Predicate<List<WeightedCut>> judge) {
    Finding finding = Finding.TOO_LARGE;
    for (int step = 0; step < STEPS * (box.center.length + 2); step++) {
      exclusion.step();
      if (exclusion.excludes()) {
        if (judge.test(exclusion.terms())) {
          return Finding.PROVED;
        }
        finding = Finding.DOUBTFUL;
      } else if (exclusion.isMet()) {
        List<Inequality> highest = highestAt(exclusion.point());
        if (!exclusion.breaksAny(highest)) {
          // These cuts give up more for rounding than the judge's, and more than they once did.
          boolean isProved = highest.stream().map(Inequality::terms).anyMatch(judge);
          return isProved ? Finding.PROVED : Finding.DOUBTFUL;
        } else if (!exclusion.addBroken(highest)) {
          break;
        }
      }
    }
    return finding;
  }

  private List<List<WeightedCut>> singleWalls() {
    return walls.stream().map(wall -> List.of(new WeightedCut(wall, 1))).toList();
  }

  /** In many variables the bound is that of one sum, which no splitting could afford to replace. */
  private List<List<WeightedCut>> solversOwn() {
    Surrogate surrogate =
        bound < Double.POSITIVE_INFINITY ? model.objective() : model.feasibility();
    return surrogate == null || surrogate.weights().isEmpty()
        ? List.of()
        : List.of(surrogate.weights());
  }

  /** Where no wall or constraint can be active, a minimum has a slope of 0. */
  private boolean provesAtRest(Subbox box, Predicate<Argument> judge) {
    if (minorants.isEmpty()
        || minorants.get(0).surcharge() == 0
        || bound == Double.POSITIVE_INFINITY
        || !new CutList(walls).isSlackIn(box)) {
      return false;
    }
    BlendedMinorant objective = minorants.get(0);
    List<Integer> witnesses = new ArrayList<>();
    for (Evidence constraint : model.constraints()) {
      Quadratic ceiling =
          constraint.stated().hasUpper() ? constraint.negativeUpperCut(box.center) : null;
      if (ceiling == null || !(box.greatest(ceiling) < 0)) {
        return false;
      }
      witnesses.add(source(ceiling).number());
    }
    Blend blend = objective.near(box.center);
    if (blend == null) {
      return false;
    }
    Subbox free = box.unconstrained();
    Quadratic cut = objective.over(blend, free, Double.NEGATIVE_INFINITY, bound);
    return free.least(cut, objective.surcharge()) >= bound
        && judge.test(argument(blend.weights(), witnesses));
  }

  /** The walls, and each function's highest cut and blend at a point. */
  private List<Inequality> highestAt(double[] x) {
    List<Inequality> highest = new ArrayList<>();
    walls.forEach(wall -> highest.add(new Inequality(wall, List.of(new WeightedCut(wall, 1)))));
    for (int k = bound < Double.POSITIVE_INFINITY ? 0 : 1; k < model.functions().size(); k++) {
      double level = k == 0 ? bound : 0;
      Quadratic cut = model.functions().get(k).highest(x, Double.NEGATIVE_INFINITY);
      Blend blend = minorants.isEmpty() ? null : minorants.get(k).near(x);
      if (cut != null) {
        highest.add(new Inequality(cut.raisedBy(-level), List.of(new WeightedCut(cut, 1))));
      }
      if (blend != null) {
        Quadratic blended = minorants.get(k).complete(blend, x);
        highest.add(new Inequality(blended.raisedBy(-level), blend.weights()));
      }
    }
    return highest;
  }

  private Argument argument(List<WeightedCut> terms, @Nullable List<Integer> witnesses) {
    Map<Source, Double> weights = new LinkedHashMap<>();
    for (WeightedCut term : terms) {
      if (term.weight() > 0) {
        weights.merge(source(term.cut()), term.weight(), Double::sum);
      }
    }
    return new Argument(weights, witnesses);
  }

  private Source source(Quadratic cut) {
    return Objects.requireNonNull(sources.get(cut.gradient));
  }

  private boolean isOutside(Subbox box) {
    for (int j = 0; j < box.center.length; j++) {
      if (box.upper[j] <= searched.lower(j) || box.lower[j] >= searched.upper(j)) {
        return true;
      }
    }
    return false;
  }

  /** Splits at a face of the searched box, if one cuts off more than rounding. */
  private @Nullable Split trim(Cell cell) {
    Subbox box = cell.box;
    for (int j = 0; j < box.center.length; j++) {
      for (double face : new double[] {searched.lower(j), searched.upper(j)}) {
        if (Math.min(face - box.lower[j], box.upper[j] - face) > 4 * Math.ulp(face)) {
          return split(cell, j, face);
        }
      }
    }
    return null;
  }

  /** Splits the widest axis at a number of few digits. */
  private Split split(Cell cell) {
    Subbox box = cell.box;
    int axis = -1;
    for (int j = 0; j < box.center.length; j++) {
      boolean hasRoom = box.lower[j] < box.center[j] && box.center[j] < box.upper[j];
      axis = hasRoom && (axis < 0 || box.width(j) > box.width(axis)) ? j : axis;
    }
    if (axis < 0) {
      throw unproven(box.center);
    }
    // Far outside the searched box, halving would take a step for each binary digit of a bound.
    double middle = searched.lower(axis) + searched.width(axis) / 2;
    double near = Math.max(box.lower[axis], Math.min(box.upper[axis], middle));
    double scale = Math.abs(near - middle) + searched.width(axis);
    double step = Math.min(box.width(axis) / 2, Math.sqrt(box.width(axis) * scale));
    double from = near == box.upper[axis] ? near - step : box.lower[axis] + step;
    double at = Vectors.rounded(from, Math.max(step / 10, Double.MIN_VALUE));
    boolean isInside = box.lower[axis] < at && at < box.upper[axis];
    return split(cell, axis, isInside ? at : box.center[axis]);
  }

  private static Split split(Cell cell, int axis, double at) {
    List<Cell> sides =
        cell.box.sides(axis, at).stream()
            .map(side -> new Cell(side, cell.inherited, cell.doubts))
            .toList();
    return new Split(axis, at, sides.get(0), sides.get(1));
  }

  private static IllegalStateException unproven(double[] x) {
    return new IllegalStateException(
        "the result's claim cannot be proved near "
            + Vectors.format(x)
            + ", so no certificate was written. If gapTolerance is as small as the values' rounding, raise it; otherwise this is a fault of Covertune, and the result is not to be trusted");
  }
}

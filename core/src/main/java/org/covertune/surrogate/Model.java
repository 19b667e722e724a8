package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.numerics.Region;
import org.covertune.problem.Curvature;
import org.jspecify.annotations.Nullable;

/**
 * What the evaluations say about a minimization: each function's evidence, the best value, and the
 * bounds. It solves after every evaluation, so its state depends on their order alone, never on
 * when it was looked at.
 */
public final class Model {
  /** About 350 MB. A count, not a share of the heap, so that results are the same everywhere. */
  private static final int VERTEX_LIMIT = 2_000_000;

  /** A verdict from an estimated or raised constant waits for this many cuts a variable. */
  private static final int CUTS_BEFORE_VERDICT = 10;

  private final Region region;
  private final Tolerances tolerances;
  private final int[] objectives;
  private final boolean retires;
  private final List<Evidence> functions = new ArrayList<>();
  private final Surrogate objective;
  private final List<Measurement> measurements = new ArrayList<>();
  private final List<Measurement> differentiated = new ArrayList<>();

  /** By trial. A tolerance may grow, but a verdict on a trial stays. */
  private final BitSet known = new BitSet();

  private final BitSet feasible = new BitSet();
  private Texture texture = Texture.SMOOTH;

  /** Minimizes the highest constraint minorant, until a feasible point is found. */
  private @Nullable Surrogate feasibility;

  private double best = Double.POSITIVE_INFINITY;

  /** The best among those that meet the constraints without the tolerance. */
  private double bestExactlyFeasible = Double.POSITIVE_INFINITY;

  private double lastFiniteBound = Double.NEGATIVE_INFINITY;

  /**
   * The objective's curvature comes first, then each constraint's.
   *
   * @param objectives how many a measurement has. All that is said here is of the first
   * @param mayRetireCuts whether old cuts may leave the bound in many variables, where they do
   *     little but slow each step down. A search that queries the bound's minimizer needs them all
   */
  public Model(
      Region region,
      List<Curvature> curvatures,
      int objectives,
      boolean keepConstants,
      boolean mayRetireCuts,
      Tolerances tolerances) {
    this.region = region;
    this.tolerances = tolerances;
    this.objectives =
        IntStream.range(0, objectives).map(k -> k == 0 ? 0 : curvatures.size() + k - 1).toArray();
    retires = mayRetireCuts && region.dimension() > Surrogate.LARGEST_EXACT_DIMENSION;
    for (Curvature curvature : curvatures) {
      // On a single point every curvature is true.
      functions.add(
          new Evidence(
              functions.size(),
              region.box(),
              region.dimension() == 0 ? Curvature.lipschitz(0) : curvature,
              keepConstants,
              retires));
    }
    List<Cuts> walls = List.of(new CutList(region.outerWalls()));
    List<Cuts> limits = new ArrayList<>(walls);
    limits.addAll(constraints());
    objective = new Surrogate(region, functions.subList(0, 1), limits, VERTEX_LIMIT);
    feasibility =
        constraints().isEmpty()
            ? null
            : new Surrogate(region, constraints(), walls, VERTEX_LIMIT / 4);
  }

  public Region region() {
    return region;
  }

  /** Where a measurement's values hold the objectives. */
  public int[] objectives() {
    return objectives.clone();
  }

  /** Those of a measurement's values. */
  public double[] objectivesOf(double[] values) {
    return Arrays.stream(objectives).mapToDouble(k -> values[k]).toArray();
  }

  public boolean hasFront() {
    return objectives.length > 1;
  }

  /** How many values a measurement has. */
  public int valueCount() {
    return functions.size() + objectives.length - 1;
  }

  /** Whether a measurement's value of this index is a constraint's. */
  public boolean isConstraint(int function) {
    return function > 0 && function < functions.size();
  }

  public double constraintTolerance() {
    return tolerances.constraint();
  }

  /** That of one function, which is at most the common one. */
  public double constraintTolerance(int function) {
    return tolerances.of(function);
  }

  /** The highest constraint, whatever its units. */
  public double shortfall(Measurement measurement) {
    return tolerances.shortfall(measurement);
  }

  /** Feasible beats infeasible; then the lower objective wins, or the lower shortfall. */
  public boolean beats(Measurement one, Measurement other) {
    return isFeasible(other)
        ? isFeasible(one) && one.values[0] < other.values[0]
        : isFeasible(one) || shortfall(one) < shortfall(other);
  }

  public boolean isNoisy() {
    return texture == Texture.NOISY;
  }

  public Texture texture() {
    return texture;
  }

  public boolean isSmooth() {
    return texture == Texture.SMOOTH;
  }

  /** Notes that the functions are rougher than was thought, which withdraws every bound. */
  public void notice(Texture rougher) {
    texture = Collections.max(List.of(texture, rougher));
  }

  /** One for each trial that has values, in the order told. */
  public List<Measurement> measurements() {
    return measurements;
  }

  /** One for each gradient that finite differences gave. */
  public List<Measurement> differentiated() {
    return differentiated;
  }

  public double gapTolerance() {
    return tolerances.gap();
  }

  /** The objective, then the constraints. */
  public List<Evidence> functions() {
    return functions;
  }

  public List<Evidence> constraints() {
    return functions.subList(1, functions.size());
  }

  /** The subproblem whose minimum is the bound. */
  public Surrogate objective() {
    return objective;
  }

  /** The subproblem of finding a feasible point; null once there is one. */
  public @Nullable Surrogate feasibility() {
    return feasibility;
  }

  /** The least objective among feasible evaluations; infinite if there is none. */
  public double best() {
    return best;
  }

  /** The measurement's trial must have been added. */
  public boolean isFeasible(Measurement measurement) {
    return feasible.get(measurement.trial);
  }

  public void add(Measurement measurement) {
    tolerances.add(measurement);
    if (!known.get(measurement.trial)) {
      known.set(measurement.trial);
      feasible.set(measurement.trial, tolerances.admit(measurement));
      measurements.add(measurement);
    }
    if (measurement.probes.length > 0) {
      differentiated.add(measurement);
    }
    if (isFeasible(measurement)) {
      best = Math.min(best, measurement.values[0]);
      feasibility = null;
      if (measurement.violation() <= 0) {
        bestExactlyFeasible = Math.min(bestExactlyFeasible, measurement.values[0]);
      }
    }
    if (!isSmooth()) {
      return;
    }
    for (Evidence function : functions) {
      function.add(measurement);
    }
    // Rounded up, so that a bound that is enough closes the gap.
    double enough = Math.nextUp(best - gapTolerance() + 2 * rounding(best - gapTolerance()));
    double reference = best < Double.POSITIVE_INFINITY ? enough : measurement.values[0];
    objective.update(new Cutoff(enough, reference, gapTolerance()), retires);
    if (feasibility != null) {
      feasibility.update(new Cutoff(Double.MIN_VALUE, 0, constraintTolerance()), retires);
    }
    if (objective.bound() < Double.POSITIVE_INFINITY) {
      lastFiniteBound = objective.bound();
    }
  }

  /** Forgets a trial's values, for which a finite-difference gradient now stands. */
  public void forgetValues(int trial) {
    functions.forEach(function -> function.forgetValue(trial));
  }

  /**
   * No feasible point has a lower objective. Positive infinity says that there is none. The solvers
   * take the values as exact, so this allows for their rounding, and for any more that a feasible
   * value shows.
   */
  public double bound() {
    double least = Math.min(solvedBound(), bestExactlyFeasible);
    return least - rounding(least);
  }

  private static double rounding(double value) {
    return Double.isFinite(value) ? Reading.ROUNDING * Math.abs(value) : 0;
  }

  private double solvedBound() {
    if (!isSmooth()) {
      return Double.NEGATIVE_INFINITY;
    } else if (feasibility != null) {
      return feasibility.bound() > 0 ? Double.POSITIVE_INFINITY : objective.bound();
    }
    // The best point may be feasible only within the tolerance, with no exactly feasible one left.
    return objective.bound() < Double.POSITIVE_INFINITY
        ? objective.bound()
        : Math.max(best, lastFiniteBound);
  }

  /** No point has every constraint below minus this. Infinite if unknown or not needed. */
  public double gamma() {
    if (feasibility == null || !isSmooth()) {
      return Double.POSITIVE_INFINITY;
    }
    return bound() == Double.POSITIVE_INFINITY ? 0 : Math.max(0, -feasibility.bound());
  }

  /** Whether the gap is within the tolerance, or no point is left. */
  public boolean isClosed() {
    return bound() == Double.POSITIVE_INFINITY || best - bound() <= gapTolerance();
  }

  /**
   * Whether the constants that were estimated or raised rest on enough evaluations to stop on. Two
   * points fit a low curvature by chance, and a plateau says nothing about what lies beyond it.
   */
  public boolean isSettled() {
    List<Evidence> deciding = feasibility == null ? functions.subList(0, 1) : constraints();
    return deciding.stream().anyMatch(function -> function.stated().hasLower() || function.varies())
        && functions.stream().allMatch(this::hasEnoughCuts);
  }

  private boolean hasEnoughCuts(Evidence function) {
    // A constant that was only a little too small still says more than a few points could.
    boolean nearlyRight = function.inForce().lower() >= 2 * Math.min(0, function.stated().lower());
    return (function.stated().hasLower() && (function.conflict() == null || nearlyRight))
        || function.size() >= CUTS_BEFORE_VERDICT * (region.dimension() + 1);
  }
}

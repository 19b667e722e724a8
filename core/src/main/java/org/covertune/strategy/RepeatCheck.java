package org.covertune.strategy;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.covertune.numerics.Vectors;
import org.covertune.surrogate.Evidence;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Texture;
import org.jspecify.annotations.Nullable;

/**
 * Notices noise where no finite difference can, by asking for a point again. With gradients, that
 * is a point whose value does not fit its neighbour's. Where the functions move in steps, it is a
 * best point that has stood for a while, as a lucky draw does.
 */
final class RepeatCheck {
  /** The trials that a best point must stand for the first check. Each check doubles them. */
  private static final int FIRST_PATIENCE = 4;

  private static final int MOST_MISFITS = 2;

  /** As a share of the box. Over a longer step, an exact function may well bend both ways. */
  private static final double LONGEST = 0.05;

  /** A difference below these shares of the value, and of the largest seen, is the arithmetic's. */
  private static final double JITTER = 1e-5;

  private static final double LEAST_JITTER = 1e-9;

  private final Model model;
  private final Occupancy occupancy;
  private final boolean waitsForAll;
  private @Nullable Measurement latest;
  private @Nullable Measurement best;
  private @Nullable Measurement misfit;
  private @Nullable Query pending;
  private boolean isBestChecked;
  private double largest;
  private int stood;
  private int checks;

  /** If the budget has room for every point, it waits for those, so that none loses its trial. */
  RepeatCheck(Model model, Occupancy occupancy, boolean waitsForAll) {
    this.model = model;
    this.occupancy = occupancy;
    this.waitsForAll = waitsForAll;
  }

  /** Null unless a check is due. */
  @Nullable Query ask(boolean isAllEvaluated) {
    boolean hasStood = isAllEvaluated || (!waitsForAll && stood >> checks >= FIRST_PATIENCE);
    Measurement suspect = isInDoubt() ? misfit : hasStood && isBestUnchecked() ? best : null;
    if (pending != null || suspect == null || !occupancy.isClear(suspect.x)) {
      return null;
    }
    pending = new Query(suspect.x, false);
    return pending;
  }

  /** Hears of every query, and says whether it was its own. */
  boolean tell(Query query, @Nullable Measurement result) {
    boolean isOwn = query.equals(pending);
    if (result != null && model.isSmooth() && result.hasGradients() && result.steps.length == 0) {
      largest = Math.max(largest, Math.abs(result.values[0]));
      if (isOwn && differs(misfit, result)) {
        model.notice(Texture.NOISY);
      } else if (misfit == null
          && checks < MOST_MISFITS
          && (differs(latest, result) || differs(best, result))) {
        misfit = result;
      }
      latest = result;
    }
    if (isOwn) {
      pending = null;
      misfit = null;
      checks++;
    }
    if (best != null && Arrays.equals(best.x, query.x)) {
      isBestChecked = true;
    } else if (result != null && (best == null || model.beats(result, best))) {
      best = result;
      isBestChecked = false;
      stood = 0;
    } else {
      stood++;
    }
    return isOwn;
  }

  /** Whether a value has not fitted, and its repeat has yet to tell. */
  boolean isInDoubt() {
    return misfit != null && model.isSmooth() && !occupancy.hasFailed(misfit.x);
  }

  boolean isBestUnchecked() {
    return model.texture() == Texture.STEPPED
        && best != null
        && !isBestChecked
        && !occupancy.hasFailed(best.x);
  }

  private boolean differs(@Nullable Measurement earlier, Measurement result) {
    return earlier != null
        && earlier.hasGradients()
        && Vectors.norm(model.region().box().unitStep(earlier.x, result.x)) <= LONGEST
        && !IntStream.range(0, result.values.length).allMatch(k -> fits(earlier, result, k));
  }

  /** If the slope changes one way along a step, the mean of its two ends nearly gives the rise. */
  private boolean fits(Measurement from, Measurement to, int function) {
    Evidence evidence = model.functions().get(function);
    if (evidence.stated().hasLower() && evidence.conflict() == null) {
      return true;
    }
    double[] step = Vectors.plus(to.x, -1, from.x);
    double first = Vectors.dot(from.gradient(function), step);
    double second = Vectors.dot(to.gradient(function), step);
    double miss = to.values[function] - from.values[function] - (first + second) / 2;
    double bend =
        Vectors.distance(from.gradient(function), to.gradient(function)) * Vectors.norm(step);
    double tolerance =
        function == 0
            ? Math.max(model.gapTolerance(), LEAST_JITTER * largest)
            : model.constraintTolerance(function);
    return Math.abs(miss) <= bend + tolerance + JITTER * Math.abs(to.values[function]);
  }
}

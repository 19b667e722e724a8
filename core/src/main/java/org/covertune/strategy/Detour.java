package org.covertune.strategy;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Vectors;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Surrogate;

/**
 * A subproblem steered away from failed points. A failure gives no cut, so the true minimizer would
 * stay on it for ever. Here each failure counts as a bad value, in a copy that certifies nothing.
 */
final class Detour {
  private final Surrogate truth;
  private final List<Quadratic> guesses = new ArrayList<>();
  private final Surrogate steered;

  Detour(Surrogate truth) {
    this.truth = truth;
    steered = truth.steeredBy(guesses);
  }

  boolean isFor(Surrogate surrogate) {
    return truth.equals(surrogate);
  }

  /** The steered subproblem, where a failure is no better than {@code target}. */
  Surrogate around(Occupancy occupancy, double target, double lipschitz) {
    for (double[] failed : occupancy.failed().subList(guesses.size(), occupancy.failed().size())) {
      Measurement nearest = Objects.requireNonNull(occupancy.nearest(failed));
      // Rules out half the way to the nearest success, which bisects toward the edge of the
      // trouble.
      double rise = lipschitz * Vectors.squaredDistance(failed, nearest.x) / 8;
      guesses.add(
          Quadratic.around(failed, Math.max(target, truth.level(nearest.x)) + rise, -lipschitz));
    }
    steered.updateLike(truth);
    return steered;
  }
}

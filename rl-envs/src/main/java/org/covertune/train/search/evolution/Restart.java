package org.covertune.train.search.evolution;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.search.Margin;
import org.covertune.train.search.SearchTask;
import org.jspecify.annotations.Nullable;

/**
 * One independent run of the evolution strategy, and all that it has learned. Restarts alternate
 * between two regimes, an idea from Hansen, "Benchmarking a BI-Population CMA-ES on the BBOB-2009
 * Function Testbed", GECCO 2009. Here they differ in the size of the policy's weights.
 */
final class Restart {
  /** A first step is at most this times the root of the scale: large weights need finer steps. */
  private static final double FIRST_STEP = 0.24;

  final Regime regime;
  final Coordinates coordinates;
  final List<Limit> limits;
  final List<Margin> margins;
  final Penalties penalties;
  private @Nullable Distribution distribution;

  private Restart(SearchTask task, Regime regime, double[] origin) {
    this.regime = regime;
    limits = task.limits();
    margins = limits.stream().map(Margin::new).toList();
    coordinates = new Coordinates(task.lower(), task.upper(), origin, regime.warp());
    penalties = new Penalties(margins);
  }

  /** Every second restart has large weights; the others stay near the start, if there is one. */
  static Restart of(SearchTask task, int index) {
    double[] lower = task.lower();
    double[] upper = task.upper();
    double[] middle = new double[lower.length];
    Arrays.setAll(middle, i -> lower[i] + (upper[i] - lower[i]) / 2);
    if (index % 2 == 1) {
      return new Restart(task, Regime.large(), middle);
    }
    Optional<double[]> start =
        task.earlier().map(Recommendation::parameters).or(task.settings()::start);
    return start.isPresent()
        ? new Restart(task, Regime.warmStart(lower.length), start.get())
        : new Restart(task, Regime.anyScale(lower.length), middle);
  }

  Individual origin() {
    return new Individual(this, new double[coordinates.dimension()]);
  }

  /** Returns the distribution, which begins at this point if there is none yet. */
  Distribution distribution(double[] point) {
    if (distribution == null) {
      // The scale that won the screening is the best hint at the size of a useful step.
      double scale = Math.max(regime.leastScale(), Math.sqrt(Spread.meanSquare(point)));
      distribution = new Distribution(point, Math.min(scale, FIRST_STEP * Math.sqrt(scale)));
    }
    return distribution;
  }
}

package org.covertune.strategy;

import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/** One search for a local minimum, a step at a time. */
interface LocalSearch {
  /** The first step's length in the unit cube, for each root of the number of variables. */
  double FIRST_RADIUS = 0.1;

  /** A shorter step would repeat its point. */
  double LEAST_STEP = 1e-11;

  /** Counted in steps that have gradients. */
  int MOST_STEPS_WITHOUT_PROGRESS = 8;

  /** A search is hopeless if this many times its predicted gain would not reach the best value. */
  double OPTIMISM = 20;

  /** Whether the results of its steps must have gradients. */
  boolean needsGradients();

  /** The next point, or null if the search is over. */
  double @Nullable [] propose();

  /** Takes the result at the proposed point. */
  void accept(Measurement result);

  /** Takes the news that the proposed point has no result. */
  void retreat();

  /** A further point whose values would help, while the proposed one is pending; or null. */
  default double @Nullable [] companion() {
    return null;
  }

  /** Takes the result at a companion. */
  default void learn(Measurement result) {}

  /** The best point that it has reached. */
  Measurement end();

  /** Whether it ended where no step promises a gain, and not by giving up. */
  boolean hasConverged();

  /**
   * Gains below this are not worth an evaluation. The last digits cost few, as steps converge fast.
   *
   * @param firstSlope across the box, at the start. It stands in for a gap tolerance if there is
   *     none
   */
  static double precision(Model model, double firstSlope, double value) {
    double wanted =
        model.gapTolerance() > 0 ? 1e-8 * Math.min(1, model.gapTolerance()) : 1e-14 * firstSlope;
    return Math.max(wanted, 1e-14 * Math.abs(value));
  }
}

package org.covertune.train.auto;

import org.jspecify.annotations.Nullable;

/** One independent attempt: a screened policy, and the distribution that evolves from it. */
final class Lineage {
  final Style style;
  final Coordinates coordinates;
  final int constraints;
  final Penalties penalties;
  private @Nullable Distribution distribution;

  Lineage(Style style, double[] lower, double[] upper, double[] origin, int constraints) {
    this.style = style;
    this.constraints = constraints;
    coordinates = new Coordinates(lower, upper, origin, style.warp());
    penalties = new Penalties(constraints);
  }

  Candidate origin() {
    return new Candidate(this, new double[coordinates.dimension()]);
  }

  /** Returns the distribution, which begins at this point if there is none yet. */
  Distribution distribution(double[] point) {
    if (distribution == null) {
      // The scale that won the screening is the best hint at the size of a useful step.
      double scale = Math.max(style.leastScale(), Math.sqrt(Numbers.meanSquare(point)));
      distribution = new Distribution(point, Math.min(scale, 0.24 * Math.sqrt(scale)));
    }
    return distribution;
  }
}

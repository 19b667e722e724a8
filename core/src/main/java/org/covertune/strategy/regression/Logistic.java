package org.covertune.strategy.regression;

/**
 * The logistic distribution that is nearest to the standard normal. Its logarithms stay exact far
 * into the tails, where a search must still tell candidates apart.
 */
final class Logistic {
  static final double SCALE = 1.702;

  private Logistic() {}

  /** The logarithm of the chance that a draw is below {@code z}. */
  static double logChance(double z) {
    return -softplus(-SCALE * z);
  }

  /** The logarithm of how far a draw is below {@code z} on average, where above counts as 0. */
  static double logGain(double z) {
    return (z < -20 ? SCALE * z : StrictMath.log(softplus(SCALE * z))) - StrictMath.log(SCALE);
  }

  private static double softplus(double z) {
    return Math.max(0, z) + StrictMath.log1p(StrictMath.exp(-Math.abs(z)));
  }
}

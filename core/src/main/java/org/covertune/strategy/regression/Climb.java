package org.covertune.strategy.regression;

/**
 * Climbs a posterior by the signs of its slopes, which needs no line search. Each parameter has a
 * normal prior, at whose center it starts.
 */
final class Climb {
  final double[] parameters;
  private final double[] prior;
  private final double[] doubts;
  private final double[] steps;
  private final double[] signs;

  /** The doubts are the priors' deviations, and the steps the first ones' sizes. */
  Climb(double[] prior, double[] doubts, double[] steps) {
    this.prior = prior;
    this.doubts = doubts;
    this.steps = steps.clone();
    parameters = prior.clone();
    signs = new double[prior.length];
  }

  /** Takes one step, given the slopes of the likelihood's logarithm. */
  void step(double[] slopes) {
    for (int i = 0; i < parameters.length; i++) {
      double sign = Math.signum(slopes[i] - (parameters[i] - prior[i]) / (doubts[i] * doubts[i]));
      steps[i] *= sign == -signs[i] ? 0.5 : 1.1;
      parameters[i] += Double.isNaN(sign) ? 0 : sign * steps[i];
      signs[i] = sign;
    }
  }
}

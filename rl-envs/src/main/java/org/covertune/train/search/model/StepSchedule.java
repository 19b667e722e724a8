package org.covertune.train.search.model;

/**
 * How a {@link PolicyOptimizer} steps. Small steps find the finest policy, but few episodes then
 * meet a cliff in the return, so the search may walk over it unless those few count for more.
 */
enum StepSchedule {
  /** From the best of random policies. */
  FRESH(0.08, 0.007, 1.3, 2, 1),
  WARM(0.03, 0.007, 1.3, 2, 1),
  FINE(0.012, 0.004, 0.7, 4, 0.2);

  /** The first and the last step, as shares of the actions' reach. */
  private final double first;

  private final double last;

  /** A parameter that changes no action moves by this times the root of the step. */
  private final double idle;

  /** In deviations. Scores count up to this, so that extreme ones do not throw the mean about. */
  final double greatestScore;

  /** The share of its rate with which the mean moves at the end. */
  private final double lastRate;

  StepSchedule(double first, double last, double idle, double greatestScore, double lastRate) {
    this.first = first;
    this.last = last;
    this.idle = idle;
    this.greatestScore = greatestScore;
    this.lastRate = lastRate;
  }

  double step(double progress) {
    return first * StrictMath.pow(last / first, progress);
  }

  /** As a share of a parameter's reach. */
  double idleStep(double progress) {
    return idle * Math.sqrt(step(progress));
  }

  double rate(double progress) {
    return 1 + (lastRate - 1) * progress;
  }
}

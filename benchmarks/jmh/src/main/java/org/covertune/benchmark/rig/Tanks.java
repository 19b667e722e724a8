package org.covertune.benchmark.rig;

import java.util.Arrays;

/**
 * Four coupled tanks with two pumps, as deviations from their working point. It shows two errors of
 * level and their integrals.
 */
final class Tanks extends Plant {
  private final double split;
  private final double[] levels = new double[4];
  private final double[] marks = new double[2];
  private final double[] integrals = new double[2];
  private final double[] before = new double[2];

  Tanks(double split) {
    super(within(10, 10, 50, 50), within(3, 3), 100);
    this.split = split;
  }

  @Override
  void start() {
    Arrays.fill(levels, 0);
    Arrays.fill(integrals, 0);
    Arrays.fill(before, 0);
    Arrays.setAll(marks, i -> random.nextDouble(-2, 2));
  }

  @Override
  double advance(double[] action) {
    double travel = 0;
    for (int i = 0; i < 2; i++) {
      levels[i] += 4 * (-levels[i] / 70 + levels[i + 2] / 25 + 0.11 * split * before[i]);
      levels[i + 2] += 4 * (-levels[i + 2] / 25 + 0.11 * (1 - split) * before[1 - i]);
      travel += Math.abs(action[i] - before[i]);
    }
    System.arraycopy(action, 0, before, 0, 2);
    signals.put("travel", travel);
    return -Math.abs(marks[0] - levels[0]) - Math.abs(marks[1] - levels[1]);
  }

  @Override
  double[] observe() {
    double[] seen = new double[4];
    for (int i = 0; i < 2; i++) {
      seen[i] = clip(marks[i] - levels[i] + 0.03 * random.nextGaussian(), 10);
      integrals[i] = clip(integrals[i] + 0.1 * seen[i], 50);
      seen[i + 2] = integrals[i];
    }
    return seen;
  }
}

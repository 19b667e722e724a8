package org.covertune.benchmark.rig;

/**
 * A ball that hangs under a magnet with a slow coil, and drops without its controller. It shows the
 * gap's error in millimetres, its rate and its integral.
 */
final class Magnet extends Plant {
  private final double weight;
  private double load;
  private double gap;
  private double speed;
  private double current;
  private double error;
  private double integral;

  Magnet(double weight) {
    super(within(10, 500, 2), within(1), 250);
    this.weight = weight;
  }

  @Override
  void start() {
    load = weight * random.nextDouble(0.9, 1.1);
    gap = 15 + random.nextDouble(-1.5, 1.5);
    speed = integral = 0;
    current = 1;
  }

  @Override
  double advance(double[] action) {
    for (int half = 0; half < 2; half++) {
      current += 0.3 * (1 + action[0] - current);
      speed += 0.001 * 9_810 * (1 - Math.pow(15 * current / gap, 2) / load);
      gap += 0.001 * speed;
    }
    signals.put("heat", action[0] * action[0]);
    return Math.abs(gap - 15) > 10 ? crash(10) : -Math.abs(gap - 15);
  }

  @Override
  double[] observe() {
    double now = gap - 15 + 0.02 * random.nextGaussian();
    double rate = time == 0 ? 0 : (now - error) / 0.002;
    error = now;
    integral = clip(integral + 0.002 * now, 2);
    return new double[] {now, clip(rate, 500), integral};
  }
}

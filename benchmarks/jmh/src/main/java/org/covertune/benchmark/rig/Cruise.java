package org.covertune.benchmark.rig;

/**
 * A car with a lagging engine that takes up a set speed on a hill. It shows the speed's error and
 * its integral.
 */
final class Cruise extends Plant {
  private final double mass;
  private double error;
  private double integral;
  private double slope;
  private double torque;
  private double late;

  Cruise(double mass) {
    super(within(20, 100), within(1), 120);
    this.mass = mass;
  }

  @Override
  void start() {
    error = random.nextDouble(2, 5);
    slope = random.nextDouble(-0.02, 0.05);
    integral = torque = late = 0;
  }

  @Override
  double advance(double[] action) {
    torque += 0.3 * (late - torque);
    late = action[0];
    error -= 0.25 * (2.5 * torque / mass + 0.02 * error - (time > 60 ? 9.8 * slope : 0));
    integral = clip(integral + 0.25 * error, 100);
    signals.put("over", -error);
    return -Math.abs(error);
  }

  @Override
  double[] observe() {
    return new double[] {error + 0.03 * random.nextGaussian(), integral};
  }
}

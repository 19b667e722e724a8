package org.covertune.benchmark.rig;

/**
 * A DC servo with friction, backlash and one step of delay. It shows its error, that error's rate
 * and its integral.
 */
final class Servo extends Plant {
  private static final double TICK = 2 * Math.PI / 2048;
  private final double inertia;
  private final double friction;
  private final double gain;
  private double mark;
  private double bias;
  private double shaft;
  private double speed;
  private double load;
  private double integral;
  private double error;
  private double next;

  Servo(double inertia, double friction, double gain) {
    super(within(4, 20, 4), within(12), 100);
    this.inertia = inertia;
    this.friction = friction;
    this.gain = gain;
  }

  @Override
  void start() {
    mark = (random.nextBoolean() ? 1 : -1) * random.nextDouble(0.5, 1.5);
    bias = random.nextDouble(-0.5, 0.5);
    shaft = speed = load = integral = next = 0;
  }

  @Override
  double advance(double[] action) {
    double volts = next;
    next = action[0];
    double joules = 0;
    for (int half = 0; half < 2; half++) {
      double current = (volts - 0.5 * speed) / 2;
      joules += 0.01 * Math.max(0, volts * current);
      double drag = 4 * friction * Math.tanh(speed / 0.1) + 0.5 * speed;
      speed += 0.01 * (16 * gain * current - drag + 4 * bias) / inertia;
      shaft += 0.01 * speed;
      load = shaft + clip(load - shaft, 0.01);
    }
    signals.put("joules", joules);
    return -Math.abs(mark - load);
  }

  @Override
  double[] observe() {
    double now = mark - Math.rint(load / TICK) * TICK;
    double rate = time == 0 ? 0 : (now - error) / 0.02;
    error = now;
    integral += 0.02 * now;
    return new double[] {clip(now, 4), clip(rate, 20), clip(integral, 4)};
  }
}

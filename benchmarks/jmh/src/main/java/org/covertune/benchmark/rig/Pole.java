package org.covertune.benchmark.rig;

/** A pole on a cart, which falls without its controller. The force comes one step late. */
final class Pole extends Plant {
  private final double mass;
  private double position;
  private double speed;
  private double angle;
  private double spin;
  private double next;

  Pole(double mass) {
    super(within(3, 10, 0.6, 10), within(20), 200);
    this.mass = mass;
  }

  @Override
  void start() {
    position = random.nextDouble(-1, 1);
    angle = random.nextDouble(-0.08, 0.08);
    speed = spin = next = 0;
  }

  @Override
  double advance(double[] action) {
    double force = next + 0.3 * random.nextGaussian();
    next = action[0];
    double push = (force + 0.05 * spin * spin * Math.sin(angle)) / (mass + 0.1);
    double cos = Math.cos(angle);
    double turn =
        (9.8 * Math.sin(angle) - cos * push) / (0.5 * (4 / 3.0 - 0.1 * cos * cos / (mass + 0.1)));
    speed += 0.02 * (push - 0.05 * turn * cos / (mass + 0.1));
    spin += 0.02 * turn;
    position += 0.02 * speed;
    angle += 0.02 * spin;
    signals.put("heat", 0.02 * next * next);
    return Math.abs(angle) > 0.6 || Math.abs(position) > 3
        ? crash(3)
        : -Math.abs(position) - Math.abs(angle);
  }

  @Override
  double[] observe() {
    return new double[] {
      position, speed, angle + 0.002 * random.nextGaussian(), spin + 0.02 * random.nextGaussian()
    };
  }
}

package org.covertune.benchmark.rig;

/**
 * A trolley that carries a swinging load to a mark. It shows the distance, its speed, the swing and
 * that swing's rate.
 */
final class Crane extends Plant {
  private final double rope;
  private double distance;
  private double speed;
  private double swing;
  private double spin;
  private double drive;

  Crane(double rope) {
    super(within(10, 5, 1, 3), within(2), 150);
    this.rope = rope;
  }

  @Override
  void start() {
    distance = random.nextDouble(3, 6);
    swing = random.nextDouble(-0.02, 0.02);
    speed = spin = drive = 0;
  }

  @Override
  double advance(double[] action) {
    drive += 0.4 * (action[0] - drive);
    speed += 0.1 * drive;
    distance -= 0.1 * speed;
    spin -= 0.1 * (9.8 * Math.sin(swing) + drive * Math.cos(swing)) / rope;
    swing += 0.1 * spin;
    signals.put("swing", Math.abs(swing));
    return -Math.abs(distance - rope * Math.sin(swing));
  }

  @Override
  double[] observe() {
    return new double[] {distance, speed, swing, spin};
  }
}

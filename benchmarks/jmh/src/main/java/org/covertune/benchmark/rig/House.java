package org.covertune.benchmark.rig;

import org.covertune.env.Box;

/**
 * A day with a heat pump, heavy walls and a slow thermometer. It shows how far the room is below 21
 * degrees, the sum of that, and how cold it is outside.
 */
final class House extends Plant {
  private final double leak;
  private double weather;
  private double air;
  private double wall;
  private double sensor;
  private double integral;

  House(double leak) {
    super(within(15, 100, 30), Box.of(0, 1), 96);
    this.leak = leak;
  }

  @Override
  void start() {
    weather = random.nextDouble(0, 6);
    sensor = air = random.nextDouble(19.5, 21.5);
    wall = random.nextDouble(19.5, 21);
    integral = 0;
  }

  private double outside() {
    return weather - 4 * Math.cos(2 * Math.PI * (time / 4.0 - 3) / 24);
  }

  @Override
  double advance(double[] action) {
    double kw = 3 * action[0];
    double flow = kw * (3 + 0.08 * outside()) - leak * (air - outside()) - (air - wall);
    wall += (air - wall) / 40;
    air += flow / 8;
    sensor += 0.39 * (air - sensor);
    signals.put("kwh", kw / 4);
    return -0.25 * ((air - 21) * (air - 21) + 0.25 * kw);
  }

  @Override
  double[] observe() {
    double error = clip(21 - sensor + 0.05 * random.nextGaussian(), 15);
    integral = clip(integral + error / 4, 100);
    return new double[] {error, integral, 21 - outside()};
  }
}

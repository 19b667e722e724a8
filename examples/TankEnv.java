package com.example;

import java.util.Map;
import java.util.SplittableRandom;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvArgs;
import org.covertune.env.Space;
import org.covertune.env.Step;

/** A leaking tank that a pump must keep half full. */
public final class TankEnv implements Env {
  private final double leak;
  private double level;
  private int steps;

  public TankEnv(EnvArgs args) {
    leak = args.number("leak", 0.05);
  }

  @Override
  public Space observationSpace() {
    return Box.of(0, 1);
  }

  @Override
  public Space actionSpace() {
    return Box.of(0, 1);
  }

  @Override
  public double[] reset(long seed) {
    level = new SplittableRandom(seed).nextDouble(0.1, 0.9);
    steps = 0;
    return new double[] {level};
  }

  @Override
  public Step step(double[] action) {
    double pumped = 0.1 * action[0];
    level = Math.max(0, Math.min(1, level + pumped - leak * Math.sqrt(level)));
    double reward = -Math.abs(level - 0.5);
    return new Step(new double[] {level}, reward, false, ++steps == 100, Map.of("water", pumped));
  }
}

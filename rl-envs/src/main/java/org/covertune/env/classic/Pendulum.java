package org.covertune.env.classic;

import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvArgs;
import org.covertune.env.EnvProvider;
import org.covertune.env.PortableMath;
import org.covertune.env.Step;

/**
 * {@code pendulum}, Gymnasium's {@code Pendulum-v1}: swing a rod up and hold it there.
 *
 * <table>
 *   <caption>The task</caption>
 *   <tr><th>Observation<td>cosine and sine of the angle from upright, angular speed in [-8, 8]
 *   <tr><th>Action<td>torque in [-2, 2]
 *   <tr><th>Reward<td>-(angle^2 + 0.1 speed^2 + 0.001 torque^2) a step
 *   <tr><th>End<td>200 steps
 * </table>
 */
public final class Pendulum extends ClassicEnv {
  private static final double SECONDS_A_STEP = 0.05;
  private static final double TURN = 2 * Math.PI;

  private final double gravity;
  private double angle;
  private double speed;

  private Pendulum(EnvArgs args) {
    super(symmetric(1, 1, 8), Box.of(-2, 2), args.maxEpisodeSteps(200));
    gravity = args.number("g", 10);
  }

  @Override
  double[] start(NumpyRandom random) {
    angle = random.uniform(-Math.PI, Math.PI);
    speed = random.uniform(-1, 1);
    return observe();
  }

  @Override
  public Step step(double[] action) {
    boolean truncated = tick();
    // Terms of the torque alone are float32 in Gymnasium.
    float torque = (float) clip(amount(action), -2, 2);
    float torqueCost = 0.001f * (torque * torque);
    float drive = 3 * torque;
    double tilt = angle - TURN * Math.rint(angle / TURN);
    double cost = tilt * tilt + 0.1 * (speed * speed) + torqueCost;
    speed = clip(speed + (1.5 * gravity * PortableMath.sin(angle) + drive) * SECONDS_A_STEP, -8, 8);
    angle += speed * SECONDS_A_STEP;
    return new Step(observe(), -cost, false, truncated);
  }

  private double[] observe() {
    return new double[] {
      (float) PortableMath.cos(angle), (float) PortableMath.sin(angle), (float) speed
    };
  }

  /** Registers the name. */
  public static final class Provider implements EnvProvider {
    @Override
    public String name() {
      return "pendulum";
    }

    @Override
    public Env create(EnvArgs args) {
      return new Pendulum(args);
    }
  }
}

package org.covertune.env.classic;

import org.covertune.env.Discrete;
import org.covertune.env.Env;
import org.covertune.env.EnvArgs;
import org.covertune.env.EnvProvider;
import org.covertune.env.PortableMath;
import org.covertune.env.Step;

/**
 * {@code cart-pole}, Gymnasium's {@code CartPole-v1}: balance a pole by pushing its cart.
 *
 * <table>
 *   <caption>The task</caption>
 *   <tr><th>Observation<td>the cart's position and velocity, the pole's angle and angular speed
 *   <tr><th>Action<td>0 pushes left, 1 pushes right
 *   <tr><th>Reward<td>1 a step; with {@code sutton_barto_reward}, only -1 at a fall
 *   <tr><th>End<td>the cart past 2.4 or the pole past 12 degrees, or 500 steps
 * </table>
 */
public final class CartPole extends ClassicEnv {
  private static final double SECONDS_A_STEP = 0.02;
  private static final double POLE_MASS = 0.1;
  private static final double TOTAL_MASS = 1.1;
  private static final double HALF_LENGTH = 0.5;
  private static final double POLE_MOMENT = POLE_MASS * HALF_LENGTH;
  private static final double MAX_POSITION = 2.4;
  private static final double MAX_ANGLE = 24 * Math.PI / 360;

  private final boolean rewardsOnlyFalls;
  private double position;
  private double velocity;
  private double angle;
  private double speed;

  private CartPole(EnvArgs args) {
    super(
        symmetric(
            (float) (2 * MAX_POSITION),
            Double.POSITIVE_INFINITY,
            (float) (2 * MAX_ANGLE),
            Double.POSITIVE_INFINITY),
        Discrete.of(2),
        args.maxEpisodeSteps(500));
    rewardsOnlyFalls = args.flag("sutton_barto_reward", false);
  }

  @Override
  double[] start(NumpyRandom random) {
    position = random.uniform(-0.05, 0.05);
    velocity = random.uniform(-0.05, 0.05);
    angle = random.uniform(-0.05, 0.05);
    speed = random.uniform(-0.05, 0.05);
    return observe();
  }

  @Override
  public Step step(double[] action) {
    boolean truncated = tick();
    double force = choice(action) == 1 ? 10 : -10;
    double cos = PortableMath.cos(angle);
    double sin = PortableMath.sin(angle);
    double thrust = (force + POLE_MOMENT * (speed * speed) * sin) / TOTAL_MASS;
    double effectiveLength = HALF_LENGTH * (4.0 / 3 - POLE_MASS * (cos * cos) / TOTAL_MASS);
    double angularAcceleration = (9.8 * sin - cos * thrust) / effectiveLength;
    position += SECONDS_A_STEP * velocity;
    velocity += SECONDS_A_STEP * (thrust - POLE_MOMENT * angularAcceleration * cos / TOTAL_MASS);
    angle += SECONDS_A_STEP * speed;
    speed += SECONDS_A_STEP * angularAcceleration;
    boolean fell = Math.abs(position) > MAX_POSITION || Math.abs(angle) > MAX_ANGLE;
    double reward = !rewardsOnlyFalls ? 1 : fell ? -1 : 0;
    return new Step(observe(), reward, fell, truncated);
  }

  private double[] observe() {
    return new double[] {(float) position, (float) velocity, (float) angle, (float) speed};
  }

  /** Registers the name. */
  public static final class Provider implements EnvProvider {
    @Override
    public String name() {
      return "cart-pole";
    }

    @Override
    public Env create(EnvArgs args) {
      return new CartPole(args);
    }
  }
}

package org.covertune.env.classic;

import java.util.Map;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvArgs;
import org.covertune.env.EnvProvider;
import org.covertune.env.PortableMath;
import org.covertune.env.Step;
import org.covertune.env.VectorEnv;

/**
 * {@code mountain-car}, Gymnasium's {@code MountainCarContinuous-v0}: a weak car must swing out of
 * a valley.
 *
 * <table>
 *   <caption>The task</caption>
 *   <tr><th>Observation<td>position in [-1.2, 0.6], velocity in [-0.07, 0.07]
 *   <tr><th>Action<td>force in [-1, 1]
 *   <tr><th>Reward<td>-0.1 force^2 a step, and 100 at the goal
 *   <tr><th>End<td>position at least 0.45, or 999 steps
 *   <tr><th>Signal<td>{@code energy}: 9.8 height(position) + velocity^2 / 2
 * </table>
 */
public final class MountainCar extends ClassicEnv implements VectorEnv.Source {
  /** The energy of a car at rest at the goal. */
  public static final double GOAL_ENERGY = energy(0.45, 0);

  static final Box TRACK = Box.of(new double[] {-1.2f, -0.07f}, new double[] {0.6f, 0.07f});

  private final float goalVelocity;
  private double position;
  private double velocity;

  private MountainCar(EnvArgs args) {
    super(TRACK, Box.of(-1, 1), args.maxEpisodeSteps(999), "energy");
    goalVelocity = (float) args.number("goal_velocity", 0);
  }

  static double energy(double position, double velocity) {
    return 9.8 * (0.45 * PortableMath.sin(3 * position) + 0.55) + velocity * velocity / 2;
  }

  @Override
  double[] start(NumpyRandom random) {
    position = startPosition(random);
    velocity = 0;
    return new double[] {(float) position, 0};
  }

  @Override
  public Step step(double[] action) {
    boolean truncated = tick();
    float force = amount(action);
    velocity = accelerated(velocity, force, slope(phase(position)));
    position = moved(position, velocity);
    velocity = stoppedByWall(position, velocity);
    boolean terminated = isAtGoal(position, velocity);
    return new Step(
        new double[] {position, velocity},
        reward(force, terminated),
        terminated,
        truncated,
        Map.of("energy", energy(position, velocity)));
  }

  @Override
  public VectorEnv vector() {
    return new MountainCarLanes(this);
  }

  static double startPosition(NumpyRandom random) {
    return random.uniform(-0.6, -0.4);
  }

  /**
   * Gymnasium's start is a float64 and its later states are float32. Rounding where it rounds, here
   * and below, keeps whole episodes equal, not only single steps.
   */
  static double phase(double position) {
    return (float) position == position ? (float) (3 * position) : 3 * position;
  }

  static double slope(double phase) {
    return 0.0025 * PortableMath.cos(phase);
  }

  static double accelerated(double velocity, float force, double slope) {
    float acceleration =
        Math.abs(force) > 1
            ? (float) (Math.signum(force) * 0.0015 - slope)
            : force * 0.0015f - (float) slope;
    return clip((float) velocity + acceleration, -0.07f, 0.07f);
  }

  static double moved(double position, double velocity) {
    return clip((float) (position + velocity), -1.2f, 0.6f);
  }

  static double stoppedByWall(double position, double velocity) {
    return position == -1.2f && velocity < 0 ? 0 : velocity;
  }

  boolean isAtGoal(double position, double velocity) {
    return position >= 0.45f && velocity >= goalVelocity;
  }

  static double reward(float force, boolean terminated) {
    return (terminated ? 100 : 0) - (double) force * force * 0.1;
  }

  /** Registers the name. */
  public static final class Provider implements EnvProvider {
    @Override
    public String name() {
      return "mountain-car";
    }

    @Override
    public Env create(EnvArgs args) {
      return new MountainCar(args);
    }
  }
}

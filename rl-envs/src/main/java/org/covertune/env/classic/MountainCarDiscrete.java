package org.covertune.env.classic;

import java.util.Map;
import org.covertune.env.Discrete;
import org.covertune.env.Env;
import org.covertune.env.EnvArgs;
import org.covertune.env.EnvProvider;
import org.covertune.env.PortableMath;
import org.covertune.env.Step;

/**
 * {@code mountain-car-discrete}, Gymnasium's {@code MountainCar-v0}.
 *
 * <table>
 *   <caption>The task</caption>
 *   <tr><th>Observation<td>position in [-1.2, 0.6], velocity in [-0.07, 0.07]
 *   <tr><th>Action<td>0 pushes left, 1 coasts, 2 pushes right
 *   <tr><th>Reward<td>-1 a step
 *   <tr><th>End<td>position at least 0.5, or 200 steps
 *   <tr><th>Signal<td>{@code energy}, as in {@link MountainCar}
 * </table>
 */
public final class MountainCarDiscrete extends ClassicEnv {
  private final double goalVelocity;
  private double position;
  private double velocity;

  private MountainCarDiscrete(EnvArgs args) {
    super(MountainCar.TRACK, Discrete.of(3), args.maxEpisodeSteps(200), "energy");
    goalVelocity = args.number("goal_velocity", 0);
  }

  @Override
  double[] start(NumpyRandom random) {
    position = random.uniform(-0.6, -0.4);
    velocity = 0;
    return observe();
  }

  @Override
  public Step step(double[] action) {
    boolean truncated = tick();
    double acceleration = (choice(action) - 1) * 0.001 - 0.0025 * PortableMath.cos(3 * position);
    velocity = clip(velocity + acceleration, -0.07, 0.07);
    position = clip(position + velocity, -1.2, 0.6);
    if (position == -1.2 && velocity < 0) {
      velocity = 0;
    }
    return new Step(
        observe(),
        -1,
        position >= 0.5 && velocity >= goalVelocity,
        truncated,
        Map.of("energy", MountainCar.energy(position, velocity)));
  }

  private double[] observe() {
    return new double[] {(float) position, (float) velocity};
  }

  /** Registers the name. */
  public static final class Provider implements EnvProvider {
    @Override
    public String name() {
      return "mountain-car-discrete";
    }

    @Override
    public Env create(EnvArgs args) {
      return new MountainCarDiscrete(args);
    }
  }
}

package org.covertune.env.classic;

import java.util.List;
import org.covertune.env.VectorEnv;

/** {@link MountainCar} in lockstep. Each stage has a loop of its own, so that the lanes overlap. */
final class MountainCarLanes extends VectorEnv {
  private final MountainCar car;
  private final double[] positions = new double[LANES];
  private final double[] velocities = new double[LANES];
  private final double[] phases = new double[LANES];
  private final double[] slopes = new double[LANES];
  private final int[] steps = new int[LANES];

  MountainCarLanes(MountainCar car) {
    super(2, List.of("energy"));
    this.car = car;
  }

  @Override
  public void reset(int lane, long seed) {
    positions[lane] = MountainCar.startPosition(new NumpyRandom(seed));
    velocities[lane] = 0;
    steps[lane] = 0;
    observations[lane] = (float) positions[lane];
    observations[LANES + lane] = 0;
  }

  @Override
  public void step(double[] actions) {
    for (int lane = 0; lane < LANES; lane++) {
      phases[lane] = MountainCar.phase(positions[lane]);
    }
    for (int lane = 0; lane < LANES; lane++) {
      slopes[lane] = MountainCar.slope(phases[lane]);
    }
    for (int lane = 0; lane < LANES; lane++) {
      float force = (float) actions[lane];
      double velocity = MountainCar.accelerated(velocities[lane], force, slopes[lane]);
      double position = MountainCar.moved(positions[lane], velocity);
      velocity = MountainCar.stoppedByWall(position, velocity);
      boolean terminated = car.isAtGoal(position, velocity);
      positions[lane] = position;
      velocities[lane] = velocity;
      observations[lane] = position;
      observations[LANES + lane] = velocity;
      rewards[lane] = MountainCar.reward(force, terminated);
      ended[lane] = ++steps[lane] >= car.maxSteps || terminated;
    }
    for (int lane = 0; lane < LANES; lane++) {
      info[lane] = MountainCar.energy(positions[lane], velocities[lane]);
    }
  }
}

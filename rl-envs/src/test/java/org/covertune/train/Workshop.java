package org.covertune.train;

import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import org.covertune.env.Box;
import org.covertune.env.Dict;
import org.covertune.env.Discrete;
import org.covertune.env.Env;
import org.covertune.env.Space;
import org.covertune.env.Step;

/**
 * Ten steps on one of three machines, which pay 1, 2 and 3 and of which one is busy, with up to two
 * helpers, who pay 1 each. The reward is a vector: the pay, and minus the helpers' effort.
 */
final class Workshop implements Env {
  static final Space OBSERVATIONS = Box.of(0, 1);
  static final Space ACTIONS =
      Dict.of(Map.of("helpers", Box.of(0, 2).integers(), "machine", Discrete.of(3)));

  private SplittableRandom random = new SplittableRandom(0);
  private int busy;
  private int steps;

  @Override
  public Space observationSpace() {
    return OBSERVATIONS;
  }

  @Override
  public Space actionSpace() {
    return ACTIONS;
  }

  @Override
  public double[] reset(long seed) {
    random = new SplittableRandom(seed);
    busy = random.nextInt(3);
    steps = 0;
    return new double[1];
  }

  @Override
  public Optional<boolean[]> actionMask() {
    return Optional.of(new boolean[] {busy != 0, busy != 1, busy != 2});
  }

  @Override
  public Step step(double[] action) {
    if (action[1] == busy || action[0] != Math.rint(action[0])) {
      throw new IllegalStateException("a busy machine, or a part of a helper");
    }
    busy = random.nextInt(3);
    double[] rewards = {action[0] + action[1] + 1, -action[0] * action[0]};
    return Step.withRewards(new double[] {++steps / 10.0}, rewards, false, steps == 10, Map.of());
  }
}

package org.covertune.env.classic;

import java.util.Map;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvArgs;
import org.covertune.env.EnvProvider;
import org.covertune.env.Step;

/**
 * {@code battery}: cover a day's random demand from a battery. The battery itself never runs out,
 * so a constraint sets its allowance, such as {@code sum(energy) <= 4 in 95% of episodes}.
 *
 * <table>
 *   <caption>The task</caption>
 *   <tr><th>Observation<td>this hour's demand in [0, 1]. It is the fourth power of a uniform number, so most hours need little, and a day 4.8 on average
 *   <tr><th>Action<td>the energy to draw in this hour, in [0, 1]
 *   <tr><th>Reward<td>-10 times the square of the demand that is not covered
 *   <tr><th>Info<td>{@code energy}
 *   <tr><th>End<td>24 hours
 * </table>
 */
public final class Battery extends ClassicEnv {

  private static final double WEIGHT = 10;

  private NumpyRandom random = new NumpyRandom(0);
  private double demand;

  private Battery(EnvArgs args) {
    super(Box.of(0, 1), Box.of(0, 1), args.maxEpisodeSteps(24), "energy");
  }

  @Override
  double[] start(NumpyRandom random) {
    this.random = random;
    return nextHour();
  }

  @Override
  public Step step(double[] action) {
    boolean truncated = tick();
    double energy = clip(amount(action), 0, 1);
    double lacking = Math.max(0, demand - energy);
    return new Step(
        nextHour(), 0 - WEIGHT * lacking * lacking, false, truncated, Map.of("energy", energy));
  }

  private double[] nextHour() {
    double uniform = random.uniform(0, 1);
    demand = uniform * uniform * uniform * uniform;
    return new double[] {demand};
  }

  /** Registers the name. */
  public static final class Provider implements EnvProvider {
    @Override
    public String name() {
      return "battery";
    }

    @Override
    public Env create(EnvArgs args) {
      return new Battery(args);
    }
  }
}

package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import org.covertune.env.Box;
import org.covertune.policy.Actor;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Experience.Trace;

/** Makes up a run on a leaking tank, which a pump and the rain fill. A step earns the level. */
final class Tank {
  static final int STEPS = 50;

  private static final Box LEVEL = Box.of(-4, 4);
  private static final Box PUMP = Box.of(-1, 1);
  private static final Signals SIGNALS = Signals.of(LEVEL, PUMP);
  private static final Policy LINEAR = Policies.linear().create(LEVEL, PUMP);

  private final List<Trace> traces = new ArrayList<>();
  private final Random random = new Random(1);
  private final double rain;
  private final Goal goal;
  private double mystery;
  private double fine;

  /** The rain is a deviation. Any limit is on the sum of the effort. */
  Tank(double rain, Limit... limits) {
    this.rain = rain;
    goal = new Goal(List.of(limits));
  }

  /** From now on returns have a part of this deviation, which no step explains. */
  Tank withMystery(double deviation) {
    mystery = deviation;
    return this;
  }

  /** From now on returns are this much less than their steps say. */
  Tank withFine(double amount) {
    fine = amount;
    return this;
  }

  /** Pumps at a constant rate. */
  static Policy steady(double bias) {
    return LINEAR.withParameters(new double[] {0, bias});
  }

  /** Adds an episode of random actions about a policy's. */
  Tank explore(Policy policy) {
    double[][] noise = new double[STEPS][];
    Arrays.setAll(noise, t -> new double[] {random.nextDouble(-0.5, 0.5)});
    return run(policy, noise, new Origin(Role.RANDOM, Double.NaN, ""));
  }

  /** Adds an episode of a proposal. */
  Tank propose(Role role, Policy policy, double promise) {
    return run(policy, new double[0][], new Origin(role, promise, ""));
  }

  Recorded record() {
    return new Recorded(LINEAR, SIGNALS, STEPS, traces);
  }

  Simulator simulator() {
    return new Simulator(new WorldModel(record().table(goal.limits()), 0), goal);
  }

  Ranking ranking() {
    return new Ranking(simulator(), record(), Optional.empty(), 0);
  }

  private Tank run(Policy policy, double[][] noise, Origin origin) {
    double[] levels = new double[STEPS + 1];
    double[] actions = new double[STEPS];
    Actor actor = policy.actor();
    for (int t = 0; t < STEPS; t++) {
      actions[t] = actor.act(new double[] {levels[t]})[0] + (t < noise.length ? noise[t][0] : 0);
      levels[t + 1] = 0.8 * levels[t] + 0.2 * actions[t] + rain * random.nextGaussian();
    }
    double[] rewards = Arrays.copyOf(levels, STEPS);
    double[] efforts = new double[goal.limits().size()];
    Arrays.fill(efforts, Arrays.stream(actions).map(action -> action * action).sum());
    Steps steps = new Steps(SIGNALS, levels, actions, rewards, new TreeMap<>(), false);
    traces.add(
        new Trace(
            new Request(policy.parameters(), traces.size(), noise, origin),
            Outcome.of(
                Arrays.stream(rewards).sum() - fine + mystery * random.nextGaussian(),
                efforts,
                STEPS),
            () -> steps));
    return this;
  }
}

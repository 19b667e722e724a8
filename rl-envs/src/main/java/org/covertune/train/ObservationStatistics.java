package org.covertune.train;

import java.util.Arrays;
import java.util.Random;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.covertune.env.Box;
import org.covertune.env.Discrete;
import org.covertune.env.Env;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.policy.Policy;
import org.covertune.train.auto.AutoSearch;

/** The mean and the standard deviation of each observation under random actions. */
final class ObservationStatistics {
  /** These count against the budget. */
  static final int EPISODES = 4;

  private static final int MAX_STEPS = 10_000;

  /** An action with no bounds, or with very wide ones, is drawn from -1 to 1. */
  private static final double WIDEST_ACTION = 1e6;

  final double[] means;
  final double[] deviations;

  ObservationStatistics(double[] means, double[] deviations) {
    this.means = means;
    this.deviations = deviations;
  }

  /** The seeds are fixed, so parameters mean the same in every run on an environment. */
  static ObservationStatistics measure(Env env) {
    int size = env.observationSpace().flatSize();
    Space actions = env.actionSpace();
    SummaryStatistics[] moments = new SummaryStatistics[size];
    Arrays.setAll(moments, i -> new SummaryStatistics());
    Random random = new Random(0);
    for (long seed = AutoSearch.FIRST_SEED; seed < AutoSearch.FIRST_SEED + EPISODES; seed++) {
      double[] observation = EnvCalls.reset(env, seed, size);
      boolean last = false;
      for (int t = 0; EpisodeWorker.isFinite(observation); t++) {
        for (int i = 0; i < size; i++) {
          moments[i].addValue(observation[i]);
        }
        if (last || t == MAX_STEPS) {
          break;
        }
        EpisodeWorker.stopIfInterrupted();
        Step step = EnvCalls.step(env, randomAction(actions, random), seed, size);
        observation = step.observation();
        last = step.isLast() || !step.isFinite();
      }
    }
    return new ObservationStatistics(
        Arrays.stream(moments).mapToDouble(each -> finiteOrZero(each.getMean())).toArray(),
        Arrays.stream(moments)
            .mapToDouble(each -> finiteOrZero(each.getStandardDeviation()))
            .toArray());
  }

  Policy scale(Policy policy, Env env) {
    return policy.scaledBy(env.observationSpace(), means, deviations);
  }

  private static double finiteOrZero(double value) {
    return Double.isFinite(value) ? value : 0;
  }

  private static double[] randomAction(Space actions, Random random) {
    if (actions instanceof Discrete discrete) {
      return new double[] {discrete.start() + random.nextInt(discrete.n())};
    }
    Box box = actions.flatBounds();
    double[] action = new double[box.size()];
    for (int i = 0; i < action.length; i++) {
      double width = box.high(i) - box.low(i);
      action[i] =
          width < WIDEST_ACTION
              ? box.low(i) + width * random.nextDouble()
              : Math.max(box.low(i), Math.min(box.high(i), 2 * random.nextDouble() - 1));
    }
    return action;
  }
}

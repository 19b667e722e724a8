package org.covertune.benchmark.rig;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.Episode;
import org.covertune.env.Step;
import org.covertune.policy.Controller;
import org.covertune.policy.Params;
import org.covertune.problem.Variable;
import org.covertune.train.episode.Aggregate;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Limit;

/**
 * A plant, its limit, and hand-set gains: a row for each action, with one for each observation.
 *
 * @param changed the same plant as it might really be, where the first is its simulator
 */
record Rig(String name, Supplier<Env> plant, Supplier<Env> changed, String limit, Params gains) {
  /** The last three played no part in choosing the search's settings. */
  static final List<Rig> ALL =
      List.of(
          new Rig(
              "servo",
              () -> new Servo(1, 0.3, 1),
              () -> new Servo(1.4, 0.45, 0.85),
              "sum(joules) <= 1.5",
              gains(0, 15, 4, 0, 2, 0.3, 0, 10, 0.5)),
          new Rig(
              "house",
              () -> new House(0.2),
              () -> new House(0.23),
              "sum(kwh) <= 27",
              gains(0, 2, 0.1, 0, 0.5, 0.005, 0, 0.05, 0.012)),
          new Rig(
              "pole",
              () -> new Pole(1),
              () -> new Pole(1.4),
              "sum(heat) <= 5",
              gains(0, 20, 1, 0, 20, 2, 0, 150, 35, 0, 40, 6)),
          new Rig(
              "tanks",
              () -> new Tanks(0.7),
              () -> new Tanks(0.6),
              "sum(travel) <= 14",
              gains(
                  0, 5, 0.4, -2, 2, 0, 0, 5, 0.2, -2, 2, 0, -2, 2, 0, 0, 5, 0.4, -2, 2, 0, 0, 5,
                  0.2)),
          new Rig(
              "magnet",
              () -> new Magnet(1),
              () -> new Magnet(1.15),
              "sum(heat) <= 4",
              gains(0, 1, 0.15, 0, 0.02, 0.002, 0, 10, 0.3)),
          new Rig(
              "crane",
              () -> new Crane(5),
              () -> new Crane(7),
              "max(swing) <= 0.15",
              gains(0, 2, 0.1, -4, 0, -0.6, -10, 10, 0, -10, 10, 1)),
          new Rig(
              "cruise",
              () -> new Cruise(1),
              () -> new Cruise(1.4),
              "max(over) <= 0.8 in 90% of episodes",
              gains(0, 2, 0.15, 0, 1, 0.005)));

  /** Takes each gain's lower bound, upper bound and start. */
  private static Params gains(double... numbers) {
    Params.Builder gains = Params.builder();
    for (int i = 0; i < numbers.length; i += 3) {
      gains.add(new Variable("k" + i / 3, numbers[i], numbers[i + 1]), numbers[i + 2]);
    }
    return gains.build();
  }

  static Rig named(String name) {
    return ALL.stream().filter(each -> each.name.equals(name)).findAny().orElseThrow();
  }

  static double[] values(Params gains) {
    return gains.variables().stream().mapToDouble(each -> gains.number(each.name())).toArray();
  }

  static Controller controller(double[] gains) {
    return seen -> {
      double[] action = new double[gains.length / seen.length];
      for (int i = 0; i < gains.length; i++) {
        action[i / seen.length] += gains[i] * seen[i % seen.length];
      }
      return action;
    };
  }

  static Episode run(Env env, Controller controller, long seed) {
    Box bounds = env.actionSpace().flatBounds();
    double[] start = env.reset(seed);
    List<double[]> actions = new ArrayList<>();
    List<Step> steps = new ArrayList<>();
    while (steps.isEmpty() || !steps.get(steps.size() - 1).isLast()) {
      double[] action =
          controller.act(steps.isEmpty() ? start : steps.get(steps.size() - 1).observation());
      Arrays.setAll(action, i -> Math.max(bounds.low(i), Math.min(bounds.high(i), action[i])));
      actions.add(action);
      steps.add(env.step(action));
    }
    return new Episode(start, actions, steps, null);
  }

  /** An episode's return, and what the limit is about. */
  double[] totals(Episode episode) {
    Cost cost = Limit.parse(limit).cost();
    DoubleStream signal =
        episode.steps().stream()
            .mapToDouble(step -> Objects.requireNonNull(step.info().get(cost.signal())));
    return new double[] {
      episode.steps().stream().mapToDouble(Step::reward).sum(),
      cost.aggregate() == Aggregate.SUM ? signal.sum() : signal.max().orElseThrow()
    };
  }

  /**
   * On 200 unseen starts: the mean return, and the mean or the share's quantile as a multiple of
   * the limit.
   */
  double[] score(Env env, Controller controller) {
    List<double[]> totals =
        LongStream.range(0, 200).mapToObj(seed -> totals(run(env, controller, seed))).toList();
    Limit parsed = Limit.parse(limit);
    double excess =
        parsed.overall(totals.stream().mapToDouble(each -> parsed.excess(each[1])).toArray());
    return new double[] {
      totals.stream().mapToDouble(each -> each[0]).average().orElseThrow(),
      parsed.measure(excess) / parsed.bound()
    };
  }
}

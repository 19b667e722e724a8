package org.covertune.benchmark.rig;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.covertune.env.Env;
import org.covertune.env.Episode;
import org.covertune.env.Step;
import org.covertune.policy.Actor;
import org.covertune.policy.Controller;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.train.AskedEpisode;
import org.covertune.train.EpisodeConstraint;
import org.covertune.train.ToldEpisode;
import org.covertune.train.Trainer;
import org.covertune.train.TrainingSession;
import org.covertune.train.episode.Limit;

/**
 * Retunes each {@link Rig} on many seeds, and prints the returns and the harm done while learning.
 *
 * <p>Arguments: starts, rigs, episodes, seeds, and how to explore, such as {@code
 * gains,log,simulator servo,pole 30 20 cautious}. A start is the hand-set {@code gains}, their
 * {@code log}, {@code both}, or a policy from a {@code simulator} that differs or from the {@code
 * same} plant. With {@code -DignoreSeeds=true} no start can be repeated. The start {@code ceiling}
 * prints what 2,000 episodes of evolution reach.
 */
public final class RigBenchmark {
  private static final int LOGGED = 20;
  private static final int PLENTY = 2_000;

  /** The costs are multiples of the limit. */
  private record Run(double start, double found, double cost, double worst, boolean hasCrashed) {}

  private static final Map<String, Policy> SIMULATED = new HashMap<>();

  private RigBenchmark() {}

  public static void main(String[] args) {
    for (String start : args[0].split(",", -1)) {
      for (String name : args[1].split(",", -1)) {
        Rig rig = Rig.named(name);
        if (start.equals("ceiling")) {
          ceiling(rig);
          continue;
        }
        int episodes = Integer.parseInt(args[2]);

        List<Run> runs =
            LongStream.range(0, Long.parseLong(args[3]))
                .mapToObj(seed -> run(rig, start, episodes, seed, args[4]))
                .toList();
        double[] worst = runs.stream().mapToDouble(Run::worst).sorted().toArray();
        System.out.printf(
            "%-9s %-6s start %7.2f median %7.2f least %7.2f below start %2d | cost %.2f holds %2d/%d | worst episode: median %.2f, 19 in 20 %.2f, all %.2f; crashed %d%n",
            start,
            name,
            median(runs, Run::start),
            median(runs, Run::found),
            runs.stream().mapToDouble(Run::found).min().orElseThrow(),
            runs.stream().filter(each -> each.found < each.start).count(),
            median(runs, Run::cost),
            runs.stream().filter(each -> each.cost <= 1).count(),
            runs.size(),
            median(runs, Run::worst),
            worst[(int) Math.ceil(0.95 * worst.length) - 1],
            worst[worst.length - 1],
            runs.stream().filter(Run::hasCrashed).count());
      }
    }
  }

  private static double median(List<Run> runs, ToDoubleFunction<Run> number) {
    return new Median().evaluate(runs.stream().mapToDouble(number).toArray());
  }

  private static Trainer.Builder evolution(Rig rig, Supplier<Env> plant, long seed) {
    return Trainer.builder(plant)
        .subjectTo(EpisodeConstraint.parse(rig.limit()))
        .strategy("evolution")
        .explore("wide")
        .episodes(PLENTY)
        .workers(1)
        .seed(seed);
  }

  private static void ceiling(Rig rig) {
    Policy gains =
        evolution(rig, rig.plant(), 0)
            .controller(rig.gains(), params -> Rig.controller(Rig.values(params)))
            .train()
            .policy();
    Policy simulated = simulated(rig, 0);
    System.out.printf(
        "%-6s hand-set %s, evolved %s at %s; network %s, on the changed plant %s, evolved there %s%n",
        rig.name(),
        scored(rig, rig.plant(), Rig.controller(Rig.values(rig.gains()))),
        scored(rig, rig.plant(), controller(gains)),
        gains.params().orElseThrow().text("%.3g"::formatted),
        scored(rig, rig.plant(), controller(simulated)),
        scored(rig, rig.changed(), controller(simulated)),
        scored(
            rig,
            rig.changed(),
            controller(
                evolution(rig, rig.changed(), 0)
                    .policy((observations, actions) -> simulated)
                    .train()
                    .policy())));
  }

  private static String scored(Rig rig, Supplier<Env> plant, Controller controller) {
    double[] score = rig.score(plant.get(), controller);
    return "%.2f (cost %.2f)".formatted(score[0], score[1]);
  }

  private static Controller controller(Policy policy) {
    return policy.params().isPresent() ? Rig.controller(policy.parameters()) : policy.actor()::act;
  }

  /**
   * A linear policy, trained in the simulator from one that imitates the hand-set gains. Four serve
   * all seeds.
   */
  private static Policy simulated(Rig rig, long seed) {
    return SIMULATED.computeIfAbsent(
        rig.name() + seed % 4,
        key -> {
          Env env = rig.plant().get();
          try (TrainingSession session =
              TrainingSession.builder(env.observationSpace(), env.actionSpace())
                  .explore("cautious")
                  .open()) {
            tellLog(session, rig, env, seed % 4);
            Policy imitation = session.ask(1).get(0).policy();
            return evolution(rig, rig.plant(), seed % 4)
                .policy((observations, actions) -> imitation)
                .train()
                .policy();
          }
        });
  }

  private static void tellLog(TrainingSession session, Rig rig, Env env, long seed) {
    for (int i = 0; i < LOGGED; i++) {
      session.tell(
          ToldEpisode.log(
              Rig.run(env, Rig.controller(Rig.values(rig.gains())), 5_000 + LOGGED * seed + i)));
    }
  }

  private static Run run(Rig rig, String start, int episodes, long seed, String explore) {
    Env env = (start.equals("simulator") ? rig.changed() : rig.plant()).get();
    Policy given = start.equals("simulator") || start.equals("same") ? simulated(rig, seed) : null;
    Controller before = given != null ? controller(given) : Rig.controller(Rig.values(rig.gains()));
    TrainingSession.Builder builder =
        TrainingSession.builder(env.observationSpace(), env.actionSpace())
            .subjectTo(EpisodeConstraint.parse(rig.limit()))
            .explore(explore)
            .episodes(episodes)
            .seed(seed);
    if (given != null) {
      builder.policy((observations, actions) -> given);
    } else if (!start.equals("log")) {
      builder.policy(Policies.of(rig.gains()));
    }
    try (TrainingSession session = builder.open()) {
      if (start.equals("log") || start.equals("both")) {
        tellLog(session, rig, env, seed);
      }
      double worst = 0;
      boolean hasCrashed = false;
      while (!session.isDone()) {
        for (AskedEpisode asked : session.ask(PLENTY)) {
          Episode episode =
              Rig.run(
                  env,
                  noisy(asked),
                  Boolean.getBoolean("ignoreSeeds")
                      ? asked.seed() * 31 + asked.number()
                      : asked.seed());
          worst = Math.max(worst, rig.totals(episode)[1] / Limit.parse(rig.limit()).bound());
          hasCrashed |= episode.steps().stream().anyMatch(Step::terminated);
          session.tell(ToldEpisode.steps(asked.number(), episode));
        }
      }

      double[] found = rig.score(env, controller(session.policy().orElseThrow()));
      return new Run(rig.score(env, before)[0], found[0], found[1], worst, hasCrashed);
    }
  }

  private static Controller noisy(AskedEpisode asked) {
    if (asked.policy().params().isPresent()) {
      return controller(asked.policy());
    }
    Actor actor = asked.policy().actor();
    AtomicInteger step = new AtomicInteger();
    return seen -> actor.act(seen, asked.actionNoise(step.getAndIncrement()));
  }
}

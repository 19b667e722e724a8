package org.covertune.benchmark.rig;
import org.covertune.train.TrainingSession;
import org.covertune.env.Env;
import org.covertune.policy.Policy;
import java.util.function.ToDoubleFunction;
import java.nio.file.Path;
import java.util.stream.LongStream;
import org.covertune.train.ToldEpisode;
import java.nio.file.Files;
import org.covertune.train.EpisodeConstraint;
import org.covertune.env.Step;
import org.covertune.policy.Policies;
import java.util.HashMap;
import org.covertune.policy.Controller;
import org.covertune.train.AskedEpisode;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.List;
import org.covertune.train.Trainer;
import org.covertune.policy.Actor;
import java.util.function.Supplier;
import java.util.Map;
import org.covertune.train.episode.Limit;
import org.covertune.env.Episode;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * Retunes each {@link Rig} on many seeds, and prints the returns and the harm done while learning.
 *
 * <p>Arguments: starts, rigs, episodes, seeds, and how to explore, such as {@code gains,log,simulator servo,pole 30 20 cautious}.
 * The start {@code ceiling} prints what 2,000 episodes of evolution reach.
 */
public final class RigBenchmark {
  private static final int LOGGED = 20;
  private static final int PLENTY = 2_000;

  /** The costs are multiples of the limit. */
  record Run(double start, double found, double cost, double worst, boolean hasCrashed) {}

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
        long first = Long.getLong("firstSeed", 0);
        List<Run> runs = LongStream.range(first, first + Long.parseLong(args[3])).mapToObj(seed -> run(rig, start, episodes, seed, args[4])).toList();
        double[] worst = runs.stream().mapToDouble(Run::worst).sorted().toArray();
        System.out.printf(
            "%-9s %-6s start %7.2f median %7.2f least %7.2f below start %2d | cost %.2f holds %2d/%d | worst episode: median %.2f, 19 in 20 %.2f, all %.2f; crashed %d%n",
            start, name, median(runs, Run::start), median(runs, Run::found), runs.stream().mapToDouble(Run::found).min().orElseThrow(),
            runs.stream().filter(each -> each.found < each.start).count(),
            median(runs, Run::cost), runs.stream().filter(each -> each.cost <= 1).count(), runs.size(),
            median(runs, Run::worst), worst[(int) Math.ceil(0.95 * worst.length) - 1], worst[worst.length - 1], runs.stream().filter(Run::hasCrashed).count());
      }
    }
  }

  private static double median(List<Run> runs, ToDoubleFunction<Run> number) {
    return new Median().evaluate(runs.stream().mapToDouble(number).toArray());
  }

  private static Trainer.Builder evolution(Rig rig, Supplier<Env> plant, long seed) {
    return Trainer.builder(plant).subjectTo(EpisodeConstraint.parse(rig.limit())).strategy("evolution").explore("wide").episodes(PLENTY).workers(1).seed(seed);
  }

  private static void ceiling(Rig rig) {
    Policy gains = evolution(rig, rig.plant(), 0).controller(rig.gains(), params -> Rig.controller(Rig.values(params))).train().policy();
    Policy simulated = evolution(rig, rig.plant(), 0).policy(Policies.linear()).train().policy();
    System.out.printf("%-6s hand-set %s, evolved %s at %s; network %s, on the changed plant %s, evolved there %s%n", rig.name(),
        scored(rig, rig.plant(), Rig.controller(Rig.values(rig.gains()))), scored(rig, rig.plant(), controller(gains)), gains.params().orElseThrow().text("%.3g"::formatted),
        scored(rig, rig.plant(), controller(simulated)), scored(rig, rig.changed(), controller(simulated)), scored(rig, rig.changed(), controller(evolution(rig, rig.changed(), 0).policy(Policies.linear()).train().policy())));
  }

  private static String scored(Rig rig, Supplier<Env> plant, Controller controller) {
    double[] score = rig.score(plant.get(), controller);
    return "%.2f (cost %.2f)".formatted(score[0], score[1]);
  }

  private static Controller controller(Policy policy) {
    return policy.params().isPresent() ? Rig.controller(policy.parameters()) : policy.actor()::act;
  }

  static Policy simulated(Rig rig, long seed) {
    Path file = Path.of("/tmp/sims/" + rig.name() + seed % 4 + ".zip");
    if (!Files.exists(file)) { if (rig.name().equals("servo")) evolution(rig, rig.plant(), seed % 4).policy(Policies.linear()).train().policy().save(file); else { run(rig, "log", 1, seed % 4, "cautious"); Policy first = last; Trainer.builder(rig.plant()).subjectTo(EpisodeConstraint.parse(rig.limit())).policy((o, a) -> first).episodes(100).workers(1).seed(seed % 4).train().policy().save(file);} }
    return Policy.load(file);
  }
  static Policy last;

  static Run run(Rig rig, String start, int episodes, long seed, String explore) {
    Env env = (start.equals("simulator") ? rig.changed() : rig.plant()).get();
    Policy given = start.equals("simulator") || start.equals("same") ? simulated(rig, seed) : null;
    Controller before = given != null ? controller(given) : Rig.controller(Rig.values(rig.gains()));
    TrainingSession.Builder builder = TrainingSession.builder(env.observationSpace(), env.actionSpace()).subjectTo(EpisodeConstraint.parse(rig.limit())).explore(explore).episodes(episodes).seed(seed);
    if (given != null) {
      builder.policy((observations, actions) -> given);
    } else if (!start.equals("log")) {
      builder.policy(Policies.of(rig.gains()));
    }
    try (TrainingSession session = builder.open()) {
      for (int i = 0; i < LOGGED && (start.equals("log") || start.equals("both")); i++) {
        session.tell(ToldEpisode.log(Rig.run(env, before, 5_000 + LOGGED * seed + i)));
      }
      double worst = 0;
      boolean hasCrashed = false;
      while (!session.isDone()) {
        for (AskedEpisode asked : session.ask(PLENTY)) {
          Episode episode = Rig.run(env, noisy(asked), Boolean.getBoolean("ignoreSeeds") ? asked.seed() * 31 + asked.number() : asked.seed());
          worst = Math.max(worst, rig.totals(episode)[1] / Limit.parse(rig.limit()).bound());
          hasCrashed |= episode.steps().stream().anyMatch(Step::terminated);
          session.tell(ToldEpisode.steps(asked.number(), episode));
        }
      }
      last = session.policy().orElseThrow();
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

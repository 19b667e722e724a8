package org.covertune.benchmark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.covertune.env.EnvSpec;
import org.covertune.policy.ExtraInput.Kind;
import org.covertune.policy.Policies;
import org.covertune.train.EpisodeConstraint;
import org.covertune.train.EpisodeJob;
import org.covertune.train.EpisodeOutcome;
import org.covertune.train.EpisodeRequest;
import org.covertune.train.EpisodeWorker;
import org.covertune.train.Front;
import org.covertune.train.Trainer;
import org.covertune.train.TrainingResult;
import org.covertune.train.Validation;

/**
 * How often limits hold, what knowing a budget gains, and how good a front is. The arguments are
 * any of {@code hold}, {@code battery}, {@code front} and {@code separate}.
 */
public final class LimitBenchmark {
  private static final int RUNS = 40;
  private static final int FURTHER_STARTS = 2_000;
  private static final int BATTERY_DAYS = 5_000;
  private static final int[] COSTS = {20, 33, 45, 60};

  private LimitBenchmark() {}

  /** Prints a row for each case. */
  public static void main(String[] args) {
    for (String part : args) {
      switch (part) {
        case "hold" -> {
          hold("mountain-car", "mountain-car", 110);
          hold("pendulum", "mlp:8", 40, "sum(effort) <= 60");
          hold("cart-pole", "linear", 100, "max(obs[0]) <= 0.25", "min(obs[0]) >= -0.25");
        }
        case "battery" -> {
          battery("mlp:8", 10, Kind.values());
          battery("linear", 3, Kind.values());
          battery("mlp:8", 3);
        }
        case "front" -> report(part, runs(10, LimitBenchmark::oneRun));
        case "separate" -> report(part, runs(5, LimitBenchmark::separateRuns));
        default ->
            throw new IllegalArgumentException(
                "Name hold, battery, front or separate, not " + part);
      }
    }
  }

  private static Trainer.Builder trainer(
      String env, String policy, int episodes, long seed, String... limits) {
    Trainer.Builder trainer =
        Trainer.builder(EnvSpec.of(env))
            .policy(Policies.parse(policy))
            .episodes(episodes)
            .seed(seed)
            .workers(1);
    Arrays.stream(limits).map(EpisodeConstraint::parse).forEach(trainer::subjectTo);
    return trainer;
  }

  private static <T> List<T> runs(int count, LongFunction<T> run) {
    return LongStream.range(0, count).parallel().mapToObj(run).toList();
  }

  private record Held(Validation validation, boolean holdsFurther) {}

  private static void hold(String env, String policy, int episodes, String... limits) {
    List<Held> runs =
        runs(
            RUNS,
            seed -> {
              Trainer.Builder trainer = trainer(env, policy, episodes, seed, limits);
              TrainingResult result = trainer.train();
              EpisodeJob job =
                  trainer.policy((observations, actions) -> result.policy()).build().job();
              return new Held(result.validation(), holdsFurther(job));
            });
    System.out.printf(
        "%s at %s: holds in %s, met in %s, holds further in %s of %s; return %s%n",
        env,
        episodes,
        runs.stream().filter(run -> run.validation.meetsConstraints()).count(),
        runs.stream().filter(run -> run.validation.confirmsConstraints()).count(),
        runs.stream().filter(Held::holdsFurther).count(),
        RUNS,
        spread(runs, run -> run.validation.meanReturn()));
  }

  /** Whether the means keep the limits on many starts after those of the validation. */
  private static boolean holdsFurther(EpisodeJob job) {
    try (EpisodeWorker worker = job.newWorker()) {
      List<EpisodeOutcome> outcomes =
          IntStream.range(0, FURTHER_STARTS)
              .mapToObj(
                  i ->
                      new EpisodeRequest(
                          job.policy().parameters(), (long) Validation.DEFAULT_EPISODES + i))
              .map(worker::run)
              .toList();
      return IntStream.range(0, job.constraints().size())
          .allMatch(
              k ->
                  outcomes.stream()
                          .mapToDouble(each -> job.constraints().get(k).excess(each.measure(k)))
                          .sum()
                      <= 0);
    }
  }

  private static void battery(String policy, int count, Kind... observed) {
    List<Validation> runs =
        runs(
            count,
            seed ->
                trainer("battery", policy, 300, seed, "sum(energy) <= 4 in 95% of episodes")
                    .observe(observed)
                    .validationEpisodes(BATTERY_DAYS)
                    .train()
                    .validation());
    System.out.printf(
        "battery, %s observing %s: return %s; percent within the limit %s%n",
        policy,
        Arrays.toString(observed),
        spread(runs, Validation::meanReturn),
        spread(runs, run -> 100 * run.assessments().get(0).share()));
  }

  /** A policy's mean cost and return. */
  private record Point(double cost, double meanReturn) {}

  private static List<Point> oneRun(long seed) {
    Front front = trainer("pendulum", "mlp:8", 200, seed).front(EpisodeConstraint.sum("effort"));
    return front.points().stream()
        .map(each -> new Point(each.cost(), each.validation().meanReturn()))
        .toList();
  }

  /** Each has an equal part of the episodes, and one of the costs as its limit. */
  private static List<Point> separateRuns(long seed) {
    List<Point> points = new ArrayList<>();
    for (int cost : COSTS) {
      Validation validation =
          trainer("pendulum", "mlp:8", 200 / COSTS.length, seed, "sum(effort) <= " + cost)
              .train()
              .validation();
      points.add(new Point(validation.constraints().get(0).mean(), validation.meanReturn()));
    }
    return points;
  }

  private static void report(String name, List<List<Point>> runs) {
    System.out.println(name + ": policies " + spread(runs, List::size));
    for (int cost : COSTS) {
      ToDoubleFunction<List<Point>> best =
          points ->
              points.stream()
                  .filter(point -> point.cost <= cost)
                  .mapToDouble(Point::meanReturn)
                  .reduce(Double.NEGATIVE_INFINITY, Math::max);
      System.out.println(
          "  best return at an effort of at most " + cost + ": " + spread(runs, best));
    }
  }

  /** The median, and the least and the greatest. */
  private static <T> String spread(List<T> runs, ToDoubleFunction<T> number) {
    double[] sorted = runs.stream().mapToDouble(number).sorted().toArray();
    double median = (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
    return String.format(
        Locale.ROOT, "%.2f (%.2f to %.2f)", median, sorted[0], sorted[sorted.length - 1]);
  }
}

package org.covertune.train.search.model;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.env.action.Slot;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Statistics;
import org.covertune.numerics.Vectors;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.search.Margin;
import org.covertune.train.search.evolution.Spread;
import org.covertune.train.search.model.Simulator.Filling;
import org.covertune.train.search.model.Simulator.Result;
import org.covertune.train.search.model.Simulator.Rollout;
import org.covertune.train.search.model.Simulator.Start;
import org.jspecify.annotations.Nullable;

/**
 * One search for a policy in a model. Imagined episodes are cheap, so each has a policy of its own,
 * and a generation estimates the gradient of the mean over all starts, as in Salimans et al.,
 * "Evolution Strategies as a Scalable Alternative to Reinforcement Learning", 2017. {@link
 * Perturbations} shape its steps, and {@link Multipliers} keep its limits.
 */
final class PolicyOptimizer {
  private static final int STARTS = 32;

  /**
   * So many policies share a start, in mirrored pairs, and are measured against their mean there.
   */
  private static final int GROUP = 8;

  private static final int POPULATION = STARTS * GROUP;

  /**
   * Where episodes are short, the generations are limited and not the work: so many for each
   * parameter.
   */
  private static final int GENERATIONS_PER_PARAMETER = 20;

  private static final int MOST_GENERATIONS = 300;

  /** The perturbations follow the policy at every so many generations. */
  private static final int ADAPTATION_STRIDE = 3;

  private static final double RATE = 1.7;
  private static final double MOMENTUM = 0.8;

  /** The price of a cost moves by this factor in a generation, toward the cost that is aimed at. */
  private static final double PRICE_FACTOR = 1.03;

  private static final double PRICE_RANGE = 2;

  /** A miss of that cost counts with this share of the slope, which spreads a straight front. */
  private static final double MISS = 0.2;

  /**
   * The share of its distance from the box's middle that a {@linkplain #isStuck stuck} mean keeps.
   */
  private static final double RETREAT = 0.9;

  private static final int SCREENED = 128;
  private static final int SCREENING_STARTS = 6;
  private static final int FINALISTS = 8;

  /** A policy to try, and what the model expects of it. */
  record Proposal(Policy policy, Role role, double predictedReturn, boolean keepsLimits) {}

  /**
   * A place on a front.
   *
   * @param cost as imagined
   * @param slope the return that a unit of cost buys there, which is its first price
   */
  record Aim(double cost, double slope) {}

  /**
   * What to search for.
   *
   * @param from the policy to improve; of a fresh search, only its kind
   * @param caution as in {@link Simulator.Settings}; 0 to trust the model
   * @param offsets what real episodes say must be added to each limit's imagined excess
   * @param aim null unless it seeks a policy along a front
   * @param work how many steps may be imagined
   */
  @SuppressWarnings("ArrayRecordComponent") // Nobody changes the array.
  record Job(
      Role role,
      Policy from,
      StepSchedule schedule,
      double caution,
      double[] offsets,
      @Nullable Aim aim,
      double work) {
    boolean isFresh() {
      return schedule == StepSchedule.FRESH;
    }

    Job aimed(Aim at, double workFactor) {
      return new Job(role, from, schedule, caution, offsets, at, workFactor * work);
    }
  }

  private final Simulator simulator;
  private final ParameterBox box;
  private final Job job;
  private final Random random;

  private final List<Margin> margins;

  /** Of the cost of a front, as a multiple of the slope. */
  private double price = 1;

  /** The mean of the most merit that kept the limits in its generation, and that merit. */
  private double @Nullable [] keeper;

  private double keeperMerit = Double.NEGATIVE_INFINITY;

  private final Multipliers multipliers;
  private final Map<Filling, Deque<Start>> unused = new EnumMap<>(Filling.class);

  /** The mean length of the last generation's episodes, and an observation from each. */
  private double length;

  private List<float[]> visited;

  /** The steps that it computed for an episode. */
  private double computed;

  /**
   * Whether the last generation broke a limit on which none of its changes had any effect, because
   * saturated outputs are rounded. No price helps then, but smaller weights undo the saturation.
   * Real actions keep a slope, and choices are the same under smaller weights.
   */
  private boolean isStuck;

  PolicyOptimizer(Simulator simulator, ParameterBox box, Job job, long seed) {
    this.simulator = simulator;
    this.box = box;
    this.job = job;
    random = new Random(seed);
    margins = job.role == Role.EXPLORATORY ? List.of() : simulator.margins;
    multipliers = new Multipliers(margins.size(), job.isFresh());
    Transitions table = simulator.model.table;
    length = computed = table.data.horizon;
    visited = random.ints(POPULATION, 0, table.size).mapToObj(table::policyInputs).toList();
  }

  Proposal run() {
    double[] point = job.isFresh() ? screen() : box.point(job.from);
    Perturbations perturbations = new Perturbations(box, simulator.model.table);
    List<double[]> path = new ArrayList<>(List.of(point));
    double[] drift = new double[point.length];
    double leastProgress =
        1.0 / Math.min(MOST_GENERATIONS, GENERATIONS_PER_PARAMETER * point.length);
    for (double progress = 0; progress < 1; ) {
      int generation = path.size() - 1;
      // The first adaptation had only real observations to go by.
      if (generation == 0 || generation % ADAPTATION_STRIDE == 1) {
        perturbations.adapt(
            point, visited, job.schedule.step(progress), job.schedule.idleStep(progress));
      }
      float[][] changes = perturbations.draw(POPULATION / 2, random);
      double[] pulls = pulls(score(point, changes, generation));
      double kept = isStuck ? RETREAT : 1;
      point = point.clone();
      for (int i = 0; i < point.length; i++) {
        drift[i] *= MOMENTUM;
        for (int pair = 0; pair < changes[i].length; pair++) {
          drift[i] += (pulls[2 * pair] - pulls[2 * pair + 1]) * changes[i][pair];
        }
        point[i] = kept * box.confined(point[i] + drift[i] * job.schedule.rate(progress));
      }
      path.add(point);
      progress += Math.max(leastProgress, computed * POPULATION / job.work);
    }
    return pick(finalists(path));
  }

  /** Returns the best of random points, whatever the limits. */
  private double[] screen() {
    List<double[]> points = Stream.generate(() -> box.randomPoint(random)).limit(SCREENED).toList();
    return points.get(
        simulator.best(
            points.stream().map(box::policy).toList(),
            nextStarts(Filling.CLOSE, SCREENING_STARTS),
            job.caution,
            this::merit));
  }

  /** Scores a generation. Under limits its mean runs too, to show whether they are kept. */
  private double[] score(double[] mean, float[][] changes, int generation) {
    List<Start> starts = nextStarts(Filling.WIDE, STARTS);
    List<Rollout> rollouts = new ArrayList<>();
    for (int l = 0; l < POPULATION; l++) {
      double[] point = mean.clone();
      for (int i = 0; i < point.length; i++) {
        point[i] += l % 2 == 0 ? changes[i][l / 2] : -changes[i][l / 2];
      }
      rollouts.add(
          new Rollout(weights(point), starts.get(l / GROUP), (int) (random.nextDouble() * length)));
    }
    if (!margins.isEmpty()) {
      PolicyLanes.Weights center = weights(mean);
      nextStarts(Filling.CLOSE, STARTS)
          .forEach(start -> rollouts.add(new Rollout(center, start, 0)));
    }
    List<Result> results = simulator.run(rollouts, generation % WorldModel.MEMBERS, job.caution);
    List<Result> sampled = results.subList(0, POPULATION);
    length = sampled.stream().mapToInt(Result::length).average().orElseThrow();
    computed = sampled.stream().mapToInt(Result::computed).average().orElseThrow();
    visited = sampled.stream().map(Result::sample).toList();
    double[][] excesses = new double[margins.size()][];
    List<Result> central = results.subList(POPULATION, results.size());
    boolean[] isBroken = new boolean[margins.size()];
    for (int k = 0; k < margins.size(); k++) {
      excesses[k] = advantages(margins.get(k).charged(simulator.excesses(sampled, k)));
      isBroken[k] = excess(central, k) > 0;
    }
    isStuck =
        simulator.model.table.data.outputTypes.contains(Slot.Type.WHOLE)
            && IntStream.range(0, margins.size())
                .anyMatch(
                    k -> isBroken[k] && Arrays.stream(excesses[k]).allMatch(each -> each == 0));
    if (!margins.isEmpty() && violation(central) == 0 && merit(central) > keeperMerit) {
      keeper = mean;
      keeperMerit = merit(central);
    }
    double[] merits = sampled.stream().mapToDouble(this::merit).toArray();
    if (job.aim != null) {
      double factor = meanCost(sampled) > job.aim.cost ? PRICE_FACTOR : 1 / PRICE_FACTOR;
      price = Spread.clamp(price * factor, 1 / PRICE_RANGE, PRICE_RANGE);
      Vectors.addTo(
          merits, -price * job.aim.slope, simulator.excesses(sampled, simulator.goal.costIndex()));
    }
    return multipliers.charge(advantages(merits), excesses, isBroken);
  }

  private PolicyLanes.Weights weights(double[] point) {
    return PolicyLanes.Weights.of(box.policy(point), simulator.model.table);
  }

  /** Takes each group's mean from its values, in place, which removes the luck of its start. */
  private static double[] advantages(double[] values) {
    for (int from = 0; from < values.length; from += GROUP) {
      double mean = Statistics.mean(Arrays.copyOfRange(values, from, from + GROUP));
      for (int i = from; i < from + GROUP; i++) {
        values[i] = Magnitude.isUsable(values[i] - mean) ? values[i] - mean : 0;
      }
    }
    return values;
  }

  /** How far each episode's change moves the mean. */
  private double[] pulls(double[] scores) {
    double unit = Spread.unit(Statistics.deviation(scores));
    double[] clipped =
        Arrays.stream(scores)
            .map(score -> Spread.clamp(score / unit, job.schedule.greatestScore))
            .toArray();
    double size = Spread.unit(Math.sqrt(Spread.meanSquare(clipped)));
    return Arrays.stream(clipped).map(score -> RATE * score / size / scores.length).toArray();
  }

  /** Deals starts out, so that all are used equally often. */
  private List<Start> nextStarts(Filling filling, int count) {
    Deque<Start> deck = unused.computeIfAbsent(filling, empty -> new ArrayDeque<>());
    while (deck.size() < count) {
      deck.addAll(simulator.starts(filling, random));
    }
    return Stream.generate(deck::remove).limit(count).toList();
  }

  private double merit(Result result) {
    return switch (job.role) {
      case EXPLORATORY -> result.novelty();
      case PESSIMISTIC ->
          result.pessimisticReturn() + result.patientReturn() - result.episodeReturn();
      default -> result.patientReturn();
    };
  }

  private double merit(List<Result> results) {
    double mean = Statistics.mean(results.stream().mapToDouble(this::merit).toArray());
    if (job.aim != null) {
      double cost = meanCost(results);
      mean -= job.aim.slope * (cost + MISS * Math.abs(cost - job.aim.cost));
    }
    return Double.isNaN(mean) ? Double.NEGATIVE_INFINITY : mean;
  }

  private double meanCost(List<Result> results) {
    return Statistics.mean(simulator.excesses(results, simulator.goal.costIndex()));
  }

  /** How far a policy is beyond a limit, after the margin that unseen starts need. */
  private double excess(List<Result> results, int k) {
    double excess =
        margins.get(k).excess(simulator.excesses(results, k), simulator.realStarts.size())
            + job.offsets[k];
    return Double.isNaN(excess) ? Magnitude.LARGEST : excess;
  }

  /**
   * The first point, the mean of the path's end, and points along it, most of them late, and the
   * keeper.
   */
  private List<double[]> finalists(List<double[]> path) {
    List<double[]> finalists = new ArrayList<>(List.of(path.get(0)));
    List<double[]> end = path.subList(path.size() - 1 - path.size() / FINALISTS, path.size());
    double[] average = new double[path.get(0).length];
    Arrays.setAll(average, i -> end.stream().mapToDouble(point -> point[i]).sum() / end.size());
    finalists.add(average);
    for (int i = 0; i < FINALISTS - 1; i++) {
      finalists.add(path.get(path.size() - 1 - i * i * path.size() / (FINALISTS * FINALISTS)));
    }
    if (keeper != null) {
      finalists.add(keeper);
    }
    return finalists;
  }

  private double violation(List<Result> results) {
    return IntStream.range(0, margins.size())
        .mapToDouble(k -> Math.max(0, excess(results, k)) / multipliers.unit(k))
        .sum();
  }

  @SuppressWarnings("ArrayRecordComponent") // Nobody changes the array.
  private record Finalist(double[] point, double violation, double merit, double meanReturn) {}

  /**
   * Takes the least violation on many starts, and then the most merit. A path swings about a limit,
   * so the points between that one and the nearest better one beyond the limit get their turn too.
   */
  private Proposal pick(List<double[]> points) {
    List<Start> all = simulator.starts(Filling.CLOSE, random);
    double afforded = job.work / (FINALISTS * points.size() * computed);
    List<Start> starts = all.subList(0, (int) Math.min(all.size(), Math.max(STARTS, afforded)));
    Comparator<Finalist> byResult =
        Comparator.comparingDouble(Finalist::violation).thenComparingDouble(each -> -each.merit);
    List<Finalist> field = new ArrayList<>(rate(points, starts));
    Finalist within = Collections.min(field, byResult);
    field.stream()
        .filter(each -> each.merit > within.merit)
        .min(byResult)
        .ifPresent(beyond -> field.addAll(rate(between(within.point, beyond.point), starts)));
    Finalist best = Collections.min(field, byResult);
    return new Proposal(box.policy(best.point), job.role, best.meanReturn, best.violation == 0);
  }

  private List<Finalist> rate(List<double[]> points, List<Start> starts) {
    List<List<Result>> results =
        simulator.run(points.stream().map(box::policy).toList(), starts, job.caution);
    return IntStream.range(0, points.size())
        .mapToObj(
            i ->
                new Finalist(
                    points.get(i),
                    violation(results.get(i)),
                    merit(results.get(i)),
                    Simulator.meanReturn(results.get(i))))
        .toList();
  }

  private static List<double[]> between(double[] from, double[] to) {
    List<double[]> points = new ArrayList<>();
    for (int step = 1; step < FINALISTS; step++) {
      double share = (double) step / FINALISTS;
      points.add(
          IntStream.range(0, from.length)
              .mapToDouble(i -> from[i] + share * (to[i] - from[i]))
              .toArray());
    }
    return points;
  }
}

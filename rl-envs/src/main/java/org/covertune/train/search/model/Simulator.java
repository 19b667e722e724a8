package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Goal;
import org.covertune.train.search.Margin;
import org.covertune.train.search.Setting;

/** Runs policies in a model, on all cores. Immutable. */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes the arrays.
final class Simulator {
  /** Enough lanes to hide the ends of a vector loop, and few enough to stay in the cache. */
  private static final int LANES = 512;

  /** The most numbers in the transcripts of episodes that run side by side. */
  private static final int TRANSCRIBED = 4_000_000;

  /**
   * Makes up for few real starts with observations from the first steps of their episodes. Each
   * filling has a number of starts to reach, and goes so far into an episode, as a share and in
   * steps.
   */
  enum Filling {
    /** Keeps close to the real starts, to estimate a policy's means. */
    CLOSE(32, 0.04, 10),
    /** Covers far more states, so that a policy is not fitted to a handful. */
    WIDE(64, 0.25, 100);

    private final int enough;
    private final double share;
    private final int latest;

    Filling(int enough, double share, int latest) {
      this.enough = enough;
      this.share = share;
      this.latest = latest;
    }
  }

  /**
   * Where episodes often end early, a policy has this share of the time to keep its limits. One
   * that needs nearly all of it would run out from some rare start, and a single such episode can
   * break a limit.
   */
  private static final double IN_TIME = 2 / 3.0;

  /** Fewer starts show less of the slowest ones, so the share grows from this until so many. */
  private static final double FIRST_IN_TIME = 0.5;

  private static final double ENOUGH_STARTS = 300;

  /**
   * Where and how an imagined episode begins.
   *
   * @param episode the real one, in the dataset, whose observation it takes
   * @param step the step of that observation
   * @param errors the first of the model's errors that it replays
   * @param errorScale multiplies those of the observation
   */
  record Start(int episode, int step, int errors, float errorScale) {}

  /**
   * An episode to imagine.
   *
   * @param sampledStep the step whose observation is kept
   */
  record Rollout(PolicyLanes.Weights weights, Start start, int sampledStep) {}

  /**
   * How episodes are imagined.
   *
   * @param caution the logarithm of the trust that a whole episode in disagreement would lose. At 0
   *     the other member is not asked
   * @param worstReward what a step earns as far as it is not trusted
   * @param avoidedReward what a patient return pays for a step that a punished termination avoids
   * @param rests whether an episode that has come to {@linkplain SteadyState rest} is taken to stay
   *     so
   */
  record Settings(
      int member,
      int horizon,
      double caution,
      double worstReward,
      double avoidedReward,
      boolean rests) {}

  /**
   * What an imagined episode gave.
   *
   * @param pessimisticReturn the return after the charge for disagreement
   * @param patientReturn the return if a punished termination also had to pay for the steps that it
   *     avoids
   * @param novelty the members' disagreement along the way
   * @param computed the steps before it ended or came to rest
   * @param sample the observation that was asked for, or the first if the episode ended sooner
   */
  record Result(
      double episodeReturn,
      double pessimisticReturn,
      double patientReturn,
      double novelty,
      double[] measures,
      int length,
      int computed,
      float[] sample) {}

  final WorldModel model;
  final Goal goal;

  /** One for each limit. */
  final List<Margin> margins;

  private final List<Cost> costs;
  private final double worstReward;
  private final double avoidedReward;

  /**
   * Whether {@linkplain Quitting quitting pays}, so that every search starts from the longest
   * episode.
   */
  final boolean isPatient;

  /** The real start of each of the dataset's episodes. */
  final List<Start> realStarts;

  private final int horizon;
  private final boolean rests;

  Simulator(WorldModel model, Goal goal) {
    this.model = model;
    this.goal = goal;
    costs = goal.costs();
    margins = goal.limits().stream().map(Margin::new).toList();
    Transitions table = model.table;
    rests =
        model.exogenous.length == 0
            && !table.settles
            && table.data.extras.isEmpty()
            && Formulas.of(costs).isEmpty()
            && SteadyState.lasts(table);
    realStarts =
        IntStream.range(0, table.data.members.size())
            .mapToObj(e -> new Start(e, 0, model.residuals.starts[0], 0))
            .toList();
    List<Dataset.Member> latest =
        table.data.members.subList(table.data.members.size() / 2, table.data.members.size());
    boolean endsEarly =
        latest.stream().filter(each -> table.data.endsEarly(each.steps())).count()
            > latest.size() / 3;
    double inTime =
        FIRST_IN_TIME + (IN_TIME - FIRST_IN_TIME) * Math.min(1, realStarts.size() / ENOUGH_STARTS);
    horizon =
        !margins.isEmpty() && endsEarly && Setting.MODEL_HURRY.isOn()
            ? (int) Math.ceil(inTime * table.data.horizon)
            : table.data.horizon;
    double worst =
        IntStream.range(0, table.data.members.size())
            .mapToDouble(table::meanReward)
            .min()
            .orElseThrow();
    double least = table.valueColumns[0].low() * table.valueColumns[0].unit();
    worstReward = model.terminations == null ? worst : Math.min(0, Math.max(worst, least));
    double usual =
        Arrays.stream(table.sampler.lanes)
            .mapToDouble(lane -> table.targets[table.observations][lane])
            .filter(Double::isFinite)
            .average()
            .orElse(0);
    isPatient = Setting.MODEL_PATIENCE.isOn() && usual < 0 && Quitting.pays(table);
    // At the usual cost, a policy that trips a little later would gain nothing, and no search could
    // climb.
    avoidedReward =
        Math.min(
            0,
            isPatient
                ? Setting.MODEL_PATIENCE.value() * least
                : usual * table.valueColumns[0].unit());
  }

  /**
   * Returns the real starts, and more if those are few, shuffled and each with errors at random.
   */
  List<Start> starts(Filling filling, Random random) {
    Transitions table = model.table;

    List<Start> places = new ArrayList<>(realStarts);
    for (int i = realStarts.size(); i < filling.enough; i++) {
      int e = i % realStarts.size();
      double early =
          Math.min(filling.latest, filling.share * (table.firsts[e + 1] - table.firsts[e]));
      places.add(new Start(e, (int) (random.nextDouble() * early), 0, 0));
    }
    Collections.shuffle(places, random);
    List<Start> starts = new ArrayList<>();
    for (int i = 0; i < places.size(); i++) {
      int errors = model.residuals.starts[random.nextInt(model.residuals.starts.length)];
      // Errors may be noise or the model's own, so half go without and the others keep the
      // variance.
      float errorScale = i % 2 == 0 || !Setting.MODEL_RESIDUALS.isOn() ? 0 : (float) Math.sqrt(2);
      starts.add(new Start(places.get(i).episode, places.get(i).step, errors, errorScale));
    }
    return starts;
  }

  /** Returns each policy's results from all of the starts, which the members share out. */
  List<List<Result>> run(List<Policy> policies, List<Start> starts, double caution) {
    List<PolicyLanes.Weights> weights =
        policies.stream().map(each -> PolicyLanes.Weights.of(each, model.table)).toList();
    List<List<Result>> results =
        Stream.<List<Result>>generate(ArrayList::new).limit(policies.size()).toList();
    for (int member = 0; member < WorldModel.MEMBERS; member++) {
      List<Start> own =
          starts.subList(
              member * starts.size() / WorldModel.MEMBERS,
              (member + 1) * starts.size() / WorldModel.MEMBERS);
      List<Rollout> rollouts =
          weights.stream()
              .flatMap(each -> own.stream().map(start -> new Rollout(each, start, 0)))
              .toList();
      List<Result> all = run(rollouts, member, caution);
      for (int p = 0; p < policies.size(); p++) {
        results.get(p).addAll(all.subList(p * own.size(), (p + 1) * own.size()));
      }
    }
    return results;
  }

  /** Returns the index of the policy whose results score best. NaN is the worst score. */
  int best(
      List<Policy> policies,
      List<Start> starts,
      double caution,
      ToDoubleFunction<List<Result>> score) {
    double[] scores =
        run(policies, starts, caution).stream()
            .mapToDouble(score)
            .map(each -> Double.isNaN(each) ? Double.NEGATIVE_INFINITY : each)
            .toArray();
    return IntStream.range(0, scores.length)
        .boxed()
        .max(Comparator.comparingDouble(i -> scores[i]))
        .orElseThrow();
  }

  static double meanReturn(List<Result> results) {
    return results.stream().mapToDouble(Result::episodeReturn).average().orElseThrow();
  }

  /** Each result's excess over a limit, or else its cost. */
  double[] excesses(List<Result> results, int cost) {
    return results.stream()
        .mapToDouble(result -> goal.excess(cost, result.measures()[cost]))
        .toArray();
  }

  List<Result> run(List<Rollout> rollouts, int member, double caution) {
    Settings settings = new Settings(member, horizon, caution, worstReward, avoidedReward, rests);
    Result[] results = new Result[rollouts.size()];
    blocks(rollouts).parallelStream()
        .forEach(
            block -> {
              List<Result> own =
                  new Rollouts(model, costs, settings, block.stream().map(rollouts::get).toList())
                      .run();
              for (int i = 0; i < own.size(); i++) {
                results[block.get(i)] = own.get(i);
              }
            });
    return List.of(results);
  }

  /** Splits the rollouts' indices into those that can run side by side. */
  private List<List<Integer>> blocks(List<Rollout> rollouts) {
    int transcribed = TRANSCRIBED / Transcript.width(model.table) / horizon;
    int lanes = Formulas.of(costs).isEmpty() ? LANES : Math.max(1, Math.min(LANES, transcribed));
    List<List<Integer>> blocks = new ArrayList<>();
    for (List<Integer> alike :
        IntStream.range(0, rollouts.size())
            .boxed()
            .collect(Collectors.groupingBy(i -> rollouts.get(i).weights.values().length))
            .values()) {
      int count = (alike.size() + lanes - 1) / lanes;
      for (int b = 0; b < count; b++) {
        blocks.add(alike.subList(b * alike.size() / count, (b + 1) * alike.size() / count));
      }
    }
    return blocks;
  }
}

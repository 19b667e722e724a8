package org.covertune.train;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.covertune.train.episode.Confidence;
import org.covertune.train.episode.Gauge;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Statistics;
import org.covertune.train.search.Margin;
import org.covertune.train.store.RunJson;

/**
 * How a policy did on consecutive seeds. Means are over the episodes that did not fail. Immutable.
 */
public final class Validation {
  /** The number of episodes unless another is chosen. */
  public static final int DEFAULT_EPISODES = Margin.CHECKED_EPISODES;

  private static final int MAX_EPISODES = 1_000_000;

  private final long firstSeed;
  private final List<EpisodeOutcome> outcomes;
  private final double[] returns;
  private final Goal goal;
  private final double[] costs;
  private final List<Check> constraints;
  private final List<Assessment> assessments;

  /**
   * How one constraint fared.
   *
   * @param satisfied whether the mean meets the limit and no episode failed, or for a constraint
   *     with a share, whether that share of the episodes kept it. It may be so by luck, which
   *     {@link Assessment#verdict} rules out
   */
  public record Check(
      EpisodeConstraint constraint, double mean, double standardError, boolean satisfied) {}

  Validation(long firstSeed, List<Outcome> outcomes, Goal goal) {
    this.firstSeed = firstSeed;
    this.outcomes = outcomes.stream().map(EpisodeOutcome::new).toList();
    this.goal = goal;
    returns = finished(outcomes.stream().mapToDouble(Outcome::episodeReturn).toArray());
    costs = goal.cost() == null ? new double[0] : finished(measures(goal.costIndex()));
    assessments =
        IntStream.range(0, goal.limits().size())
            .mapToObj(k -> new Assessment(new EpisodeConstraint(goal.limits().get(k)), measures(k)))
            .toList();
    constraints = assessments.stream().map(this::check).toList();
  }

  private double[] measures(int gauge) {
    return outcomes.stream().mapToDouble(outcome -> outcome.measure(gauge)).toArray();
  }

  private static double[] finished(double[] values) {
    return Arrays.stream(values).filter(Double::isFinite).toArray();
  }

  private Check check(Assessment of) {
    EpisodeConstraint constraint = of.constraint();
    double[] values = finished(of.values());
    double mean = Statistics.mean(values);
    boolean satisfied =
        constraint.limit.hasShare()
            ? of.share() >= constraint.limit.share()
            : failedEpisodes() == 0 && constraint.excess(mean) <= 0;
    return new Check(constraint, mean, Statistics.standardError(values), satisfied);
  }

  /** A sentence for each share that so many episodes are too few to confirm. */
  static List<String> warnings(List<Limit> limits, int episodes) {
    return limits.stream()
        .filter(limit -> limit.hasShare() && episodes < Confidence.leastToConfirm(limit.share()))
        .map(
            limit ->
                "A validation of %s episodes cannot confirm '%s', even if all of them keep it. That takes at least %s."
                    .formatted(episodes, limit.name(), Confidence.leastToConfirm(limit.share())))
        .toList();
  }

  static void requireEpisodes(int episodes) {
    if (episodes < 1 || episodes > MAX_EPISODES) {
      throw new IllegalArgumentException(
          "A validation takes 1 to " + MAX_EPISODES + " episodes, not " + episodes);
    }
  }

  /** Runs the episodes in batches of the given size, and records the first. */
  static List<Outcome> run(
      EpisodeRunner runner,
      double[] parameters,
      long firstSeed,
      int episodes,
      int batchSize,
      IntConsumer progress) {
    List<EpisodeOutcome> outcomes = new ArrayList<>();
    while (outcomes.size() < episodes) {
      int done = outcomes.size();
      outcomes.addAll(
          runner.run(
              IntStream.range(done, done + Math.min(batchSize, episodes - done))
                  .mapToObj(i -> new EpisodeRequest(parameters, firstSeed + i, i == 0))
                  .toList()));
      progress.accept(outcomes.size());
    }
    return outcomes.stream().map(each -> each.outcome).toList();
  }

  /** Large enough to keep the workers busy, and small enough for progress to show. */
  static int batchSize(int workers) {
    return Math.max(20, 8 * workers);
  }

  /** The number of episodes, failed ones included. */
  public int episodes() {
    return outcomes.size();
  }

  /** The seed of the first episode. Each later one has the next seed. */
  public long firstSeed() {
    return firstSeed;
  }

  /** What each episode gave. The first holds its trajectory. */
  public List<EpisodeOutcome> outcomes() {
    return outcomes;
  }

  /** The mean return; NaN if every episode failed. */
  public double meanReturn() {
    return Statistics.mean(returns);
  }

  /** The standard error of the mean return; NaN with fewer than two episodes. */
  public double standardError() {
    return Statistics.standardError(returns);
  }

  /** One check for each constraint, in their order. */
  public List<Check> constraints() {
    return constraints;
  }

  /** The verdict on each constraint and what it rests on, in their order. */
  public List<Assessment> assessments() {
    return assessments;
  }

  /** Whether every verdict is {@link Verdict#MET}. */
  public boolean confirmsConstraints() {
    return assessments.stream().allMatch(each -> each.verdict() == Verdict.MET);
  }

  /** What a front trades against the return, such as {@code sum(effort)}; empty for another run. */
  public Optional<String> costName() {
    return Optional.ofNullable(goal.cost()).map(Gauge::name);
  }

  /** The mean of a front's cost; NaN for another run, or if every episode failed. */
  public double meanCost() {
    return Statistics.mean(costs);
  }

  /** The standard error of {@link #meanCost}. */
  public double costStandardError() {
    return Statistics.standardError(costs);
  }

  /** Whether every constraint is satisfied. */
  public boolean meetsConstraints() {
    return constraints.stream().allMatch(Check::satisfied);
  }

  /** The number of episodes that gave no result. */
  public int failedEpisodes() {
    return outcomes.size() - returns.length;
  }

  /** Why the first failed episode failed. */
  public Optional<String> firstFailure() {
    return outcomes.stream().flatMap(outcome -> outcome.failure().stream()).findFirst();
  }

  /** The {@code validation} object of {@code result.json}, with null for an unknown number. */
  public ObjectNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("episodes", episodes());
    json.set("meanReturn", RunJson.number(meanReturn()));
    json.set("standardError", RunJson.number(standardError()));
    ArrayNode checks = json.putArray("constraints");
    for (int k = 0; k < constraints.size(); k++) {
      Check check = constraints.get(k);
      ObjectNode item = checks.addObject().put("name", check.constraint().name());
      item.set("mean", RunJson.number(check.mean()));
      item.put("satisfied", check.satisfied());
      item.put("relation", check.constraint().relation()).put("limit", check.constraint().limit());
      item.set("standardError", RunJson.number(check.standardError()));
      assessments.get(k).addTo(item);
    }
    if (goal.cost() != null) {
      ObjectNode cost = json.putObject("cost").put("name", goal.cost().name());
      cost.set("mean", RunJson.number(meanCost()));
      cost.set("standardError", RunJson.number(costStandardError()));
    }
    json.put("firstSeed", firstSeed).put("failedEpisodes", failedEpisodes());
    json.set(
        "returns",
        RunJson.numbers(outcomes.stream().mapToDouble(EpisodeOutcome::episodeReturn).toArray()));
    return json;
  }
}

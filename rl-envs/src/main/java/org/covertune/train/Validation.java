package org.covertune.train;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.covertune.numerics.Statistics;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.PastEpisode;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Seeds;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Margin;
import org.covertune.train.store.RunJson;
import org.covertune.train.validation.Looks;
import org.covertune.train.validation.Validated;

/** How a policy did on unseen seeds. Means are over the episodes that did not fail. Immutable. */
public final class Validation {
  /** The number of episodes unless another is chosen. */
  public static final int DEFAULT_EPISODES = Margin.CHECKED_EPISODES;

  private static final int MAX_EPISODES = 1_000_000;

  final Validated validated;
  private final List<EpisodeOutcome> outcomes;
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

  Validation(Validated validated) {
    this.validated = validated;
    outcomes =
        IntStream.range(0, validated.outcomes.size())
            .mapToObj(
                i -> i == 0 ? validated.outcomes.get(i) : validated.outcomes.get(i).withSteps(null))
            .map(EpisodeOutcome::new)
            .toList();
    costs = validated.costs();
    assessments = validated.findings.stream().map(Assessment::new).toList();
    constraints = assessments.stream().map(this::check).toList();
  }

  private Check check(Assessment of) {
    EpisodeConstraint constraint = of.constraint();
    double[] values = Arrays.stream(of.values()).filter(Double::isFinite).toArray();
    double mean = Statistics.mean(values);
    boolean satisfied =
        constraint.limit.hasShare()
            ? of.share() >= constraint.limit.share()
            : failedEpisodes() == 0 && constraint.excess(mean) <= 0;
    return new Check(constraint, mean, Statistics.standardError(values), satisfied);
  }

  /** A sentence for each limit that so many episodes are too few to confirm. */
  static List<String> warnings(List<Limit> limits, int episodes) {
    return limits.stream()
        .filter(limit -> episodes < Looks.leastToConfirm(limit))
        .map(
            limit ->
                "A validation of %s episodes cannot confirm '%s', even if all of them keep it. That takes at least %s."
                    .formatted(episodes, limit.name(), Looks.leastToConfirm(limit)))
        .toList();
  }

  static void requireEpisodes(int episodes) {
    if (episodes < 1 || episodes > MAX_EPISODES) {
      throw new IllegalArgumentException(
          "A validation takes 1 to " + MAX_EPISODES + " episodes, not " + episodes);
    }
  }

  /**
   * Runs the episodes in batches of the given size. The first is recorded, and so many more keep
   * their first step.
   */
  static List<Outcome> run(
      EpisodeRunner runner,
      double[] parameters,
      Seeds seeds,
      int episodes,
      int begun,
      int batchSize,
      IntConsumer progress) {
    Outcome[] outcomes = new Outcome[episodes];
    for (int done = 0; done < episodes; done += batchSize) {
      int first = done;
      int end = Math.min(episodes, done + batchSize);
      runner.run(
          IntStream.range(first, end)
              .mapToObj(
                  i ->
                      EpisodeRequest.of(
                          new Request(parameters, seeds.get(i)).withRecording(i <= begun)))
              .toList(),
          (finished, index) -> {
            Steps steps = finished.outcome.steps();
            outcomes[first + index] =
                steps == null || first + index == 0
                    ? finished.outcome
                    : finished.outcome.withSteps(steps.head(Math.min(1, steps.length())));
          });
      progress.accept(end);
    }
    return List.of(outcomes);
  }

  /** Returns the policy that was validated, with the episodes that its file keeps. */
  Policy withPast(Policy policy) {
    return PastEpisode.attach(
        validated.outcomes.stream()
            .limit(validated.goal.limits().isEmpty() ? 0 : PastEpisode.KEPT)
            .filter(each -> !each.isFailed() && each.steps() != null)
            .map(each -> new PastEpisode(Objects.requireNonNull(each.steps()).observation(0), each))
            .toList(),
        validated.goal,
        policy);
  }

  /** Large enough to keep the workers busy, and small enough for progress to show. */
  static int batchSize(int workers) {
    return Math.max(20, 8 * workers);
  }

  /** The number of episodes, failed ones included. */
  public int episodes() {
    return outcomes.size();
  }

  /**
   * The number of the first episode, which is its seed unless the seeds are {@linkplain
   * #hasMixedSeeds mixed}.
   */
  public long firstSeed() {
    return validated.seeds.first();
  }

  /**
   * Whether each episode's number was scrambled into its seed. That is done for a Java environment
   * and a rig, whose generator may draw nearly the same for neighbouring seeds.
   */
  public boolean hasMixedSeeds() {
    return validated.seeds.unmixed() < episodes();
  }

  /** The seed of the episode at an index of the {@link #outcomes}. */
  public long seed(int index) {
    return validated.seeds.get(Objects.checkIndex(index, episodes()));
  }

  /** The lengths of the policy's earlier validations, with which this one shares its risk of 5%. */
  public List<Integer> earlierValidations() {
    return validated.looks.sizes();
  }

  /** What each episode gave. The first holds its trajectory. */
  public List<EpisodeOutcome> outcomes() {
    return outcomes;
  }

  /** The mean return; NaN if every episode failed. */
  public double meanReturn() {
    return validated.meanReturn();
  }

  /** The standard error of the mean return; NaN with fewer than two episodes. */
  public double standardError() {
    return Statistics.standardError(validated.returns);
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
    return Optional.ofNullable(validated.goal.cost()).map(Cost::name);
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
    return outcomes.size() - validated.returns.length;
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
    if (costName().isPresent()) {
      ObjectNode cost = json.putObject("cost").put("name", costName().get());
      cost.set("mean", RunJson.number(meanCost()));
      cost.set("standardError", RunJson.number(costStandardError()));
    }
    json.put("firstSeed", firstSeed())
        .put("failedEpisodes", failedEpisodes())
        .putNull("mixedSeeds");
    if (hasMixedSeeds()) {
      IntStream.range(0, Math.min(episodes(), Assessment.MOST_LISTED))
          .mapToLong(this::seed)
          .forEach(json.putArray("mixedSeeds")::add);
    }
    earlierValidations().forEach(json.putArray("earlierValidations")::add);
    json.set(
        "returns",
        RunJson.numbers(outcomes.stream().mapToDouble(EpisodeOutcome::episodeReturn).toArray()));
    return json;
  }
}

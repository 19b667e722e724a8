package org.covertune.train;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.covertune.env.Space;
import org.covertune.env.action.ActionKinds;
import org.covertune.policy.ExtraInput;
import org.covertune.policy.Policy;
import org.covertune.policy.PolicySpec;
import org.covertune.train.episode.Gauge;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Objective;
import org.covertune.train.rollout.Masks;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.Searches;
import org.covertune.train.session.Observing;
import org.covertune.train.store.Task;
import org.jspecify.annotations.Nullable;

/** The settings that the builders of a trainer and of a session share, with their checks. */
final class TaskOptions {
  @Nullable PolicySpec policy;
  @Nullable List<Limit> limits;
  Set<ExtraInput.Kind> observed = Set.of();
  @Nullable Gauge cost;
  @Nullable Objective objective;
  String strategy = Searches.AUTO;
  @Nullable Integer episodes;
  long seed;
  int batchSize = SearchTask.DEFAULT_BATCH_SIZE;
  @Nullable Path out;

  TaskOptions copy() {
    TaskOptions copy = new TaskOptions();
    copy.policy = policy;
    copy.limits = limits == null ? null : List.copyOf(limits);
    copy.observed = observed;
    copy.cost = cost;
    copy.objective = objective;
    copy.strategy = strategy;
    copy.episodes = episodes;
    copy.seed = seed;
    copy.batchSize = batchSize;
    copy.out = out;
    return copy;
  }

  void subjectTo(EpisodeConstraint constraint) {
    if (limits == null) {
      limits = new ArrayList<>();
    }
    constraint.limit.requireNew(limits);
    limits.add(constraint.limit);
  }

  void episodes(int episodes) {
    if (episodes < 1) {
      throw new IllegalArgumentException(
          "The number of episodes must be at least 1, not " + episodes);
    }
    this.episodes = episodes;
  }

  void batchSize(int batchSize) {
    if (batchSize < 1 || batchSize > SearchTask.MAX_BATCH_SIZE) {
      throw new IllegalArgumentException(
          "The batch size must be from 1 to " + SearchTask.MAX_BATCH_SIZE + ", not " + batchSize);
    }
    this.batchSize = batchSize;
  }

  Goal goal() {
    return new Goal(limits == null ? List.of() : limits, cost, objective);
  }

  /**
   * The policy for these spaces; the usual one unless another was chosen. See {@link Observing}.
   */
  Policy policy(Space observations, Space actions, int maxSteps, boolean canMeasure) {
    return new Observing(observed, goal().limits(), maxSteps, canMeasure)
        .create(policy == null ? goal().usualPolicy() : policy, observations, actions);
  }

  /** The arguments are as in {@link Task}. */
  Task task(
      @Nullable String environment,
      Space observations,
      Space actions,
      int maxSteps,
      Policy created,
      double lipschitz) {
    if (created.choices().size() > 1 && strategy.equals(Searches.COVERING)) {
      throw new IllegalArgumentException(
          "The strategy covering cannot choose a policy. Name one, such as linear or mlp:8.");
    }
    return new Task(
        environment,
        Masks.bounds(created, observations, actions),
        ActionKinds.of(actions),
        maxSteps,
        created,
        goal(),
        strategy,
        seed,
        batchSize,
        lipschitz);
  }
}

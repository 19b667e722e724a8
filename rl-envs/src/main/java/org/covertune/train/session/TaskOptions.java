package org.covertune.train.session;
import org.covertune.policy.ControllerSpec;
import org.covertune.env.Names;
import org.covertune.train.search.Explore;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.covertune.env.Space;
import org.covertune.env.action.ActionKinds;
import org.covertune.policy.ExtraInput;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.policy.PolicySpec;
import org.covertune.problem.Domain;
import org.covertune.train.episode.Aggregate;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Objective;
import org.covertune.train.rollout.Masks;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.critic.CriticSearch;
import org.covertune.train.search.selector.Searches;
import org.covertune.train.store.RunDirectory;
import org.covertune.train.store.Task;
import org.jspecify.annotations.Nullable;

/**
 * A task as a user describes it, with its defaults and checks. The builders of a trainer and of a
 * session fill one in, and so does a task file.
 */
public final class TaskOptions {
  public @Nullable PolicySpec policy;
  public @Nullable List<Limit> limits;
  public Set<ExtraInput.Kind> observed = Set.of();
  public @Nullable Cost cost;
  public @Nullable Objective objective;
  public String strategy = Searches.AUTO;
public Explore explore = Explore.AUTO;
public Names names = Names.NONE;

/** The identity of the code of the user's own controller; empty if a trainer runs none. */
public String controller = "";

  public @Nullable Integer episodes;
  public long seed;
  public int batchSize = SearchTask.DEFAULT_BATCH_SIZE;
  public @Nullable Path out;

  public TaskOptions copy() {
    TaskOptions copy = new TaskOptions();
    copy.policy = policy;
    copy.limits = limits == null ? null : List.copyOf(limits);
    copy.observed = observed;
    copy.cost = cost;
    copy.objective = objective;
    copy.strategy = strategy;
copy.explore = explore;
copy.names = names;
copy.controller = controller;
    copy.episodes = episodes;
    copy.seed = seed;
    copy.batchSize = batchSize;
    copy.out = out;
    return copy;
  }

  public void subjectTo(Limit limit) {
    if (limits == null) {
      limits = new ArrayList<>();
    }
    limit.requireNew(limits);
    limits.add(limit);
  }

  public void episodes(int episodes) {
    if (episodes < 1) {
      throw new IllegalArgumentException(
          "The number of episodes must be at least 1, not " + episodes);
    }
    this.episodes = episodes;
  }

  public void batchSize(int batchSize) {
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
   * The policy for these spaces; the usual one unless another was chosen. After the observation it
   * gets any budget for each limit on a sum, in their order, and then any time.
   *
   * @param maxSteps the most steps of an episode; 0 if that is not known
   * @param isOfTrainer whether Covertune runs the episodes, so that the first may show that
   */
  public Policy policy(Space observations, Space actions, int maxSteps, boolean isOfTrainer) {
    List<ExtraInput> inputs = new ArrayList<>();
    if (observed.contains(ExtraInput.Kind.BUDGET)) {
      inputs.addAll(budgets());
    }
    if (observed.contains(ExtraInput.Kind.TIME)) {
      inputs.add(new ExtraInput(ExtraInput.Kind.TIME, "", maxSteps));
    }
    if (!inputs.isEmpty() && policy instanceof ControllerSpec) {
      throw new IllegalArgumentException("Only a network can observe the budget or the time. Your own controller can keep count itself");
    }
    Policy created =
        Policies.observing(policy == null ? usualPolicy(isOfTrainer) : policy, inputs)
            .create(observations, actions);
    if (ScalingEpisodes.lacksLength(created) && (created.hasStart() || !isOfTrainer)) {
      throw new IllegalArgumentException(
          "To observe the time, this policy needs the length of an episode. Give "
              + (isOfTrainer ? "--env-arg max_episode_steps=N" : "the task's maxSteps"));
    }
    return created;
  }

  /**
   * A rig gets the simplest, unless it seeks a front. Covering cannot choose, and a run that has
   * begun with a linear policy goes on with it.
   */
  private PolicySpec usualPolicy(boolean isOfTrainer) {
    boolean isLinear =
        !isOfTrainer
            || strategy.equals(Searches.COVERING)
            || (out != null && RunDirectory.hasLinearPolicy(out));
    return isLinear && cost == null ? Policies.linear() : Policies.auto();
  }

  private List<ExtraInput> budgets() {
    List<ExtraInput> budgets =
        goal().limits().stream()
            .filter(limit -> limit.cost().aggregate() == Aggregate.SUM)
            .map(
                limit ->
                    new ExtraInput(ExtraInput.Kind.BUDGET, limit.cost().signal(), limit.bound()))
            .toList();
    if (budgets.isEmpty()) {
      throw new IllegalArgumentException(
          "To observe a budget, a run needs a limit on a sum, such as 'sum(effort) <= 20'");
    }
    return budgets;
  }

  /** The arguments are as in {@link Task}. */
  public Task task(
      @Nullable String environment,
      Space observations,
      Space actions,
      int maxSteps,
      Policy created,
      double lipschitz) {
    created.params().ifPresent(params -> Searches.requireFor(strategy, params));
    requireExplorable(created, environment != null);
    if (created.choices().size() > 1 && strategy.equals(Searches.COVERING)) {
      throw new IllegalArgumentException(
          "The strategy covering cannot choose a policy. Name one, such as linear or mlp:8.");
    }
    if (created.tuned().size() > Domain.MAX_VARIABLES && strategy.equals(Searches.COVERING)) {
      throw new IllegalArgumentException(
          "The strategy covering tunes at most %s parameters, and %s has %s. Choose a smaller policy, or another strategy."
              .formatted(Domain.MAX_VARIABLES, created.name(), created.tuned().size()));
    }
    if (strategy.equals(Searches.CRITIC)) {
      CriticSearch.require(created, observations.flatSize() + ActionKinds.of(actions).outputs());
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
        batchSize, lipschitz, explore, names.or(Names.of(observations, actions)), controller);
  }

  /** A session may yet be given a log to start from. */
  private void requireExplorable(Policy created, boolean isOfTrainer) {
    if (explore == Explore.CAUTIOUS && strategy.equals(Searches.COVERING)) {
      throw new IllegalArgumentException("The strategy covering tries points anywhere within the bounds, so it cannot be cautious. Leave out one of the two");
    } else if (explore == Explore.CAUTIOUS && !created.hasStart() && (isOfTrainer || created.params().isPresent())) {
      throw new IllegalArgumentException("Cautious exploration needs a start. Give each of a controller's parameters a 'start', or name a trained policy.zip");
    }
  }
}

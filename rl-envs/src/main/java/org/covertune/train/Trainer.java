package org.covertune.train;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Controller;
import org.covertune.policy.ExtraInput;
import org.covertune.policy.Params;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.policy.PolicySpec;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Objective;
import org.covertune.train.rollout.ControllerSource;
import org.covertune.train.rollout.EnvSource;
import org.covertune.train.rollout.WorkerThreads;
import org.covertune.train.search.Explore;
import org.covertune.train.search.selector.Searches;
import org.covertune.train.session.TaskOptions;
import org.covertune.train.store.Task;
import org.jspecify.annotations.Nullable;

/**
 * Tunes a policy for the best mean return under constraints, and validates it on unseen seeds.
 *
 * <pre>{@code
 * TrainingResult trained = Trainer.builder(MyEnv::new)
 *     .policy(Policies.mlp(8))
 *     .subjectTo(EpisodeConstraint.sum("effort").atMost(20))
 *     .episodes(2_000).seed(1)
 *     .train();
 * System.out.println(trained.validation().meanReturn());
 * trained.policy().save(Path.of("policy.zip"));
 * }</pre>
 *
 * <p>It is a loop around the ask and tell of a {@link TrainingSession}, with episodes that it runs
 * itself. The same settings give the same result, with any number of workers. A trainer is
 * immutable and thread-safe; its builder is not.
 */
public final class Trainer {
  /** The budget unless another is chosen. */
  public static final int DEFAULT_EPISODES = Task.DEFAULT_EPISODES;

  final EnvSource source;
  final @Nullable ControllerSource controller;
  final TaskOptions options;
  final int workers;
  final int validationEpisodes;
  final Function<EpisodeJob, EpisodeRunner> runner;

  /**
   * Whether a few steps beyond the budget may run here. A factory may stand for a rig, and a
   * runner's episodes may need what only its machines have.
   */
  final boolean mayRehearse;

  final TrainingListener listener;

  private Trainer(Builder builder, @Nullable Cost cost) {
    source = builder.source;
    options = builder.options.copy();
    options.cost = cost;
    controller = builder.controller;
    if (MountainCarTask.is(source)) {
      if (controller == null) {
        options.policy = Objects.requireNonNullElse(options.policy, Policies.mountainCar());
      }
      options.limits =
          Objects.requireNonNullElse(options.limits, List.of(MountainCarTask.ENERGY.limit));
    }
    workers = builder.workers;
    validationEpisodes = builder.validationEpisodes;
    runner = builder.runner == null ? job -> EpisodeRunner.local(job, workers) : builder.runner;
    mayRehearse = builder.runner == null && source.spec() != null;
    listener = builder.listener;
  }

  /** Starts with a Java environment. The factory is called once a worker, from several threads. */
  public static Builder builder(Supplier<? extends Env> factory) {
    return new Builder(EnvSource.of(factory));
  }

  /**
   * Starts with a described environment. {@code mountain-car} defaults to its five-parameter policy
   * and its terminal-energy constraint, and with the strategy {@code covering} to the paper's
   * settings.
   */
  public static Builder builder(EnvSpec environment) {
    return new Builder(EnvSource.of(environment));
  }

  /**
   * Trains, or resumes the run in the output directory, and validates.
   *
   * @throws IllegalArgumentException if the settings do not fit the environment or the stored run
   * @throws IllegalStateException if so many episodes fail that there is no point in going on
   * @throws org.covertune.env.EnvException if the environment throws, crashes or hangs
   * @throws java.util.concurrent.CancellationException if this thread is interrupted
   */
  public TrainingResult train() {
    try (EnvSource own = source.copy()) {
      return TrainingLoop.train(this, own);
    }
  }

  /**
   * Returns what this trainer's episodes would share, for running them under another search. Where
   * observations have no bounds, this spends four episodes on their scaling, as training does.
   */
  public EpisodeJob job() {
    try (EnvSource own = source.copy()) {
      return TrainingLoop.job(this, own);
    }
  }

  /** Collects a trainer's settings. */
  public static final class Builder {

    private final EnvSource source;
    private final TaskOptions options = new TaskOptions();
    private int workers = Runtime.getRuntime().availableProcessors();
    private int validationEpisodes = Validation.DEFAULT_EPISODES;
    private @Nullable Function<EpisodeJob, EpisodeRunner> runner;

    private @Nullable ControllerSource controller;
    private TrainingListener listener = new TrainingListener() {};

    private Builder(EnvSource source) {
      this.source = source;
    }

    /**
     * The policy to tune; by default {@link Policies#auto}, or under {@code covering} {@link
     * Policies#linear}.
     */
    public Builder policy(PolicySpec policy) {
      options.policy = policy;
      return this;
    }

    /**
     * Tunes your own controller in place of a network. Any {@link #policy} must then be a saved one
     * of that controller, and gives the start.
     *
     * @param name {@code py:FILE.py:NAME} or {@code java:CLASS}, with the environment's interpreter
     *     and class path
     */
    public Builder controller(String name) {
      controller = ControllerSource.named(name, source.spec());
      return this;
    }

    /** The same with a factory, which is called for each episode, from several threads. */
    public Builder controller(Params parameters, Function<Params, ? extends Controller> factory) {
      controller = ControllerSource.of(parameters, factory);
      return this;
    }

    /**
     * {@code cautious} takes small steps from the start, and is the default for a run with a start
     * and a limit. {@code wide} tries any policy.
     */
    public Builder explore(String how) {
      options.explore = Explore.parse(how);
      return this;
    }

    /**
     * Maximizes the sum of this signal in place of the reward's, such as {@code reward[0]} of a
     * vector. With a minus, as in {@code -effort}, the return is minus that sum.
     */
    public Builder objective(String signal) {
      options.objective = Objective.parse(signal);
      return this;
    }

    /** Adds a constraint. The first replaces the environment's default one, if it has one. */
    public Builder subjectTo(EpisodeConstraint constraint) {
      options.subjectTo(constraint.limit);
      return this;
    }

    /** Removes all constraints, the environment's default one included. */
    public Builder noConstraints() {
      options.limits = new ArrayList<>();
      return this;
    }

    /**
     * Feeds the policy, after the observation, the remaining share of each limit on a sum, or the
     * elapsed share of the episode, or both. {@link Policy#inputs} computes them at run time.
     */
    public Builder observe(ExtraInput.Kind... kinds) {
      options.observed = Set.copyOf(Arrays.asList(kinds));
      return this;
    }

    /** {@code auto}, the default, {@code model}, {@code evolution} or {@code covering}. */
    public Builder strategy(String name) {
      options.strategy = Searches.require(name);
      return this;
    }

    /**
     * Caps the episodes that influence the policy, those of earlier sittings of a stored run
     * included. By default a stored run keeps its budget, the paper's settings have 110, a
     * controller has 200, and any other run {@value #DEFAULT_EPISODES}.
     */
    public Builder episodes(int episodes) {
      options.episodes(episodes);
      return this;
    }

    /** The seed of the search and of its episodes; by default 0. */
    public Builder seed(long seed) {
      options.seed = seed;
      return this;
    }

    /** How many episodes {@code evolution} offers at once, at least. The result depends on it. */
    public Builder batchSize(int batchSize) {
      options.batchSize(batchSize);
      return this;
    }

    /** The most threads and environments to use; by default one a processor. */
    public Builder workers(int workers) {
      WorkerThreads.requireWorkers(workers);
      this.workers = workers;
      return this;
    }

    /** The length of the closing validation, on unseen seeds. It is extra and never selects. */
    public Builder validationEpisodes(int episodes) {
      Validation.requireEpisodes(episodes);
      validationEpisodes = episodes;
      return this;
    }

    /** Runs the episodes somewhere else than on local threads. The trainer closes the runner. */
    public Builder runner(Function<EpisodeJob, EpisodeRunner> opener) {
      runner = opener;
      return this;
    }

    /**
     * Stores each episode in the directory as it finishes, and at the end the files that {@link
     * SavedRun} reads. A run that is already there is resumed, or continued if the budget has
     * grown.
     */
    public Builder out(Path directory) {
      options.out = directory;
      return this;
    }

    /** Follows the run. */
    public Builder listener(TrainingListener listener) {
      this.listener = listener;
      return this;
    }

    /** Returns the trainer. */
    public Trainer build() {
      return new Trainer(this, null);
    }

    /** Builds the trainer and calls {@link Trainer#train}. */
    public TrainingResult train() {
      return build().train();
    }

    /**
     * Spends the budget on the whole trade-off between the return and a cost, within any
     * constraints. It stores, resumes and throws as {@link Trainer#train} does.
     */
    public Front front(EpisodeConstraint.Measure cost) {
      try (EnvSource own = source.copy()) {
        return TrainingLoop.front(new Trainer(this, cost.definition), own);
      }
    }
  }
}

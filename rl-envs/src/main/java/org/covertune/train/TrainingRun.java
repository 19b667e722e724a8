package org.covertune.train;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.Strategy;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Parameter;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;
import org.covertune.study.FailureStreak;
import org.jspecify.annotations.Nullable;

/** The state of one call of {@link Trainer#train}: replay, then new batches, then validation. */
final class TrainingRun {
  /** A wide search may well find most of its first points unstable, so this is generous. */
  private static final int FAILURES_IN_A_ROW = 50;

  private final Trainer trainer;
  private final EpisodeJob job;
  private final Journal journal;
  private final Optimizer optimizer;
  private final Search search;
  private final @Nullable ObservationStatistics statistics;
  private final FailureStreak streak = new FailureStreak("trials", FAILURES_IN_A_ROW);
  private int spent;
  private boolean anyFinished;

  private TrainingRun(
      Trainer trainer,
      EpisodeJob job,
      Settings settings,
      Journal journal,
      @Nullable ObservationStatistics statistics) {
    this.trainer = trainer;
    this.job = job;
    this.journal = journal;
    this.statistics = statistics;
    // The budget is in episodes, so the trainer keeps it and not the optimizer.
    optimizer = settings.toBuilder().budget(Integer.MAX_VALUE).build();
    search =
        trainer.strategy == Strategy.COVERING
            ? new CoveringSearch(optimizer, job, trainer.seed)
            : new RacingSearch(optimizer, job, trainer.seed, trainer.batchSize);
    spent = statistics == null ? 0 : ObservationStatistics.EPISODES;
  }

  static TrainingResult train(Trainer trainer, EnvSource source) {
    Env env = source.sample();
    Policy policy = trainer.policy.create(env.observationSpace(), env.actionSpace());
    policy.speedNote().ifPresent(trainer.listener::note);
    boolean paper =
        trainer.strategy == Strategy.COVERING
            && MountainCarTask.is(source)
            && policy.name().equals(Policies.MOUNTAIN_CAR);
    Settings settings = settings(trainer, policy, paper);
    EnvSpec spec = source.spec();
    String name = spec == null ? env.getClass().getName() : spec.shortName();
    String identity =
        spec == null
            ? name + " " + env.observationSpace() + " " + env.actionSpace()
            : spec.identity();
    try (Journal journal =
        Journal.open(trainer.out, settings, identity(trainer, identity, policy))) {
      int usual = paper ? MountainCarTask.EPISODES : Trainer.DEFAULT_EPISODES;
      int budget = Objects.requireNonNullElse(trainer.episodes, journal.budget().orElse(usual));
      boolean measured = policy.needsStatistics(env.observationSpace());
      requireBudget(
          budget, (measured ? ObservationStatistics.EPISODES : 0) + leastBatch(trainer, policy));
      ObservationStatistics statistics = null;
      if (measured) {
        statistics = journal.statistics().orElseGet(() -> ObservationStatistics.measure(env));
        policy = statistics.scale(policy, env);
      }
      EpisodeJob job = new EpisodeJob(source, Signals.of(env), policy, trainer.constraints);
      return new TrainingRun(trainer, job, settings, journal, statistics).finish(name, budget);
    }
  }

  private static Settings settings(Trainer trainer, Policy policy, boolean paper) {
    Curvature curvature = paper ? MountainCarTask.CURVATURE : Curvature.unknown();
    Problem.Builder problem = Problem.builder().maximize(curvature);
    for (Parameter parameter : policy.tuned()) {
      problem.variable(parameter.name(), parameter.lower(), parameter.upper());
    }
    trainer.constraints.forEach(constraint -> problem.subjectTo(constraint.name(), curvature));
    Optimizer.Builder optimizer = Optimizer.builder(problem.build());
    if (policy.hasStart()) {
      optimizer.start(policy.parameters());
    }
    return optimizer
        .strategy(trainer.strategy)
        .seed(trainer.seed)
        .constraintTolerance(0)
        .keepConstants(paper)
        .guessedConstants(true)
        .settings();
  }

  private static Map<String, String> identity(Trainer trainer, String environment, Policy policy) {
    Map<String, String> identity = new LinkedHashMap<>();
    identity.put("environment", environment);
    identity.put("policy", policy.identity());
    identity.put(
        "constraints",
        trainer.constraints.stream().map(EpisodeConstraint::expression).toList().toString());
    identity.put("strategy", TrainingResult.word(trainer.strategy));
    identity.put("seed", Long.toString(trainer.seed));
    identity.put(
        "batch size",
        trainer.strategy == Strategy.AUTO ? Integer.toString(trainer.batchSize) : "unused");
    return identity;
  }

  private static int leastBatch(Trainer trainer, Policy policy) {
    return trainer.strategy == Strategy.COVERING ? CoveringSearch.batchSize(policy) : 1;
  }

  private static void requireBudget(int budget, int least) {
    if (budget < least) {
      throw new IllegalArgumentException(
          "This run needs at least "
              + least
              + " episodes for its first evaluation, but the budget is "
              + budget);
    }
  }

  private TrainingResult finish(String environment, int budget) {
    replay(budget);
    try (EpisodeRunner runner = trainer.runner.apply(job)) {
      while (budget - spent >= leastBatch(trainer, job.policy())) {
        runBatch(runner, budget);
      }
      journal.finish(optimizer.history().size());
      Candidate best = search.best().orElseThrow(this::nothingFinished);
      EpisodeJob trained = job.withParameters(best.parameters());
      int batchSize = Math.max(trainer.batchSize, Validation.batchSize(trainer.workers));
      Validation validation =
          Validation.run(
              runner, trained, 0, trainer.validationEpisodes, batchSize, trainer.listener);
      return new TrainingResult(
          trainer, environment, trained.policy(), best, spent, optimizer, validation);
    }
  }

  private void replay(int budget) {
    for (Batch batch : journal.batches()) {
      EpisodeWorker.stopIfInterrupted();
      List<EpisodeRequest> requests = search.ask(batch.budget() - spent);
      if (Batch.fingerprint(requests) != batch.fingerprint()) {
        throw new IllegalArgumentException(
            "The run in "
                + trainer.out
                + " was made by a version of Covertune that searches differently. Resume it with that version, or choose another directory.");
      }
      tell(batch.outcomes());
    }
    if (spent > budget) {
      throw new IllegalArgumentException(
          "The run in %s has already used %s episodes, more than the budget of %s. Raise the budget, or choose another directory."
              .formatted(trainer.out, spent, budget));
    }
    if (!journal.batches().isEmpty()) {
      trainer.listener.note("Resuming after " + spent + " of " + budget + " episodes.");
      trainer.listener.trained(spent, budget, search.best());
    }
  }

  private void runBatch(EpisodeRunner runner, int budget) {
    EpisodeWorker.stopIfInterrupted();
    List<EpisodeRequest> requests = search.ask(budget - spent);
    List<EpisodeOutcome> outcomes = runner.run(requests);
    if (!anyFinished) {
      // This precedes the study's creation, so a mistyped signal leaves no run to be refused later.
      job.requireKnownSignals(outcomes);
    }
    List<Observation> told = tell(outcomes);
    journal.append(new Batch(budget, Batch.fingerprint(requests), outcomes), statistics, told);
    trainer.listener.trained(spent, budget, search.best());
    if (told.stream().allMatch(seen -> seen.evaluation().isFailed())) {
      told.forEach(seen -> streak.failed(seen.evaluation().failure().orElseThrow()));
    } else {
      streak.succeeded();
    }
  }

  private List<Observation> tell(List<EpisodeOutcome> outcomes) {
    int before = optimizer.history().size();
    search.tell(outcomes);
    spent += outcomes.size();
    anyFinished |= outcomes.stream().anyMatch(outcome -> outcome.failure().isEmpty());
    List<Observation> history = optimizer.history();
    return List.copyOf(history.subList(before, history.size()));
  }

  private IllegalStateException nothingFinished() {
    String cause =
        optimizer.history().stream()
            .flatMap(seen -> seen.evaluation().failure().stream())
            .reduce("unknown", (first, second) -> second);
    return new IllegalStateException("Every trial failed. The last cause: " + cause);
  }
}

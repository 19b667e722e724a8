package org.covertune.train;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Remarking;
import org.covertune.env.Space;
import org.covertune.policy.Policy;
import org.covertune.policy.PolicyFormat;
import org.covertune.policy.PolicyPrecision;
import org.covertune.study.file.Database.Access;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Objective;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Seeds;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.UnknownSignalException;
import org.covertune.train.rollout.ControllerSource;
import org.covertune.train.rollout.EnvSource;
import org.covertune.train.rollout.Job;
import org.covertune.train.rollout.Masks;
import org.covertune.train.rollout.WorkerThreads;
import org.covertune.train.store.RunDirectory;
import org.covertune.train.store.RunFiles;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.StoredInputs;
import org.covertune.train.validation.Background;
import org.covertune.train.validation.Looks;
import org.covertune.train.validation.Validated;
import org.jspecify.annotations.Nullable;

/**
 * The directory of a finished training, or of a {@link TrainingSession} that has a policy.
 *
 * <pre>{@code
 * SavedRun run = SavedRun.open(Path.of("runs/car"));
 * EnvSpec gymnasium = EnvSpec.of("gym:MountainCarContinuous-v0");
 * double score = run.evaluate(gymnasium, 0, 100, 2, new TrainingListener() {}).meanReturn();
 * }</pre>
 *
 * <p>Immutable and thread-safe.
 */
public final class SavedRun {
  private final Policy policy;

  /** Null for a policy alone. */
  private final @Nullable Path directory;

  private final StoredRun stored;

  /** Null for those that the directory knows of. */
  private final @Nullable Looks looks;

  private SavedRun(
      Policy policy, @Nullable Path directory, StoredRun stored, @Nullable Looks looks) {
    this.policy = policy;
    this.directory = directory;
    this.stored = stored;
    this.looks = looks;
  }

  private static SavedRun of(Path file, @Nullable Path directory) {
    StoredRun stored = directory == null ? StoredRun.NONE : StoredRun.read(directory);
    return new SavedRun(Policy.load(file), directory, stored, null);
  }

  /**
   * Reads a run with its {@code policy.zip}, or with another of its policies. A policy's file that
   * is in no run's directory has no environment and no constraints.
   *
   * @param directory or the file of a policy, such as {@code runs/front/policy-3.zip}
   * @throws IllegalArgumentException if it is missing, unfinished, damaged or of a newer version
   */
  public static SavedRun open(Path directory) {
    if (Files.isDirectory(directory) || !directory.toString().endsWith(".zip")) {
      return of(directory.resolve(RunFiles.POLICY), directory);
    }
    Path folder = directory.resolveSibling("");
    boolean isOfRun =
        RunFiles.policies().map(folder::resolve).anyMatch(directory::equals)
            && Stream.of(RunFiles.RESULT, RunFiles.STUDY)
                .map(folder::resolve)
                .anyMatch(Files::exists);
    return of(directory, isOfRun ? folder : null);
  }

  /**
   * Returns this run, to be evaluated by another {@linkplain Trainer.Builder#objective objective}.
   */
  public SavedRun withObjective(String signal) {
    Goal other = new Goal(stored.goal().limits(), stored.goal().cost(), Objective.parse(signal));
    return new SavedRun(policy, directory, stored.toward(other), looks);
  }

  /**
   * Returns this run with the code of its {@linkplain Trainer.Builder#controller(String)
   * controller} named, or at another place. A network stays as it is.
   */
  public SavedRun withController(String name) {
    return new SavedRun(policy, directory, stored.with(name), looks);
  }

  /**
   * Returns this run with any limits of another that it lacks, and its objective and controller if
   * this is a policy alone.
   */
  SavedRun beside(SavedRun other) {
    Goal own = directory == null ? other.stored.goal() : stored.goal();
    List<Limit> limits = new ArrayList<>(own.limits());
    other.stored.goal().limits().stream()
        .filter(
            limit ->
                own.limits().stream()
                    .noneMatch(
                        each ->
                            each.name().equals(limit.name())
                                || each.expression().equals(limit.expression())))
        .forEach(limits::add);
    Objective objective =
        stored.goal().objective() != null ? stored.goal().objective() : own.objective();
    StoredRun both = stored.toward(new Goal(limits, own.cost(), objective));
    String code = other.stored.controller();
    return new SavedRun(
        policy,
        directory,
        both.controller() == null && code != null ? both.with(code) : both,
        looks);
  }

  @Nullable Objective objective() {
    return stored.goal().objective();
  }

  /**
   * Returns this run, to be evaluated after validations of these lengths, with which it shares its
   * risk of a false verdict. By default that is the stored validation, unless it met every limit.
   */
  public SavedRun after(List<Integer> validations) {
    validations.forEach(Validation::requireEpisodes);
    return new SavedRun(policy, directory, stored, Looks.of(validations));
  }

  /** The length of the validation that the trainer ran, or else the usual one. */
  public int validationEpisodes() {
    return Optional.ofNullable(directory)
        .filter(unused -> stored.result() != null)
        .flatMap(this::storedValidation)
        .map(StoredValidation::episodes)
        .orElse(Validation.DEFAULT_EPISODES);
  }

  private Optional<StoredValidation> storedValidation(Path folder) {
    return StoredValidation.find(
        folder, stored.result() != null ? stored.result() : StoredValidation.run(folder), policy);
  }

  /** The trained policy. */
  public Policy policy() {
    return policy;
  }

  /** Exports in single precision. */
  public void exportPolicy(PolicyFormat format, Path file) {
    exportPolicy(format, PolicyPrecision.SINGLE, file);
  }

  /**
   * Calls {@link Policy#export}, with the run's stored observations to check on, and the figures of
   * the policy's validation as its notes.
   */
  public void exportPolicy(PolicyFormat format, PolicyPrecision precision, Path file) {
    List<String> notes =
        directory == null ? ValidationNotes.NONE : ValidationNotes.of(directory, policy);
    List<double[]> inputs = directory == null ? List.of() : StoredInputs.of(directory, policy);
    policy.export(format, precision, file, inputs, notes.toArray(String[]::new));
  }

  /** How many constraints the run had. {@link #evaluate} may have to leave some out. */
  public int constraintCount() {
    return stored.constraints().size();
  }

  /**
   * The environment of the training, unless that was a Java factory or the user ran the episodes.
   */
  public Optional<EnvSpec> environment() {
    return Optional.ofNullable(stored.environment());
  }

  /**
   * Scores the policy on consecutive seeds, which are {@linkplain Validation#hasMixedSeeds mixed}
   * for a Java environment. Its verdicts allow for what the run has seen, unless the environment is
   * known to be another. A constraint that cannot be measured, because it was a Java function or
   * another environment lacks its signal, is left out with a note.
   */
  public Validation evaluate(
      EnvSpec spec, long firstSeed, int episodes, int workers, TrainingListener listener) {
    Validation.requireEpisodes(episodes);
    WorkerThreads.requireWorkers(workers);
    if (firstSeed < 0 || firstSeed > Long.MAX_VALUE - episodes) {
      throw new IllegalArgumentException(
          "The first seed must be from 0 to " + (Long.MAX_VALUE - episodes) + ", not " + firstSeed);
    }
    policy.speedNote().ifPresent(listener::note);
    Goal goal = stored.goal();
    stored
        .functions()
        .forEach(name -> listener.note("Left out '" + name + "', which is a Java function."));
    Validation.warnings(goal.limits(), episodes).forEach(listener::note);
    Goal measured = goal;
    while (true) {
      try {
        return evaluate(spec, measured, firstSeed, episodes, workers, listener);
      } catch (UnknownSignalException e) {
        if (policy.extraInputs().stream().anyMatch(input -> input.signal().equals(e.signal))) {
          throw new IllegalArgumentException(
              "The policy observes a budget that it cannot have here. " + e.getMessage(), e);
        }
        Objective objective = goal.objective();
        if (objective != null && objective.signal().equals(e.signal)) {
          throw new IllegalArgumentException(
              "The objective cannot be measured here. " + e.getMessage(), e);
        }
        listener.note(
            e.isAmbiguous
                ? "Left out the constraints on '%s'. %s, and train anew."
                    .formatted(e.signal, e.getMessage())
                : "Left out the constraints on '%s', which %s does not report."
                    .formatted(e.signal, spec.shortName()));
        measured = measured.without(cost -> cost.signal().equals(e.signal));
      }
    }
  }

  private Validation evaluate(
      EnvSpec spec,
      Goal measured,
      long firstSeed,
      int episodes,
      int workers,
      TrainingListener listener) {
    try (EnvSource source = EnvSource.of(spec)) {
      Env env = source.sample();
      Space observations = env.observationSpace();
      Space actions = env.actionSpace();
      policy.requireFits(observations, actions);
      Remarking.notes(env).forEach(listener::note);
      Policy masked = Masks.attach(policy, env, listener::note);
      Signals signals = Signals.of(Masks.bounds(masked, observations, actions), actions);
      String code = policy.params().isPresent() ? stored.controller() : null;
      ControllerSource controller = code == null ? null : ControllerSource.named(code, spec);
      EpisodeJob job = new EpisodeJob(new Job(source, signals, masked, measured, controller));
      try (EpisodeRunner runner = EpisodeRunner.local(job, workers)) {
        Seeds seeds = Seeds.of(env, firstSeed);
        List<Outcome> outcomes =
            Validation.run(
                runner,
                policy.parameters(),
                seeds,
                episodes,
                0,
                Validation.batchSize(workers),
                done -> listener.validated(done, episodes));
        // The environment of the training has every signal, even one that these episodes missed.
        if (environment().filter(own -> own.name().equals(spec.name())).isEmpty()
            || measured.limits().size() > constraintCount()) {
          job.job.requireKnownSignals(outcomes);
        }
        Background known = background(spec, firstSeed, episodes);
        return new Validation(
            new Validated(
                policy.parameters(),
                measured,
                seeds,
                outcomes,
                looks == null ? known : known.after(looks)));
      }
    }
  }

  private Background background(EnvSpec spec, long firstSeed, int episodes) {
    EnvSpec environment = stored.environment();
    List<String> constraints = stored.constraints();
    boolean isAnother =
        environment != null
            && !(environment.shortName().equals(spec.shortName())
                && environment.args().equals(spec.args()));
    if (directory == null || isAnother || constraints.isEmpty()) {
      return Background.NONE;
    }
    Background training = Background.of(training(directory), constraints);
    return storedValidation(directory)
        .map(earlier -> earlier.before(training, firstSeed, episodes))
        .orElse(training);
  }

  private static List<RunRecord.Entry> training(Path directory) {
    if (!Files.exists(directory.resolve(RunFiles.STUDY))) {
      return List.of();
    }
    try (RunDirectory run = RunDirectory.open(directory, Access.READ)) {
      return run.read().training();
    }
  }
}

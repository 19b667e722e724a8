package org.covertune.train;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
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
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Objective;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Seeds;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.UnknownSignalException;
import org.covertune.train.rollout.EnvSource;
import org.covertune.train.rollout.Job;
import org.covertune.train.rollout.Masks;
import org.covertune.train.rollout.WorkerThreads;
import org.covertune.train.store.RunDirectory;
import org.covertune.train.store.RunFiles;
import org.covertune.train.store.RunJson;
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

  private final @Nullable EnvSpec environment;
  private final Goal goal;

  /** The names of the constraints and the cost that were Java functions. */
  private final List<String> functions;

  /** The names of all constraints, in order. */
  private final List<String> constraints;

  /** Null for those that the directory knows of. */
  private final @Nullable Looks looks;

  /** What a trainer wrote; null for a session or a policy alone. */
  private final @Nullable JsonNode result;

  private record Stored(
      @Nullable EnvSpec environment,
      Goal goal,
      List<String> functions,
      List<String> constraints,
      @Nullable JsonNode result) {}

  private SavedRun(Policy policy, @Nullable Path directory, Stored stored, @Nullable Looks looks) {
    this.policy = policy;
    this.directory = directory;
    this.looks = looks;
    environment = stored.environment;
    goal = stored.goal;
    functions = stored.functions;
    constraints = stored.constraints;
    result = stored.result;
  }

  private static SavedRun of(Path file, @Nullable Path directory) {
    Stored stored =
        directory == null
            ? new Stored(null, new Goal(List.of()), List.of(), List.of(), null)
            : read(directory);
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

  private static Stored read(Path directory) {
    if (Files.isRegularFile(directory.resolve(RunFiles.RESULT))) {
      return RunFiles.readResult(directory, SavedRun::ofResult);
    } else if (!Files.exists(directory.resolve(RunFiles.STUDY))) {
      throw new IllegalArgumentException(
          directory
              + " has no "
              + RunFiles.RESULT
              + ". Give the directory that train --out wrote.");
    }
    return ofSession(directory);
  }

  private static Stored ofResult(JsonNode json) throws IOException {
    JsonNode spec = json.required("environmentSpec");
    List<Limit> limits = new ArrayList<>();
    List<String> functions = new ArrayList<>();
    for (JsonNode constraint : json.required("constraints")) {
      String name = constraint.required("name").asText();
      JsonNode expression = constraint.required("expression");
      if (expression.isNull()) {
        functions.add(name);
      } else {
        limits.add(Limit.parse(expression.asText()).named(name));
      }
    }
    JsonNode cost = json.at("/cost/expression");
    if (cost.isNull()) {
      functions.add(json.at("/cost/name").asText());
    }
    return new Stored(
        spec.isNull() ? null : RunJson.MAPPER.treeToValue(spec, EnvSpec.class),
        new Goal(
            limits,
            cost.isTextual() ? Cost.parse(cost.asText()) : null,
            json.hasNonNull("objective") ? Objective.parse(json.get("objective").asText()) : null),
        functions,
        json.get("constraints").valueStream().map(each -> each.get("name").asText()).toList(),
        json);
  }

  private static Stored ofSession(Path directory) {
    if (directory.resolve(RunFiles.STUDY).toFile().length() > 0) {
      try (RunDirectory run = RunDirectory.open(directory, Access.READ)) {
        if (run.hasOwnEpisodes() && !Files.exists(directory.resolve(RunFiles.POLICY))) {
          throw new IllegalArgumentException(
              "The run in " + directory + " has no policy yet. Ask and tell more episodes first.");
        } else if (run.hasOwnEpisodes()) {
          Goal all = run.task().orElseThrow().goal();
          return new Stored(
              null,
              all.without(cost -> cost.formula() != null),
              Stream.concat(
                      all.limits().stream()
                          .filter(limit -> limit.cost().formula() != null)
                          .map(Limit::name),
                      Stream.ofNullable(all.cost())
                          .filter(cost -> cost.formula() != null)
                          .map(Cost::name))
                  .toList(),
              all.limits().stream().map(Limit::name).toList(),
              null);
        }
      }
    }
    throw new IllegalArgumentException(
        "The run in " + directory + " has not finished. Repeat its train command first.");
  }

  /**
   * Returns this run, to be evaluated by another {@linkplain Trainer.Builder#objective objective}.
   */
  public SavedRun withObjective(String signal) {
    Goal other = new Goal(goal.limits(), goal.cost(), Objective.parse(signal));
    return new SavedRun(
        policy, directory, new Stored(environment, other, functions, constraints, result), looks);
  }

  /**
   * Returns this run, to be evaluated after validations of these lengths, with which it shares its
   * risk of a false verdict. By default that is the stored validation, unless it met every limit.
   */
  public SavedRun after(List<Integer> validations) {
    validations.forEach(Validation::requireEpisodes);
    return new SavedRun(
        policy,
        directory,
        new Stored(environment, goal, functions, constraints, result),
        Looks.of(validations));
  }

  /** The length of the validation that the trainer ran, or else the usual one. */
  public int validationEpisodes() {
    return Optional.ofNullable(directory)
        .filter(unused -> result != null)
        .flatMap(this::storedValidation)
        .map(StoredValidation::episodes)
        .orElse(Validation.DEFAULT_EPISODES);
  }

  private Optional<StoredValidation> storedValidation(Path folder) {
    return StoredValidation.find(
        folder, result != null ? result : StoredValidation.run(folder), policy);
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
    return constraints.size();
  }

  /**
   * The environment of the training, unless that was a Java factory or the user ran the episodes.
   */
  public Optional<EnvSpec> environment() {
    return Optional.ofNullable(environment);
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
    functions.forEach(name -> listener.note("Left out '" + name + "', which is a Java function."));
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
      EpisodeJob job = new EpisodeJob(new Job(source, signals, masked, measured));
      try (EpisodeRunner runner = EpisodeRunner.local(job, workers)) {
        Seeds seeds = Seeds.of(env, firstSeed);
        List<Outcome> outcomes =
            Validation.run(
                runner,
                policy.parameters(),
                seeds,
                episodes,
                Validation.batchSize(workers),
                done -> listener.validated(done, episodes));
        // The environment of the training has every signal, even one that these episodes missed.
        if (environment == null || !environment.name().equals(spec.name())) {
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
    boolean isAnother =
        environment != null
            && !(environment.shortName().equals(spec.shortName())
                && environment.args().equals(spec.args()));
    if (directory == null || isAnother || constraints.isEmpty()) {
      return Background.NONE;
    }
    Background training = Background.of(training(directory), constraints);
    return storedValidation(directory)
        .map(stored -> stored.before(training, firstSeed, episodes))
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

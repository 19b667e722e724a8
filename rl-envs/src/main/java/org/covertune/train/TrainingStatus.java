package org.covertune.train;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.Status;
import org.covertune.env.Names;
import org.covertune.format.Json;
import org.covertune.policy.Formula;
import org.covertune.policy.Params;
import org.covertune.policy.Policy;
import org.covertune.study.file.Database.Access;
import org.covertune.train.episode.Goal;
import org.covertune.train.search.Explore;
import org.covertune.train.session.AskedLines;
import org.covertune.train.session.SearchNotes;
import org.covertune.train.session.Session;
import org.covertune.train.store.Event;
import org.covertune.train.store.Provenance;
import org.covertune.train.store.RunDirectory;
import org.covertune.train.store.RunJson;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.Task;
import org.covertune.train.validation.Validated;
import org.jspecify.annotations.Nullable;

/** Where a run stands. It is read from the record, and no search runs for it. Immutable. */
public final class TrainingStatus {
  private final boolean isDone;
  private final int episodes;
  private final int budget;
  private final int failedEpisodes;
  private final int logs;
  private final boolean keepsSteps;
  private final List<Integer> pending;
  private final Optional<Candidate> best;
  private final Optional<Baseline> baseline;
  private final Lazy<Provenance> provenance;
  private final Lazy<List<ConstraintHistory>> constraints;
  private final int validationEpisodes;
  private final boolean isValidating;
  private final List<String> warnings;

  /** Empty until the validation is all told. */
  private final Lazy<List<Front.Point>> validated;

  private final boolean hasCost;
  private final boolean hasFiles;
  private final Names names;
  private final boolean isCautious;
  private final OptionalDouble imitation;

  /** With its scaling; null for a run of format version 1, which did not store it. */
  private final @Nullable Policy policy;

  private TrainingStatus(RunRecord record, @Nullable Task task, boolean hasFiles) {
    this.hasFiles = hasFiles;
    Policy policy = task == null ? null : task.policy(record);
    names = task == null ? Names.NONE : task.names();
    isCautious = task != null && task.isCautious(record);
    imitation =
        Stream.ofNullable(record.imitation()).mapToDouble(Event.Imitated::explained).findAny();
    this.policy = policy;
    provenance = new Lazy<>(Provenance.deferred(record, task));
    isDone = record.isDone();
    episodes = record.told();
    budget = record.budget().episodes();
    failedEpisodes = record.failed();
    logs = record.logs().size();
    keepsSteps = !record.hasDroppedSteps();
    pending =
        record.untold().stream()
            .filter(entry -> entry.lease() != null)
            .map(entry -> entry.number)
            .toList();
    Goal goal = task == null ? new Goal(List.of()) : task.goal();
    List<Validated> results = Validated.of(record, goal);
    best = best(record, goal, results);
    baseline = task == null ? Optional.empty() : Baseline.of(task, record);
    hasCost = goal.cost() != null;
    // A told episode never changes, so these stay as they are now while the run goes on.
    List<RunRecord.Entry> told =
        record.training().stream().filter(entry -> entry.told() != null).toList();
    constraints =
        new Lazy<>(
            () ->
                IntStream.range(0, goal.limits().size())
                    .mapToObj(k -> new ConstraintHistory(told, goal.limits().get(k), k))
                    .toList());
    validationEpisodes = record.validations().size();
    isValidating = record.isValidating();
    warnings =
        validationEpisodes == 0
            ? List.of()
            : Validation.warnings(goal.limits(), validationEpisodes);
    validated = new Lazy<>(() -> policy == null ? List.of() : Front.points(results, policy));
  }

  static Optional<Candidate> best(RunRecord record, Goal goal, List<Validated> validated) {
    return Validated.returned(record, goal, validated)
        .map(
            found ->
                new Candidate(found.parameters(), found.meanReturn(), found.meetsConstraints()));
  }

  static TrainingStatus of(Session session) {
    return session.read(record -> new TrainingStatus(record, session.task(), session.isDurable()));
  }

  /**
   * Reads the directory of a session or of a trainer, also while another process writes to it.
   *
   * @throws IllegalArgumentException if the run is missing, damaged or of a newer version
   */
  public static TrainingStatus read(Path directory) {
    try (RunDirectory run = RunDirectory.open(directory, Access.READ)) {
      return new TrainingStatus(run.read(), run.task().orElse(null), true);
    }
  }

  /**
   * Whether the budget is spent, or what is left of it is too little for the search, and any
   * validation is told.
   */
  public boolean isDone() {
    return isDone;
  }

  /** The episodes that are told, failed ones included and logs not. */
  public int episodes() {
    return episodes;
  }

  /** The most episodes that the run may use. */
  public int budget() {
    return budget;
  }

  /** The episodes that gave no result. */
  public int failedEpisodes() {
    return failedEpisodes;
  }

  /** The episodes of other controllers that are told. */
  public int logs() {
    return logs;
  }

  /**
   * If the run starts from a policy that imitates its logs, the share of the variance of their
   * actions that this explains.
   */
  public OptionalDouble imitation() {
    return imitation;
  }

  /** Whether the run explores in small steps from its start. */
  public boolean isCautious() {
    return isCautious;
  }

  /** If the run tunes your own controller, the best values so far. */
  public Optional<Params> params() {
    return policy().flatMap(Policy::params);
  }

  /**
   * If the best policy is linear, a line for each of its outputs, in the observation's own units.
   */
  public List<String> formula() {
    return policy().map(best -> Formula.of(best, names)).orElse(List.of());
  }

  /** False once the stored steps have reached their cap. Later episodes keep their totals alone. */
  public boolean keepsSteps() {
    return keepsSteps;
  }

  /** The numbers of the episodes that were handed out and are not told. */
  public List<Integer> pending() {
    return pending;
  }

  /** How the best policy stands against the one that was given, or against doing nothing. */
  public Optional<Baseline> baseline() {
    return baseline;
  }

  /**
   * The best policy so far: a given one until it is beaten, and else none until an episode of the
   * search has finished.
   */
  public Optional<Candidate> best() {
    return best;
  }

  /**
   * The strategy that first tried the best policy, unless that is the baseline, or the run's record
   * is too old to say.
   */
  public Optional<String> foundBy() {
    return Optional.ofNullable(provenance.get().foundBy());
  }

  /** Why the search left its model, if it has. */
  public Optional<String> searchNote() {
    return SearchNotes.note(provenance.get());
  }

  /** Names a kind of policy that the model expects to do clearly better, if there is one. */
  public Optional<String> policyHint() {
    return SearchNotes.hint(provenance.get());
  }

  /** How each constraint has fared in the training episodes. */
  public List<ConstraintHistory> constraints() {
    return constraints.get();
  }

  /** Whether the budget is spent, and the episodes now asked for validate the result. */
  public boolean isValidating() {
    return isValidating;
  }

  /** A sentence for each limit that the session's validation is too small to confirm. */
  public List<String> warnings() {
    return warnings;
  }

  /** How a session's policy did in its validation, once that is told. A front has one a point. */
  public Optional<Validation> validation() {
    return hasCost
        ? Optional.empty()
        : validated.get().stream().findFirst().map(Front.Point::validation);
  }

  /** The front that a session sought, once its validation is told. */
  public Optional<Front> front() {
    return hasCost && !validated.get().isEmpty()
        ? Optional.of(new Front(validated.get(), this, RunJson.MAPPER.createObjectNode(), hasFiles))
        : Optional.empty();
  }

  /** What {@code status DIR --json} prints. */
  public ObjectNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("status", Json.word(isDone ? Status.BUDGET_EXHAUSTED : Status.RUNNING));
    json.put("episodes", episodes).put("budget", budget).put("failedEpisodes", failedEpisodes);
    pending.forEach(json.putArray("pending")::add);
    json.put("logs", logs).put("keepsSteps", keepsSteps);
    json.set("parameters", best.map(found -> RunJson.numbers(found.parameters())).orElse(null));
    json.set("trainingReturn", RunJson.number(best.map(Candidate::meanReturn).orElse(Double.NaN)));
    json.put("feasibleInTraining", best.map(Candidate::meetsConstraints).orElse(false));
    json.put("foundBy", provenance.get().foundBy()).put("searchNote", searchNote().orElse(null));
    json.put("policyHint", policyHint().orElse(null));
    json.set("baseline", baseline.map(Baseline::toJson).orElse(null));
    constraints().stream()
        .map(ConstraintHistory::toJson)
        .forEach(json.putArray("constraints")::add);
    json.put("validationEpisodes", validationEpisodes);
    json.set("validation", validation().map(Validation::toJson).orElse(null));
    json.set("front", front().map(Front::pointsJson).orElse(null));
    json.set("imitation", RunJson.number(imitation.orElse(Double.NaN)));
    describePolicy(json);
    return json.set("layers", policy().flatMap(AskedLines::layers).orElse(null));
  }

  /** Adds the fields that a trainer's result has too. */
  void describePolicy(ObjectNode json) {
    json.put("explore", Json.word(isCautious ? Explore.CAUTIOUS : Explore.WIDE));
    json.set("params", params().map(Params::toJson).orElse(null));
    formula().forEach(json.putArray("formula")::add);
    policy().ifPresent(found -> AskedLines.addExtraInputs(json, found));
  }

  Optional<Policy> policy() {
    return best.map(found -> policy == null ? null : policy.withParameters(found.parameters()));
  }
}

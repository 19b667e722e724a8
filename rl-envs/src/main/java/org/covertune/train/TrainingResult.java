package org.covertune.train;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.covertune.Certificate;
import org.covertune.Contradiction;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.env.EnvSpec;
import org.covertune.format.Json;
import org.covertune.policy.Params;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Objective;
import org.covertune.train.search.Evaluations;
import org.covertune.train.session.Session;
import org.covertune.train.store.RunFiles;
import org.covertune.train.store.RunJson;
import org.covertune.train.store.Task;
import org.jspecify.annotations.Nullable;

/** A trained policy, how it did on unseen seeds, and how it was found. Immutable. */
public final class TrainingResult {
  private final Task task;
  private final ObjectNode run;
  private final Policy policy;
  private final TrainingStatus status;
  private final List<Observation> history;
  private final Validation validation;
  private final @Nullable Validation ofStart;

  /** Null unless the search bounds the return. */
  private final @Nullable Result optimization;

  /** Takes what it needs from a session that has a best policy. */
  TrainingResult(
      Session session,
      Function<TrainingStatus, ObjectNode> describe,
      Validation validation,
      @Nullable Validation ofStart) {
    this.ofStart = ofStart;
    this.validation = validation;
    task = session.task();
    status = TrainingStatus.of(session);
    policy = validation.withPast(status.policy().orElseThrow());
    run = describe.apply(status);
    Optimizer optimizer = session.optimizer().orElse(null);
    optimization = optimizer == null ? null : optimizer.result();
    history =
        List.copyOf(
            optimizer == null ? Evaluations.history(session.evaluations(0)) : optimizer.history());
  }

  /** The policy, with its scaling. If none met the constraints, the one that came closest. */
  public Policy policy() {
    return policy;
  }

  /** The policy's tuned weights. */
  public double[] parameters() {
    return policy.parameters();
  }

  /** If your own controller was tuned, its values by name. */
  public Optional<Params> params() {
    return policy.params();
  }

  /** If the policy is linear, a line for each of its outputs, in the observation's own units. */
  public List<String> formula() {
    return status.formula();
  }

  /** How the policy did on seeds that training never used. */
  public Validation validation() {
    return validation;
  }

  /** How a given policy did on the seeds of the {@link #validation}. Empty if none was given. */
  public Optional<Validation> startValidation() {
    return Optional.ofNullable(ofStart);
  }

  /** How the search's best policy stood against the given one, or against doing nothing. */
  public Optional<Baseline> baseline() {
    return status.baseline();
  }

  /** Whether the policy met the constraints in training. {@link #validation} has the last word. */
  public boolean feasibleInTraining() {
    return status.best().orElseThrow().meetsConstraints();
  }

  /** How each constraint fared in the training episodes. */
  public List<ConstraintHistory> constraints() {
    return status.constraints();
  }

  /** The signal whose sum the return is, unless that is the environment's reward. */
  public Optional<String> objective() {
    return Optional.ofNullable(task.goal().objective()).map(Objective::toString);
  }

  /** Whether the run explored in small steps from its start. */
  public boolean isCautious() {
    return status.isCautious();
  }

  /** The number of episodes that influenced the policy. */
  public int episodes() {
    return status.episodes();
  }

  /** The strategy that chose the episodes, as {@link Trainer.Builder#strategy(String)} names it. */
  public String strategyName() {
    return task.strategy();
  }

  /**
   * The strategy that first tried the policy, unless that is the baseline, or the run's record is
   * too old to say.
   */
  public Optional<String> foundBy() {
    return status.foundBy();
  }

  /** Why the search left its model, if it did. */
  public Optional<String> searchNote() {
    return status.searchNote();
  }

  /** Names a kind of policy that the model expects to do clearly better, if there is one. */
  public Optional<String> policyHint() {
    return status.policyHint();
  }

  /** What {@link #upperBound} rests on. Never proven, as no constant is known for an episode. */
  public Certificate certificate() {
    return optimization == null ? Certificate.ESTIMATED : optimization.certificate();
  }

  /** Covering's estimate of the best return within the constraints; empty if it is void. */
  public OptionalDouble upperBound() {
    return optimization == null || certificate() == Certificate.VOID
        ? OptionalDouble.empty()
        : optimization.upperBound();
  }

  /** The evaluations that contradict the paper's constants, if those were used. */
  public List<Contradiction> contradictions() {
    return optimization == null ? List.of() : optimization.contradictions();
  }

  /** Each point that was tried, with its mean return and each constraint's mean excess. */
  public List<Observation> history() {
    return history;
  }

  /** The content of {@code result.json}. */
  public ObjectNode toJson() {
    ObjectNode json = run.deepCopy().put("policy", policy.name());
    json.set("parameters", RunJson.numbers(parameters()));
    ArrayNode names = json.putArray("parameterNames");
    policy.tuned().forEach(parameter -> names.add(parameter.name()));

    json.put(
        "failedTrials",
        (int) history.stream().filter(seen -> seen.evaluation().isFailed()).count());
    json.put("feasibleInTraining", feasibleInTraining());
    json.put("certificate", Json.word(certificate()));
    json.set("upperBound", RunJson.number(upperBound().orElse(Double.NaN)));
    json.put("foundBy", foundBy().orElse(null));
    json.put("policyHint", policyHint().orElse(null));
    json.set("baseline", baseline().map(Baseline::toJson).orElse(null));
    json.set("startReturn", RunJson.number(ofStart == null ? Double.NaN : ofStart.meanReturn()));
    json.set("validation", validation.toJson());
    return json;
  }

  /** The fields that the result of a front has too. */
  static ObjectNode runJson(
      Task task,
      TrainingStatus status,
      String environment,
      @Nullable EnvSpec spec,
      @Nullable EnvSpec controller) {
    ObjectNode json = RunJson.MAPPER.createObjectNode().put("version", RunFiles.VERSION);
    json.put("environment", environment).put("policy", task.policy().name());
    json.put("strategy", task.strategy())
        .put("seed", task.seed())
        .put("episodes", status.episodes());
    json.put("searchNote", status.searchNote().orElse(null));
    status.describePolicy(json);
    status.constraints().stream()
        .map(ConstraintHistory::toJson)
        .forEach(json.putArray("constraints")::add);
    json.put("objective", Objects.toString(task.goal().objective(), null));
    Cost cost = task.goal().cost();
    if (cost != null) {
      json.putObject("cost")
          .put("name", cost.name())
          .put("expression", cost.formula() == null ? cost.name() : null);
    }
    json.put("controller", controller == null ? null : controller.name());
    return json.set("environmentSpec", spec == null ? null : RunJson.MAPPER.valueToTree(spec));
  }
}

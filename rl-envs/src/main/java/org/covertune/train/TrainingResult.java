package org.covertune.train;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import org.covertune.Certificate;
import org.covertune.Contradiction;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.Strategy;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Policy;

/** A trained policy, how it did on unseen seeds, and how it was found. Immutable. */
public final class TrainingResult {
  private final Trainer trainer;
  private final String environment;
  private final Policy policy;
  private final Candidate chosen;
  private final int episodes;
  private final Result optimization;
  private final List<Observation> history;
  private final Validation validation;

  TrainingResult(
      Trainer trainer,
      String environment,
      Policy policy,
      Candidate chosen,
      int episodes,
      Optimizer optimizer,
      Validation validation) {
    this.trainer = trainer;
    this.environment = environment;
    this.policy = policy;
    this.chosen = chosen;
    this.episodes = episodes;
    this.validation = validation;
    optimization = optimizer.result();
    history = List.copyOf(optimizer.history());
  }

  /** The policy, with its scaling. If none met the constraints, the one that came closest. */
  public Policy policy() {
    return policy;
  }

  /** The policy's tuned weights. */
  public double[] parameters() {
    return policy.parameters();
  }

  /** How the policy did on seeds that training never used. */
  public Validation validation() {
    return validation;
  }

  /** Whether the policy met the constraints in training. {@link #validation} has the last word. */
  public boolean feasibleInTraining() {
    return chosen.meetsConstraints();
  }

  /** The number of episodes that influenced the policy. */
  public int episodes() {
    return episodes;
  }

  /** The strategy that chose the episodes. */
  public Strategy strategy() {
    return trainer.strategy;
  }

  /** What {@link #upperBound} rests on. Never proven, as no constant is known for an episode. */
  public Certificate certificate() {
    return optimization.certificate();
  }

  /** Covering's estimate of the best return within the constraints; empty if it is void. */
  public OptionalDouble upperBound() {
    return certificate() == Certificate.VOID ? OptionalDouble.empty() : optimization.upperBound();
  }

  /** The evaluations that contradict the paper's constants, if those were used. */
  public List<Contradiction> contradictions() {
    return optimization.contradictions();
  }

  /** Each point that was tried, with its mean return and each constraint's mean excess. */
  public List<Observation> history() {
    return history;
  }

  /** The content of {@code result.json}. */
  public ObjectNode toJson() {
    ObjectNode json = Json.MAPPER.createObjectNode().put("version", SavedRun.VERSION);
    json.put("environment", environment).put("policy", policy.name());
    json.put("strategy", word(strategy())).put("seed", trainer.seed);
    json.set("parameters", Json.numbers(parameters()));
    ArrayNode names = json.putArray("parameterNames");
    policy.tuned().forEach(parameter -> names.add(parameter.name()));
    json.put("episodes", episodes).put("failedTrials", optimization.failedEvaluations());
    json.put("feasibleInTraining", feasibleInTraining());
    json.put("certificate", word(certificate()));
    json.set("upperBound", Json.number(upperBound().orElse(Double.NaN)));
    json.set("validation", validation.toJson());
    ArrayNode constraints = json.putArray("constraints");
    for (EpisodeConstraint constraint : trainer.constraints) {
      boolean readable = constraint.measure().function == null;
      constraints
          .addObject()
          .put("name", constraint.name())
          .put("expression", readable ? constraint.expression() : null);
    }
    Optional<EnvSpec> spec = Optional.ofNullable(trainer.source.spec());
    json.set("environmentSpec", spec.isPresent() ? Json.MAPPER.valueToTree(spec.get()) : null);
    return json;
  }

  static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}

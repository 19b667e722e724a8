package org.covertune.train;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Policy;
import org.covertune.train.EpisodeOutcome.Absence;

/**
 * What all episodes of a run share: the environment, the policy and the constraints. {@link
 * Trainer#job} makes one. Immutable, and serializable if an {@link EnvSpec} describes its
 * environment.
 */
public final class EpisodeJob implements Serializable {
  private static final long serialVersionUID = 1;

  private final EnvSource source;
  private final Signals signals;
  private final Policy policy;
  private final List<EpisodeConstraint> constraints;

  EpisodeJob(
      EnvSource source, Signals signals, Policy policy, List<EpisodeConstraint> constraints) {
    this.source = source;
    this.signals = signals;
    this.policy = policy;
    this.constraints = List.copyOf(constraints);
  }

  /** The environment's description, unless it comes from a Java factory. */
  public Optional<EnvSpec> environment() {
    return Optional.ofNullable(source.spec());
  }

  /** Returns this job with the same environment at another place, such as on another machine. */
  public EpisodeJob withEnvironment(EnvSpec spec) {
    return new EpisodeJob(EnvSource.of(spec), signals, policy, constraints);
  }

  /** The policy with its scaling and bounds. Each request brings its own parameters. */
  public Policy policy() {
    return policy;
  }

  /** The constraints, in the order of an outcome's measures. */
  public List<EpisodeConstraint> constraints() {
    return constraints;
  }

  /** Makes an environment and a worker on it, which the caller closes. */
  public EpisodeWorker newWorker() {
    Env env = source.create();
    try {
      return new EpisodeWorker(env, this);
    } catch (RuntimeException e) {
      env.close();
      throw e;
    }
  }

  EpisodeJob withParameters(double[] parameters) {
    return new EpisodeJob(source, signals, policy.withParameters(parameters), constraints);
  }

  Signals signals() {
    return signals;
  }

  /** Throws if a constraint's signal is absent from every one of these episodes that ended. */
  void requireKnownSignals(List<EpisodeOutcome> outcomes) {
    List<Absence> absences =
        outcomes.stream().flatMap(outcome -> outcome.absence().stream()).toList();
    if (absences.isEmpty()
        || outcomes.stream()
            .anyMatch(outcome -> outcome.failure().isEmpty() && outcome.absence().isEmpty())) {
      return;
    }
    for (EpisodeConstraint constraint : constraints) {
      String signal = constraint.measure().signal;
      if (absences.stream().allMatch(absence -> absence.signals().contains(signal))) {
        throw signals.unknown(
            signal, absences.stream().flatMap(absence -> absence.infoKeys().stream()).toList());
      }
    }
  }
}

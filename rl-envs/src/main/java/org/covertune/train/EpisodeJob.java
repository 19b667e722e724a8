package org.covertune.train;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Policy;
import org.covertune.train.rollout.ControllerSource;
import org.covertune.train.rollout.EnvSource;
import org.covertune.train.rollout.Job;

/**
 * What all episodes of a run share: the environment, the policy and the constraints. {@link
 * Trainer#job} makes one. Immutable, and serializable if an {@link EnvSpec} describes its
 * environment.
 */
public final class EpisodeJob implements Serializable {
  private static final long serialVersionUID = 1;

  final Job job;

  EpisodeJob(Job job) {
    this.job = job;
  }

  /** The environment's description, unless it comes from a Java factory. */
  public Optional<EnvSpec> environment() {
    return Optional.ofNullable(job.source().spec());
  }

  /** Returns this job with the same environment at another place, such as on another machine. */
  public EpisodeJob withEnvironment(EnvSpec spec) {
    return new EpisodeJob(
        new Job(EnvSource.of(spec), job.signals(), job.policy(), job.goal(), job.controller()));
  }

  /** Where your own controller's code is, unless there is none or it comes from a Java factory. */
  public Optional<EnvSpec> controller() {
    return Optional.ofNullable(job.controller()).map(ControllerSource::spec);
  }

  /** Returns this job with the same controller at another place. */
  public EpisodeJob withController(EnvSpec spec) {
    return new EpisodeJob(
        new Job(job.source(), job.signals(), job.policy(), job.goal(), ControllerSource.of(spec)));
  }

  /** The policy with its scaling and bounds. Each request brings its own parameters. */
  public Policy policy() {
    return job.policy();
  }

  /** The constraints, in the order of an outcome's measures. A front's cost follows those. */
  public List<EpisodeConstraint> constraints() {
    return job.goal().limits().stream().map(EpisodeConstraint::new).toList();
  }

  /** Makes an environment and a worker on it, which the caller closes. */
  public EpisodeWorker newWorker() {
    return new EpisodeWorker(job.newWorker());
  }
}

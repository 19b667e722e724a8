package org.covertune.train.rollout;

import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import org.covertune.env.Env;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Signals;
import org.jspecify.annotations.Nullable;

/** What all episodes of a run share. Serializable if a name describes its environment. */
public record Job(
    EnvSource source,
    Signals signals,
    Policy policy,
    Goal goal,
    @Nullable ControllerSource controller)
    implements Serializable {
  public Job {
    if (policy.params().isPresent() && controller == null) {
      throw new IllegalArgumentException(
          "The policy holds only the parameters of your own controller. Name its code with --controller py:FILE.py:NAME or java:CLASS");
    }
  }

  /** Makes an environment and a worker on it, which the caller closes. */
  public Worker newWorker() {
    Env env = source.create();
    try {
      return new Worker(env, this);
    } catch (RuntimeException e) {
      env.close();
      throw e;
    }
  }

  /** Throws if a signal of the goal is absent from every one of these episodes that ended. */
  public void requireKnownSignals(List<Outcome> outcomes) {
    List<Outcome.Absence> absences =
        outcomes.stream().map(Outcome::absence).filter(Objects::nonNull).toList();
    if (absences.isEmpty()
        || outcomes.stream().anyMatch(each -> !each.isFailed() && each.absence() == null)) {
      return;
    }
    for (String signal : goal.signals()) {
      if (absences.stream().allMatch(absence -> absence.signals().contains(signal))) {
        throw signals.unknown(
            signal, absences.stream().flatMap(absence -> absence.infoKeys().stream()).toList());
      }
    }
  }
}

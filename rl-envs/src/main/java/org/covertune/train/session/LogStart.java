package org.covertune.train.session;

import java.util.Optional;
import org.covertune.policy.Policy;
import org.covertune.train.search.Explore;
import org.covertune.train.search.critic.Imitation;
import org.covertune.train.store.Event;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.Task;

/** A run that has logs and no start begins from a policy that imitates them. */
final class LogStart {
  private LogStart() {}

  /** Until the first episode is asked for, each new log counts. */
  static boolean isDue(Ledger ledger) {
    Task task = ledger.task;
    RunRecord record = ledger.record();
    Event.Imitated fitted = record.imitation();
    return record.episodes().isEmpty()
        && record.logs().size() > (fitted == null ? 0 : fitted.logs())
        && !task.policy().hasStart()
        && !task.isCovering()
        && task.explore() != Explore.WIDE
        && task.policy().dense().isPresent();
  }

  /** Returns what stores the fit in a transaction, unless it is outdated by then. */
  static Runnable fit(Ledger ledger) {
    Task task = ledger.task;
    int logs = ledger.record().logs().size();
    // The logs show the scale of the observations, which saves episodes of random actions.
    Event.Scaled scaling = ScalingEpisodes.count(task) > 0 ? ScalingEpisodes.measure(ledger) : null;
    Policy policy = task.scaled(scaling);
    Imitation.Fit fit = Imitation.ofLogs(new StoredExperience(ledger), policy, task.seed());
    return () -> {
      if (isDue(ledger) && ledger.record().logs().size() == logs) {
        Optional.ofNullable(scaling).ifPresent(ledger::append);
        ledger.append(new Event.Imitated(policy.parametersOf(fit.policy()), fit.explained(), logs));
      }
    };
  }
}

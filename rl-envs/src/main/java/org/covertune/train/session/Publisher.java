package org.covertune.train.session;

import java.util.Arrays;
import java.util.List;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.PolicyKey;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.validation.Validated;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a session's policy files in step with its record. A trainer has none, as it writes its
 * policy once, with the result that describes it.
 */
final class Publisher {
  private final Ledger ledger;

  Publisher(Ledger ledger) {
    this.ledger = ledger;
  }

  /** In a transaction, does the work, and then writes the policies that it has changed. */
  void after(Runnable work) {
    if (ledger.task.environment() != null || !ledger.store.isDurable()) {
      work.run();
      return;
    }
    double[] best = best();
    List<PolicyKey> front = front();
    work.run();
    double[] newBest = best();
    if (newBest != null && !Arrays.equals(newBest, best)) {
      ledger.store.publish(ledger.policy().withParameters(newBest));
    }
    List<PolicyKey> newFront = front();
    if (!newFront.isEmpty() && !newFront.equals(front)) {
      ledger.store.publishFront(
          newFront.stream()
              .map(each -> ledger.policy().withParameters(each.parameters()))
              .toList());
    }
  }

  private double @Nullable [] best() {
    return ledger.record().told() == 0
        ? null
        : Validated.returned(ledger.record(), ledger.task.goal())
            .map(Recommendation::parameters)
            .orElse(null);
  }

  /** Empty until a front is validated. */
  private List<PolicyKey> front() {
    Goal goal = ledger.task.goal();
    return goal.cost() == null
        ? List.of()
        : Validated.front(Validated.of(ledger.record(), goal)).stream()
            .map(each -> new PolicyKey(each.parameters))
            .toList();
  }
}

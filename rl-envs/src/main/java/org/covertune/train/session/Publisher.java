package org.covertune.train.session;

import java.util.List;
import org.covertune.numerics.PointKey;
import org.covertune.train.episode.Goal;
import org.covertune.train.store.RunRecord;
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
    Published before = published();
    work.run();
    Published after = published();
    if (after.best != null && !after.best.equals(before.best)) {
      ledger.store.publish(ledger.policy().withParameters(after.best.point()));
    }
    if (!after.front.isEmpty() && !after.front.equals(before.front)) {
      ledger.store.publishFront(
          after.front.stream().map(each -> ledger.policy().withParameters(each.point())).toList());
    }
  }

  /** The front is empty until it is validated. */
  private record Published(@Nullable PointKey best, List<PointKey> front) {}

  private Published published() {
    RunRecord record = ledger.record();
    Goal goal = ledger.task.goal();
    List<Validated> all = goal.cost() == null ? List.of() : Validated.of(record, goal);
    return new Published(
        Validated.returned(record, goal, all)
            .filter(unused -> record.told() > 0)
            .map(best -> new PointKey(best.parameters()))
            .orElse(null),
        Validated.front(all).stream().map(each -> new PointKey(each.parameters)).toList());
  }
}

package org.covertune.train.session;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.store.Event;
import org.covertune.train.store.PackedSteps;
import org.covertune.train.store.RunRecord;
import org.jspecify.annotations.Nullable;

/** Takes told episodes into the record: all of them, or none. */
final class Admission {
  private final Ledger ledger;
  private final long logCap;

  Admission(Ledger ledger, long logCap) {
    this.ledger = ledger;
    this.logCap = logCap;
  }

  /** Appends the episodes that the record lacks, and returns how many those are. */
  int admit(List<Telling> tellings) {
    Map<Integer, Telling> episodes = new LinkedHashMap<>();
    Map<Long, Telling> logs = new LinkedHashMap<>();
    long logBytes = ledger.record().logBytes();
    for (Telling telling : tellings) {
      if (telling.isLog()) {
        PackedSteps steps = Objects.requireNonNull(telling.steps());
        long digest = steps.digest();
        if (!ledger.record().logs().containsKey(digest) && logs.put(digest, telling) == null) {
          logBytes += steps.bytes().length;
          requireRoom(telling, logBytes);
        }
      } else if (isNew(telling, episodes.get(telling.number()))) {
        episodes.put(telling.number(), telling);
      }
    }
    logs.values().forEach(log -> append(log, logCap));
    for (Telling episode : episodes.values()) {
      if (entry(episode).validates) {
        ledger.append(new Event.Told(episode.number(), episode.outcome(), 0, null));
      } else {
        append(episode, Objects.requireNonNull(ledger.record().open()).asked().stepBytes());
      }
    }
    return logs.size() + episodes.size();
  }

  private void requireRoom(Telling log, long bytes) {
    if (bytes > logCap) {
      throw new IllegalArgumentException(
          "%s: with this log the run would hold more than its limit of %s MiB of logs. Tell fewer"
              .formatted(log.place(), logCap >> 20));
    }
  }

  private boolean isNew(Telling telling, @Nullable Telling sameInput) {
    Event.Told stored = entry(telling).told();
    if (stored != null) {
      Event.StoredSteps steps = stored.steps();
      requireSame(telling, stored.outcome(), steps == null ? null : steps.digest());
    } else if (sameInput != null) {
      PackedSteps steps = sameInput.steps();
      requireSame(telling, sameInput.outcome(), steps == null ? null : steps.digest());
    }
    return stored == null && sameInput == null;
  }

  private RunRecord.Entry entry(Telling telling) {
    List<RunRecord.Entry> episodes = ledger.record().episodes();
    int number = telling.number();
    if (number < episodes.size()
        && (episodes.get(number).lease() != null || episodes.get(number).told() != null)) {
      return episodes.get(number);
    }
    throw telling.error(
        "episode",
        "episode %s was never asked for. Tell the number that 'ask' gave, or none for the log of another controller"
            .formatted(number));
  }

  private static void requireSame(Telling telling, Outcome earlier, @Nullable Long digest) {
    PackedSteps steps = telling.steps();
    if (!telling.outcome().hasSameTotals(earlier)
        || (steps != null && digest != null && steps.digest() != digest)) {
      throw telling.error(
          "episode",
          "episode %s was told before with another result, which stands. Leave this one out, or tell its steps as a log, without a number"
              .formatted(telling.number()));
    }
  }

  private void append(Telling telling, long mostBytes) {
    Outcome outcome = telling.outcome();
    List<Limit> limits = ledger.task.limits();
    double violation = 0;
    for (int k = 0; k < limits.size() && !outcome.isFailed(); k++) {
      violation = Math.max(violation, limits.get(k).excess(outcome.measure(k)));
    }
    PackedSteps steps = telling.steps();
    ledger.append(
        new Event.Told(
            telling.number(),
            outcome,
            violation,
            steps == null ? null : ledger.keep(steps, mostBytes)));
  }
}

package org.covertune.train.session;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Steps;
import org.covertune.train.store.Event;
import org.covertune.train.store.PackedSteps;
import org.covertune.train.store.RunRecord;
import org.jspecify.annotations.Nullable;

/** One tell's episodes on their way into the record: all of them, or none. */
final class Admission {
  private final Ledger ledger;
  private final long logCap;
  private final List<Outcome> episodes;
  private final IntFunction<String> places;

  /** Each episode's steps as they are stored, packed before the record is locked. */
  private final @Nullable PackedSteps[] steps;

  private int added;
  private boolean hasEndedRound;

  Admission(Ledger ledger, long logCap, List<Outcome> episodes, IntFunction<String> places) {
    this.ledger = ledger;
    this.logCap = logCap;
    this.episodes = episodes;
    this.places = places;
    steps = new PackedSteps[episodes.size()];
    for (int i = 0; i < steps.length; i++) {
      Steps own = episodes.get(i).steps();
      steps[i] = own == null ? null : PackedSteps.of(own);
    }
  }

  /** In a transaction, appends the episodes that the record lacks. */
  void admit() {
    RunRecord record = ledger.record();
    Map<Integer, Integer> asked = new LinkedHashMap<>();
    Map<Long, Integer> logs = new LinkedHashMap<>();
    long logBytes = record.logBytes();
    for (int i = 0; i < steps.length; i++) {
      if (episodes.get(i).isLog()) {
        PackedSteps log = Objects.requireNonNull(steps[i]);
        long digest = log.digest();
        if (!record.logs().containsKey(digest) && logs.put(digest, i) == null) {
          logBytes += log.bytes().length;
          requireRoom(i, logBytes);
        }
      } else if (isNew(i, asked.get(episodes.get(i).number()))) {
        asked.put(episodes.get(i).number(), i);
      }
    }
    logs.values().forEach(log -> append(log, logCap));
    for (int i : asked.values()) {
      if (entry(i).validates) {
        ledger.append(new Event.Told(episodes.get(i).withSteps(null), 0, null));
      } else {
        append(i, Objects.requireNonNull(record.open()).asked().stepBytes());
        hasEndedRound = record.isRoundTold();
      }
    }
    added = logs.size() + asked.size();
  }

  int added() {
    return added;
  }

  boolean hasEndedRound() {
    return hasEndedRound;
  }

  private void requireRoom(int i, long bytes) {
    if (bytes > logCap) {
      throw new IllegalArgumentException(
          "%s: with this log the run would hold more than its limit of %s MiB of logs. Tell fewer"
              .formatted(places.apply(i), logCap >> 20));
    }
  }

  /** The twin is the index of an earlier episode of this tell with the same number. */
  private boolean isNew(int i, @Nullable Integer twin) {
    Event.Told stored = entry(i).told();
    if (stored != null) {
      requireSame(i, stored.outcome(), stored.steps() == null ? null : stored.steps().digest());
    } else if (twin != null) {
      PackedSteps earlier = steps[twin];
      requireSame(i, episodes.get(twin), earlier == null ? null : earlier.digest());
    }
    return stored == null && twin == null;
  }

  private RunRecord.Entry entry(int i) {
    List<RunRecord.Entry> entries = ledger.record().episodes();
    int number = episodes.get(i).number();
    if (number < entries.size()
        && (entries.get(number).lease() != null || entries.get(number).told() != null)) {
      return entries.get(number);
    }
    throw error(
        i,
        "was never asked for. Tell the number that 'ask' gave, or none for the log of another controller");
  }

  private void requireSame(int i, Outcome earlier, @Nullable Long digest) {
    PackedSteps own = steps[i];
    if (!episodes.get(i).hasSameTotals(earlier)
        || (own != null && digest != null && own.digest() != digest)) {
      throw error(
          i,
          "was told before with another result, which stands. Leave this one out, or tell its steps as a log, without a number");
    }
  }

  private IllegalArgumentException error(int i, String fault) {
    return EpisodeCheck.error(
        places.apply(i), "episode", "episode " + episodes.get(i).number() + " " + fault);
  }

  private void append(int i, long mostBytes) {
    Outcome outcome = episodes.get(i).withSteps(null);
    List<Limit> limits = ledger.task.limits();
    double violation = 0;
    for (int k = 0; k < limits.size() && !outcome.isFailed(); k++) {
      violation = Math.max(violation, limits.get(k).excess(outcome.measure(k)));
    }
    PackedSteps own = steps[i];
    ledger.append(
        new Event.Told(outcome, violation, own == null ? null : ledger.keep(own, mostBytes)));
  }
}

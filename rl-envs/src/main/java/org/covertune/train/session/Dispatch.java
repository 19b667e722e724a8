package org.covertune.train.session;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.covertune.study.file.Lease;
import org.covertune.train.episode.Request;
import org.covertune.train.store.Event;
import org.covertune.train.store.RunRecord;
import org.jspecify.annotations.Nullable;

/** Leases the due episodes to those who ask, and takes them back. Not thread-safe. */
final class Dispatch {
  private final Ledger ledger;

  /** What was handed out for as long as this session is open. */
  private final Set<Integer> held = new TreeSet<>();

  private @Nullable Lease ownLease;

  Dispatch(Ledger ledger) {
    this.ledger = ledger;
  }

  /**
   * In a transaction, leases free episodes of the open round or of the validation.
   *
   * @param duration null for as long as this process lives
   */
  List<Request> handOut(int count, @Nullable Duration duration, boolean wantsSteps) {
    RunRecord record = ledger.record();
    if (record.isDone()) {
      return List.of();
    }
    boolean validates = record.isSpent();
    if (validates) {
      List<Request> missing =
          record.policies().stream().flatMap(record.validations()::missing).toList();
      if (!missing.isEmpty()) {
        ledger.append(new Event.Validating(missing));
      }
    }
    List<RunRecord.Entry> free = record.free();
    // A budget that was lowered can end inside the round.
    int room =
        validates ? count : record.budget().episodes() - (record.training().size() - free.size());
    boolean keepsSteps =
        wantsSteps && !validates && Objects.requireNonNull(record.open()).asked().stepBytes() > 0;
    List<Request> given =
        free.stream()
            .limit(Math.max(0, Math.min(count, room)))
            .map(each -> Objects.requireNonNull(each.request).withRecording(keepsSteps))
            .toList();
    if (!given.isEmpty()) {
      ledger.append(
          new Event.Leased(
              given.stream().map(Request::number).toList(),
              duration == null ? ownLease() : Lease.lasting(duration)));
    }
    return given;
  }

  private Lease ownLease() {
    if (ownLease == null) {
      ownLease = Lease.ofThisProcess();
    }
    return ownLease;
  }

  /** In a transaction, ends the leases of these episodes. */
  void giveBack(List<Integer> numbers) {
    if (numbers.stream().anyMatch(number -> number >= ledger.record().episodes().size())) {
      throw new IllegalArgumentException(
          "an episode was not asked for in this run; give back only those of its asks");
    }
    ledger.append(new Event.Leased(numbers, Lease.ENDED));
  }

  void hold(List<Request> given) {
    given.forEach(each -> held.add(each.number()));
  }

  void release(int number) {
    held.remove(number);
  }

  List<Integer> held() {
    return List.copyOf(held);
  }
}

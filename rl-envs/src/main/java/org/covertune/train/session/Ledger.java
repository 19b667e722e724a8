package org.covertune.train.session;

import java.util.function.Supplier;
import org.covertune.policy.Policy;
import org.covertune.train.store.Event;
import org.covertune.train.store.PackedSteps;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.RunStore;
import org.covertune.train.store.Task;

/** A run's store, and what its events add up to, kept in step. Not thread-safe. */
final class Ledger {
  final Task task;
  final RunStore store;
  private RunRecord record = new RunRecord();
  private boolean changed;

  Ledger(Task task, RunStore store) {
    this.task = task;
    this.store = store;
  }

  /** The record as it was last read. It is another object after a change has failed. */
  RunRecord record() {
    return record;
  }

  /** Reads what other processes have stored. */
  RunRecord catchUp() {
    store.unread().forEach(record::add);
    return record;
  }

  /** Stores all that the work appends, or nothing. */
  <T> T write(Supplier<T> work) {
    changed = false;
    try {
      return store.transaction(
          () -> {
            int limit = evaluationLimit(catchUp());
            T result = work.get();
            if (evaluationLimit(record) != limit) {
              store.limitEvaluations(evaluationLimit(record));
            }
            return result;
          });
    } catch (RuntimeException | Error e) {
      if (changed) {
        record = new RunRecord();
        store.rewind();
      }
      throw e;
    }
  }

  /** For use inside {@link #write}. */
  void append(Event event) {
    changed = true;
    store.append(event);
    record.add(event);
  }

  /** Stores steps inside {@link #write}, unless they take more than so many bytes. */
  Event.StoredSteps keep(PackedSteps steps, long mostBytes) {
    changed = true;
    int bytes = steps.bytes().length;
    int position = bytes <= mostBytes ? store.addSteps(steps) : Event.StoredSteps.DROPPED;
    return new Event.StoredSteps(position, bytes, steps.digest());
  }

  /** The policy with its scaling, as far as that is measured. */
  Policy policy() {
    return task.policy(record);
  }

  /** A study counts evaluations, and reads as finished once it has as many as this. */
  private static int evaluationLimit(RunRecord record) {
    return record.isSpent()
        ? Math.max(1, record.closed().evaluations())
        : record.budget().episodes();
  }
}

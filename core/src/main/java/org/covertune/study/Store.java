package org.covertune.study;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.Trial;
import org.covertune.study.file.Leases;
import org.covertune.study.file.StudyFile;
import org.jspecify.annotations.Nullable;

/** Keeps an optimizer in step with a file that other processes write too. Thread-safe. */
final class Store {
  private final StudyFile file;
  private final Settings created;

  /** Null until it is needed, and whenever it may hold something that the file does not. */
  private @Nullable StoredOptimizer stored;

  Store(StudyFile file, Settings created) {
    this.file = file;
    this.created = created;
  }

  /** Looks at the study as its events leave it. */
  synchronized <T> T read(Function<StoredOptimizer, T> question) {
    return question.apply(catchUp());
  }

  /** Looks at an optimizer that has also been told the finished part of unfinished batches. */
  synchronized <T> T readAll(Function<Optimizer, T> question) {
    StoredOptimizer current = stored != null && stored.isUpToDate() ? stored : catchUp();
    return question.apply(current.runAhead());
  }

  /** As {@link #readAll}, for a caller who keeps the optimizer. */
  synchronized Optimizer detach() {
    Optimizer optimizer = readAll(Function.identity());
    stored = null;
    return optimizer;
  }

  /** Stores all that the change records, or nothing. */
  synchronized <T> T write(Function<StoredOptimizer, T> change) {
    // The long replay comes before the lock; only the latest events are left for inside it.
    catchUp();
    try {
      return file.database.transaction(() -> change.apply(catchUp()));
    } catch (RuntimeException | Error e) {
      stored = null;
      throw e;
    }
  }

  void update(Consumer<StoredOptimizer> change) {
    write(
        current -> {
          change.accept(current);
          return true;
        });
  }

  /** For use inside a change. */
  Leases leases() {
    return file.leases;
  }

  synchronized void endLeases(List<Trial> trials) {
    file.database.transaction(
        () -> {
          trials.forEach(file.leases::end);
          return true;
        });
  }

  synchronized void close() {
    file.database.close();
  }

  private StoredOptimizer catchUp() {
    StoredOptimizer current =
        stored == null || stored.isAhead() ? new StoredOptimizer(file, created) : stored;
    stored = null;
    current.catchUp();
    stored = current;
    return current;
  }
}

package org.covertune.study;

import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.covertune.Trial;

/** Who has each pending trial: anyone until a time, or a process of this machine while it lives. */
final class Leases {
  /** Two JVMs can read one process's start a second apart, since it derives from the boot time. */
  private static final long START_SLACK_MILLIS = 2_000;

  private static final long NO_PROCESS = 0;

  private final Database database;

  Leases(Database database) {
    this.database = database;
  }

  void create() {
    database.execute(
        "CREATE TABLE leases (trial INTEGER PRIMARY KEY, process INTEGER NOT NULL,"
            + " millis INTEGER NOT NULL)");
  }

  void grantFor(Trial trial, Duration duration) {
    grant(trial, NO_PROCESS, Instant.now().plus(duration).toEpochMilli());
  }

  void grantToThisProcess(Trial trial) {
    ProcessHandle self = ProcessHandle.current();
    grant(trial, self.pid(), startMillis(self.info()));
  }

  void end(Trial trial) {
    database.execute("DELETE FROM leases WHERE trial = ?", trial.id());
  }

  /** The trials that someone may still be evaluating. */
  Set<Integer> taken() {
    Set<Integer> trials = new HashSet<>();
    for (Lease lease :
        database.query(
            "SELECT trial, process, millis FROM leases",
            row -> new Lease(row.getInt(1), row.getLong(2), row.getLong(3)))) {
      if (lease.holds()) {
        trials.add(lease.trial());
      }
    }
    return trials;
  }

  private void grant(Trial trial, long process, long millis) {
    database.execute("REPLACE INTO leases VALUES (?, ?, ?)", trial.id(), process, millis);
  }

  private static long startMillis(ProcessHandle.Info process) {
    return process.startInstant().orElse(Instant.EPOCH).toEpochMilli();
  }

  /** {@code millis} is the process's start, which tells it from a reused id, or else the expiry. */
  private record Lease(int trial, long process, long millis) {
    boolean holds() {
      if (process == NO_PROCESS) {
        return System.currentTimeMillis() < millis;
      }
      Optional<ProcessHandle.Info> info = ProcessHandle.of(process).map(ProcessHandle::info);
      // A killed process that its parent has not collected is still listed, but has no command.
      return info.isPresent()
          && info.get().command().isPresent()
          && Math.abs(startMillis(info.get()) - millis) <= START_SLACK_MILLIS;
    }
  }
}

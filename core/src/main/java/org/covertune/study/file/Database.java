package org.covertune.study.file;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sqlite.NativeLibraryNotFoundException;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteOpenMode;

/**
 * A connection to a study's SQLite file, with its errors put in plain words.
 *
 * <p>The file keeps SQLite's rollback journal, so that every committed evaluation is in the one
 * file that people copy, except during {@link #expectManyWrites}. Nothing here opens the file
 * except through SQLite: closing another descriptor would drop this process's POSIX locks on it. A
 * {@link Snapshot} does, but only of a file that SQLite cannot read.
 */
public final class Database implements AutoCloseable {
  public enum Access {
    /** Never changes the content. */
    READ,
    WRITE,
    CREATE,
    /** Does not even let SQLite finish another program's interrupted work. */
    INSPECT
  }

  interface Row<T> {
    T read(ResultSet row) throws SQLException;
  }

  private interface Call<T> {
    T run() throws SQLException;
  }

  private static final Set<SQLiteErrorCode> NEED_TO_WRITE =
      Set.of(
          SQLiteErrorCode.SQLITE_READONLY,
          SQLiteErrorCode.SQLITE_CANTOPEN,
          SQLiteErrorCode.SQLITE_IOERR);

  private static final Duration LOCK_WAIT = Duration.ofMinutes(10);
  private static final long RETRY_NANOS = 5_000_000;
  private static final long SYNC_NANOS = 1_000_000_000;

  private final @Nullable Path file;
  private final Connection connection;

  private @Nullable Snapshot snapshot;
  private boolean expectsManyWrites;
  private boolean writesAhead;
  private long lastSync;

  /** Opens a file, or a database in memory if it is null. */
  public Database(@Nullable Path file, Access access) {
    this.file = file;
    try {
      connection = connect(file, access);
    } catch (SQLException e) {
      throw explain(e);
    }
  }

  /** A reader that SQLite turns away for want of write access reads a snapshot. */
  private Connection connect(@Nullable Path path, Access access) throws SQLException {
    boolean reads = access == Access.READ || access == Access.INSPECT;
    while (true) {
      try {
        return open(path, access);
      } catch (SQLException e) {
        if (path == null || !reads || !NEED_TO_WRITE.contains(code(e)) || !Files.isReadable(path)) {
          throw e;
        }
        Connection copy = openSnapshot(path);
        if (copy != null) {
          return copy;
        }
      }
    }
  }

  /** Null if a writer has come, whose index of the log lets the file be read in place. */
  private @Nullable Connection openSnapshot(Path path) throws SQLException {
    Snapshot copy = null;
    try {
      copy = new Snapshot();
      Connection opened = copy.copy(path) ? open(copy.file(), Access.READ) : null;
      snapshot = opened == null ? null : copy;
      return opened;
    } catch (IOException e) {
      throw new IllegalStateException(
          name()
              + " is in a read-only place, and cannot be copied to be read ("
              + e
              + "). Copy its folder to one that is writable",
          e);
    } finally {
      if (copy != null && snapshot == null) {
        copy.close();
      }
    }
  }

  private static Connection open(@Nullable Path path, Access access) throws SQLException {
    SQLiteConfig config = new SQLiteConfig();
    config.setBusyTimeout((int) LOCK_WAIT.toMillis());
    config.setGetGeneratedKeys(false);
    // READ still opens for writing where it may, to roll back what a killed writer left half done.
    config.setReadOnly(access == Access.INSPECT);
    if (access != Access.CREATE) {
      config.resetOpenMode(SQLiteOpenMode.CREATE);
    }
    Connection opened =
        config.createConnection("jdbc:sqlite:" + (path == null ? ":memory:" : uri(path.toUri())));
    try (Statement statement = opened.createStatement()) {
      statement.execute(
          access == Access.READ ? "PRAGMA query_only = ON" : "PRAGMA synchronous = EXTRA");
      // SQLite looks at the file only when it first reads.
      patiently(() -> statement.execute("PRAGMA schema_version"));
    } catch (SQLException e) {
      opened.close();
      throw e;
    }
    return opened;
  }

  /** SQLite refuses a URI with a host, as Java gives a UNC path. It takes the host in the path. */
  static String uri(URI file) {
    String host = file.getRawAuthority();
    return "file://" + (host == null ? "" : "//" + host) + file.getRawPath();
  }

  /**
   * Repeats a statement that met a lock. SQLite's own wait is skipped where a statement has read
   * before it writes, as a change of the journal mode does, because waiting could deadlock.
   */
  private static <T> T patiently(Call<T> statement) throws SQLException {
    long start = System.nanoTime();
    while (true) {
      try {
        return statement.run();
      } catch (SQLException e) {
        if (code(e) != SQLiteErrorCode.SQLITE_BUSY
            || System.nanoTime() - start >= LOCK_WAIT.toNanos()) {
          throw e;
        }
        LockSupport.parkNanos(RETRY_NANOS);
      }
    }
  }

  private static SQLiteErrorCode code(SQLException e) {
    return SQLiteErrorCode.getErrorCode(e.getErrorCode() & 0xFF);
  }

  public String name() {
    return file == null ? "the study" : file.toString();
  }

  /** Whether nothing has been written yet. Only a transaction makes the answer last. */
  public boolean isBlank() {
    return file == null || file.toFile().length() == 0;
  }

  /**
   * From the next transaction until {@link #close}, keeps a write-ahead log beside the file. A
   * transaction then survives the death of the process at once, but waits for the disk only if the
   * last one to do so was a second ago. A power cut can lose those in between, and harms no others.
   */
  public void expectManyWrites() {
    expectsManyWrites = true;
  }

  /** Runs the work under the write lock, and returns once all of it is on disk or none of it is. */
  public <T> T transaction(Supplier<T> work) {
    if (isProtected()) {
      throw readOnly(null);
    }
    if (expectsManyWrites) {
      chooseDurability();
    }
    execute("BEGIN IMMEDIATE");
    boolean committed = false;
    try {
      T result = work.get();
      execute("COMMIT");
      committed = true;
      return result;
    } finally {
      if (!committed) {
        rollBack();
      }
    }
  }

  private void chooseDurability() {
    if (!writesAhead) {
      writesAhead = query("PRAGMA journal_mode = WAL", row -> row.getString(1)).contains("wal");
      expectsManyWrites = writesAhead;
      lastSync = System.nanoTime();
    }
    boolean syncs = !writesAhead || System.nanoTime() - lastSync > SYNC_NANOS;
    lastSync = syncs ? System.nanoTime() : lastSync;
    execute(syncs ? "PRAGMA synchronous = EXTRA" : "PRAGMA synchronous = NORMAL");
  }

  public void execute(String sql, Object... arguments) {
    try {
      patiently(
          () -> {
            try (PreparedStatement statement = prepare(sql, arguments)) {
              return statement.execute();
            }
          });
    } catch (SQLException e) {
      throw explain(e);
    }
  }

  /** Reads every row before it returns, so that no lock outlives the call. */
  <T> List<T> query(String sql, Row<T> row, Object... arguments) {
    try {
      return patiently(() -> rows(sql, row, arguments));
    } catch (SQLException e) {
      throw explain(e);
    }
  }

  private <T> List<T> rows(String sql, Row<T> row, Object... arguments) throws SQLException {
    try (PreparedStatement statement = prepare(sql, arguments);
        ResultSet rows = statement.executeQuery()) {
      List<T> values = new ArrayList<>();
      while (rows.next()) {
        values.add(row.read(rows));
      }
      return values;
    }
  }

  long number(String sql) {
    return query(sql, row -> row.getLong(1)).get(0);
  }

  public IllegalArgumentException damaged(@Nullable String detail, @Nullable Exception cause) {
    return new IllegalArgumentException(
        name() + " is damaged (" + detail + "). It is unchanged; restore it from a copy", cause);
  }

  @Override
  public void close() {
    if (writesAhead) {
      stopWritingAhead();
    }
    try {
      connection.close();
    } catch (SQLException e) {
      throw explain(e);
    } finally {
      if (snapshot != null) {
        snapshot.close();
      }
    }
  }

  private void stopWritingAhead() {
    writesAhead = false;
    try (Statement statement = connection.createStatement()) {
      statement.execute("PRAGMA synchronous = EXTRA");
      statement.execute("PRAGMA busy_timeout = 0");
      statement.execute("PRAGMA journal_mode = DELETE");
    } catch (SQLException e) {
      // Another process has the file open. The last to close it merges the log.
    }
  }

  private PreparedStatement prepare(String sql, Object... arguments) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(sql);
    for (int i = 0; i < arguments.length; i++) {
      statement.setObject(i + 1, arguments[i]);
    }
    return statement;
  }

  private void rollBack() {
    try (PreparedStatement statement = prepare("ROLLBACK")) {
      statement.execute();
    } catch (SQLException e) {
      // After a full disk or an I/O error SQLite has rolled back by itself.
    }
  }

  /** The system lets root write to anything, but a file without write bits is meant to stay. */
  private boolean isProtected() {
    try {
      return file != null
          && !PosixFilePermissions.toString(Files.getPosixFilePermissions(file)).contains("w");
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }

  private IllegalArgumentException readOnly(@Nullable Exception cause) {
    return new IllegalArgumentException(
        name() + " is read-only, so nothing was stored. Make it and its folder writable", cause);
  }

  private RuntimeException explain(SQLException e) {
    if (e.getCause() instanceof NativeLibraryNotFoundException) {
      return new IllegalStateException(
          "SQLite's library cannot be unpacked into "
              + System.getProperty("java.io.tmpdir")
              + ", so "
              + name()
              + " is unchanged. The disk may be full or forbid programs; free some space, or set JAVA_TOOL_OPTIONS=-Djava.io.tmpdir=FOLDER",
          e);
    }
    return switch (code(e)) {
      case SQLITE_NOTADB ->
          new IllegalArgumentException(
              name() + " is not a Covertune study, or its start is damaged. It is unchanged", e);
      case SQLITE_CORRUPT, SQLITE_ERROR -> damaged(e.getMessage(), e);
      case SQLITE_READONLY -> readOnly(e);
      case SQLITE_CANTOPEN, SQLITE_PERM ->
          new IllegalArgumentException(
              name() + " cannot be opened. Check that its folder exists and is writable", e);
      case SQLITE_FULL, SQLITE_IOERR ->
          new IllegalStateException(
              name()
                  + ": the disk is full or failing. The study keeps all that it acknowledged;"
                  + " free some space and repeat the command",
              e);
      case SQLITE_BUSY ->
          new IllegalStateException(
              name()
                  + " has been locked by another process for "
                  + LOCK_WAIT.toMinutes()
                  + " minutes",
              e);
      default -> new IllegalStateException(name() + ": " + e.getMessage(), e);
    };
  }
}

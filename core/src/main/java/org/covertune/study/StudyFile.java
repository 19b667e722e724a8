package org.covertune.study;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.covertune.Settings;
import org.covertune.format.ProblemFile;
import org.covertune.study.Database.Access;
import org.jspecify.annotations.Nullable;

/** The tables of a study, and the checks that a file is one. */
final class StudyFile {
  private static final int VERSION = 1;

  /** "CVTN" in SQLite's header. */
  private static final int APPLICATION_ID = 0x4356544E;

  final Database database;
  final Log events;
  final Log journal;
  final Leases leases;

  /** The problem file, then one entry for each field of the identity. */
  private final Log definition;

  private StudyFile(Database database) {
    this.database = database;
    definition = new Log(database, "definition");
    events = new Log(database, "events");
    journal = new Log(database, "journal");
    leases = new Leases(database);
  }

  /** Connects without reading or writing anything. A null path is a study in memory. */
  static StudyFile connect(@Nullable Path path, Access access) {
    if (path != null && Files.isDirectory(path)) {
      throw new IllegalArgumentException(path + " is a folder, but a study is one file");
    } else if (path != null && access != Access.CREATE && !Files.exists(path)) {
      throw new IllegalArgumentException(path + ": no such study. 'covertune create' makes one");
    } else if (path != null && Files.exists(Path.of(path + "-wal"))) {
      // An ordinary connection would merge this write-ahead log into someone else's database.
      try (Database inspected = new Database(path, Access.INSPECT)) {
        checkHeader(inspected);
      }
    }
    return new StudyFile(new Database(path, access));
  }

  /** Makes a blank file a study, and returns false if it was not blank. */
  boolean initialize(Settings settings, Map<String, String> identity) {
    // The read lets SQLite undo a creation that was killed, which leaves the file blank again.
    database.number("PRAGMA application_id");
    return database.isBlank()
        && database.transaction(() -> database.isBlank() && createTables(settings, identity));
  }

  /** Refuses anything but an intact study of a version that this release reads. */
  void check() {
    checkHeader(database);
    String verdict = database.query("PRAGMA quick_check(1)", row -> row.getString(1)).get(0);
    if (!verdict.equals("ok")) {
      throw database.damaged(verdict.replace('\n', ' '), null);
    }
  }

  String problem() {
    List<Log.Entry> entries = definition.readFrom(0);
    if (entries.isEmpty()) {
      throw database.damaged("its problem is missing", null);
    }
    return new String(entries.get(0).body, UTF_8);
  }

  Map<String, String> identity() {
    Map<String, String> identity = new LinkedHashMap<>();
    for (Log.Entry field : definition.readFrom(1)) {
      identity.put(field.kind, new String(field.body, UTF_8));
    }
    return identity;
  }

  private boolean createTables(Settings settings, Map<String, String> identity) {
    database.execute("PRAGMA application_id = " + APPLICATION_ID);
    database.execute("PRAGMA user_version = " + VERSION);
    definition.create();
    events.create();
    journal.create();
    leases.create();
    definition.append(0, "problem", ProblemFile.toJson(settings).toString().getBytes(UTF_8));
    identity.forEach(
        (name, value) -> definition.append(definition.size(), name, value.getBytes(UTF_8)));
    return true;
  }

  private static void checkHeader(Database database) {
    if (database.number("PRAGMA application_id") != APPLICATION_ID) {
      throw new IllegalArgumentException(
          database.name()
              + (database.isBlank() ? " is empty" : " holds someone else's data")
              + ", not a Covertune study. It is unchanged");
    }
    long version = database.number("PRAGMA user_version");
    if (version > VERSION) {
      throw new IllegalArgumentException(
          database.name()
              + " has format version "
              + version
              + ", and this release reads up to version "
              + VERSION
              + ". It is unchanged; upgrade Covertune to open it");
    }
  }
}

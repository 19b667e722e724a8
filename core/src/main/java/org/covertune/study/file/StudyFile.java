package org.covertune.study.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.covertune.Settings;
import org.covertune.format.ProblemFile;
import org.covertune.format.Text;
import org.covertune.study.file.Database.Access;
import org.jspecify.annotations.Nullable;

/** The tables of a study, and the checks that a file is one. */
public final class StudyFile {
  /** The kind of event that tells an evaluation, of a trial or at a point. */
  public static final String TELL = "tell";

  /** The kind of event that changes the budget. */
  public static final String BUDGET = "budget";

  /** The version of a study of a function, and of a training run that holds no asks or steps. */
  private static final int FIRST_VERSION = 1;

  /** Adds the table of steps. */
  private static final int VERSION_WITH_STEPS = 2;

  /** Adds the table of a search's checkpoint. Versions 3 and 4 also add kinds to the journal. */
  private static final int VERSION = 4;

  private static final int NAMED_DIFFERENCES = 5;

  /** "CVTN" in SQLite's header. */
  private static final int APPLICATION_ID = 0x4356544E;

  public final Database database;
  public final Log events;
  public final Log journal;
  public final Leases leases;

  /** The steps of a training run's episodes. The table exists after {@link #upgrade}. */
  public final Log steps;

  /** The problem file, then one entry for each field of the identity. */
  private final Log definition;

  private final Log checkpoint;

  private StudyFile(Database database) {
    this.database = database;
    definition = new Log(database, "definition");
    events = new Log(database, "events");
    journal = new Log(database, "journal");
    leases = new Leases(database);
    steps = new Log(database, "steps");
    checkpoint = new Log(database, "checkpoint");
  }

  /** Connects, and disconnects again if opening throws. A null path is a study in memory. */
  public static <T> T connect(@Nullable Path path, Access access, Function<StudyFile, T> open) {
    StudyFile file = connect(path, access);
    try {
      return open.apply(file);
    } catch (RuntimeException e) {
      file.database.close();
      throw e;
    }
  }

  /** Reads and writes nothing. */
  private static StudyFile connect(@Nullable Path path, Access access) {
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
  public boolean initialize(Settings settings, Map<String, String> identity) {
    // The read lets SQLite undo a creation that was killed, which leaves the file blank again.
    database.number("PRAGMA application_id");
    return database.isBlank()
        && database.transaction(() -> database.isBlank() && createTables(settings, identity));
  }

  /** Inside a transaction, raises the file to the version that a training run writes. */
  public void upgrade() {
    long version = database.number("PRAGMA user_version");
    if (version < VERSION_WITH_STEPS) {
      steps.create();
    }
    if (version < VERSION) {
      checkpoint.create();
      database.execute("PRAGMA user_version = " + VERSION);
    }
  }

  /**
   * The checkpoint of a run's search. One that is damaged counts as none, as it is only a cache.
   */
  public Optional<Log.Entry> checkpoint() {
    try {
      return database.number("PRAGMA user_version") < VERSION
          ? Optional.empty()
          : checkpoint.readFrom(0).stream().findFirst();
    } catch (IllegalArgumentException damaged) {
      return Optional.empty();
    }
  }

  /** Inside a transaction, and after {@link #upgrade}. */
  public void replaceCheckpoint(String kind, byte[] body) {
    checkpoint.replace(0, kind, body);
  }

  /** Inside a transaction, and after {@link #upgrade}. */
  public void dropCheckpoint() {
    database.execute("DELETE FROM checkpoint");
  }

  /** Refuses anything but an intact study of a version that this release reads. */
  public void check() {
    checkHeader(database);
    String verdict = database.query("PRAGMA quick_check(1)", row -> row.getString(1)).get(0);
    if (!verdict.equals("ok")) {
      throw database.damaged(verdict.replace('\n', ' '), null);
    }
  }

  /** The settings that the study was made with, or last redefined with. */
  public Settings settings() {
    List<Log.Entry> entries = definition.readFrom(0);
    if (entries.isEmpty()) {
      throw database.damaged("its problem is missing", null);
    }
    return ProblemFile.parse(new Text(database.name(), new String(entries.get(0).body, UTF_8)));
  }

  /** Inside a transaction, takes settings under which every stored event still holds. */
  public void redefine(Settings settings) {
    definition.replace(0, "problem", ProblemFile.toJson(settings).toString().getBytes(UTF_8));
  }

  public Map<String, String> identity() {
    Map<String, String> identity = new LinkedHashMap<>();
    for (Log.Entry field : definition.readFrom(1)) {
      identity.put(field.kind, new String(field.body, UTF_8));
    }
    return identity;
  }

  /** Refuses another identity, or settings that differ in more than the budget. */
  public void requireSame(Settings settings, Map<String, String> given) {
    Settings created = settings();
    Map<String, String> identity = identity();
    List<String> differences = new ArrayList<>();
    Set<String> fields = new LinkedHashSet<>(identity.keySet());
    fields.addAll(given.keySet());
    for (String field : fields) {
      String stored = identity.get(field);
      if (!Objects.equals(stored, given.get(field))) {
        differences.add(
            field
                + " is "
                + show(stored)
                + " in the study but "
                + show(given.get(field))
                + " here");
      }
    }
    // Another environment or policy changes the problem too, which would only bury the cause.
    if (differences.isEmpty()) {
      differences =
          ProblemFile.differences(
              created, settings.toBuilder().budget(created.budget()).settings());
    }
    if (!differences.isEmpty()) {
      int more = differences.size() - NAMED_DIFFERENCES;
      throw new IllegalArgumentException(
          database.name()
              + " belongs to another run: "
              + String.join("; ", differences.stream().limit(NAMED_DIFFERENCES).toList())
              + (more > 0 ? "; and " + more + " more" : "")
              + ". Use the study's values, or store this run elsewhere");
    }
  }

  private static String show(@Nullable String value) {
    return value == null ? "not set" : Text.quote(value);
  }

  private boolean createTables(Settings settings, Map<String, String> identity) {
    database.execute("PRAGMA application_id = " + APPLICATION_ID);
    database.execute("PRAGMA user_version = " + FIRST_VERSION);
    definition.create();
    events.create();
    journal.create();
    leases.create();
    redefine(settings);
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

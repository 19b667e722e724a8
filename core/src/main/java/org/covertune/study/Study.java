package org.covertune.study;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.Settings;
import org.covertune.Trial;
import org.covertune.format.Tell;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.study.file.Database.Access;
import org.covertune.study.file.Lease;
import org.covertune.study.file.StudyFile;
import org.jspecify.annotations.Nullable;

/**
 * An optimization stored in one SQLite file, which survives crashes and which several processes can
 * share.
 *
 * <pre>{@code
 * Settings settings = Optimizer.builder(problem).budget(400).settings();
 * try (Study study = Study.resume(Path.of("study.db"), settings)) {
 *   for (List<Trial> next = study.ask(1); !next.isEmpty(); next = study.ask(1)) {
 *     study.tell(next.get(0), evaluate(next.get(0).x()));
 *   }
 *   System.out.println(study.result());
 * }
 * }</pre>
 *
 * <p>A method that changes the study returns once the change is on disk, and stores nothing if it
 * throws. Wrong input, which includes a file that is no intact study, throws {@link
 * IllegalArgumentException}; a full disk throws {@link IllegalStateException}. Thread-safe.
 */
public final class Study implements AutoCloseable {
  /** How long a trial from {@link #ask(int)} may stay untold before it is offered again. */
  public static final Duration DEFAULT_LEASE = Duration.ofHours(1);

  private final String name;
  private final Settings created;
  private final Map<String, String> identity;
  private final Store store;

  private Study(StudyFile file) {
    file.check();
    name = file.database.name();
    created = file.settings();
    identity = Collections.unmodifiableMap(file.identity());
    store = new Store(file, created);
  }

  /** Makes a new study, and refuses a file that has any content. */
  public static Study create(Path path, Settings settings) {
    settings.problem().domain().requireSearchable();
    return StudyFile.connect(
        path,
        Access.CREATE,
        file -> {
          boolean isNew = file.initialize(settings, Map.of());
          Study study = new Study(file);
          if (!isNew) {
            throw new IllegalArgumentException(
                path + " is a study already. Go on with it, or choose another file");
          }
          return study;
        });
  }

  /** Opens an existing study. */
  public static Study open(Path path) {
    return StudyFile.connect(path, Access.WRITE, Study::new);
  }

  /** Opens an existing study to look at it, also while another process writes to it. */
  public static Study read(Path path) {
    return StudyFile.connect(path, Access.READ, Study::new);
  }

  /**
   * Opens the study of these settings, and makes it if there is none. Only the budget may differ
   * from the stored settings, and it replaces the stored budget.
   *
   * @param path null for a study that lives in memory
   * @throws IllegalArgumentException naming what differs
   */
  public static Study resume(@Nullable Path path, Settings settings) {
    settings.problem().domain().requireSearchable();
    return StudyFile.connect(
        path,
        Access.CREATE,
        file -> {
          file.initialize(settings, Map.of());
          Study study = new Study(file);
          file.requireSame(settings, Map.of());
          study.setBudget(settings.budget());
          return study;
        });
  }

  public Problem problem() {
    return created.problem();
  }

  /** The settings, with the budget as it is now. */
  public Settings settings() {
    return store.read(StoredOptimizer::settings);
  }

  /** What a training study was made with; empty for any other study. */
  public Map<String, String> identity() {
    return identity;
  }

  /** As {@link #ask(int, Duration)} with the {@link #DEFAULT_LEASE}. */
  public List<Trial> ask(int count) {
    return ask(count, DEFAULT_LEASE);
  }

  /**
   * Hands out up to {@code count} trials, first those whose lease has run out. There are none when
   * the study is done, or when all that its budget allows are out.
   *
   * @param lease how long nobody else is offered these trials
   */
  public List<Trial> ask(int count, Duration lease) {
    requireNotTraining();
    if (count < 1) {
      throw new IllegalArgumentException("the count is " + count + "; ask for 1 or more trials");
    }
    return store.write(
        stored -> {
          List<Trial> trials = stored.offer(count);
          trials.forEach(trial -> store.leases().grant(trial, Lease.lasting(lease)));
          return trials;
        });
  }

  /**
   * Ends the leases of trials that will not be evaluated, so that they are offered again at once.
   */
  public void giveBack(List<Trial> trials) {
    store.endLeases(trials);
  }

  /** Stores a trial's result. The same result again is harmless, and another one is refused. */
  public void tell(Trial trial, Evaluation evaluation) {
    tell(List.of(Tell.of(trial, evaluation)));
  }

  /**
   * Stores all of these results or none. Those that the study has already are skipped.
   *
   * @return how many were new
   */
  public int tell(List<Tell> tells) {
    requireNotTraining();
    return store.write(stored -> new Intake(stored).tell(tells));
  }

  /**
   * As {@link #tell(List)}, for evaluations made elsewhere: each needs its point, and its trial
   * number need not be one of this study's.
   */
  public int importAll(List<Tell> tells) {
    requireNotTraining();
    return store.write(stored -> new Intake(stored).importAll(tells));
  }

  /** Starts to run the study in batches. */
  public Batches batches() {
    requireNotTraining();
    return new Batches(store);
  }

  /** Changes the budget. A study that has spent its budget goes on with a larger one. */
  public void setBudget(int budget) {
    if (budget != settings().budget()) {
      store.update(stored -> stored.setBudget(budget));
    }
  }

  /** The result of every stored evaluation. */
  public Result result() {
    return store.readAll(Optimizer::result);
  }

  /** Every stored evaluation, in the order told. */
  public List<Observation> history() {
    return store.readAll(optimizer -> List.copyOf(optimizer.history()));
  }

  /** The trials that have been handed out and have no result yet. */
  public List<Trial> pending() {
    return store.readAll(optimizer -> List.copyOf(optimizer.pending()));
  }

  /** An optimizer that has every stored evaluation. It is the caller's: nothing in it is stored. */
  public Optimizer optimizer() {
    return store.detach();
  }

  @Override
  public void close() {
    store.close();
  }

  /** Refuses a training study, as every method that asks or tells does. */
  public void requireNotTraining() {
    if (!identity.isEmpty()) {
      throw new IllegalArgumentException(
          name
              + " belongs to a training run, which takes episodes. Name its folder in place of the file, or repeat its 'train' command; 'status', 'export' and 'report' can read it");
    }
  }
}

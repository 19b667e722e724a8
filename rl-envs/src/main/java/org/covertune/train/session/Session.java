package org.covertune.train.session;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.covertune.Optimizer;
import org.covertune.format.Tell;
import org.covertune.policy.Policy;
import org.covertune.study.file.Database.Access;
import org.covertune.study.file.Lease;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Rollout;
import org.covertune.train.store.Event;
import org.covertune.train.store.MemoryStore;
import org.covertune.train.store.RunDirectory;
import org.covertune.train.store.RunFiles;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.RunStore;
import org.covertune.train.store.Task;
import org.covertune.train.store.Validations;
import org.covertune.train.validation.Validated;
import org.jspecify.annotations.Nullable;

/**
 * Ask and tell over a run's record, which other processes may be adding to. A method that changes
 * the record stores nothing if it throws. Thread-safe.
 */
public final class Session implements AutoCloseable {
  /** The most bytes of steps that a run keeps of its episodes, and again of logs. */
  public static final long STEP_CAP = 256L << 20;

  private final Ledger ledger;
  private final Rounds rounds;
  private final Admission admission;

  /** What this session handed out for as long as its process lives. */
  private final Set<Integer> held = new HashSet<>();

  private @Nullable Lease ownLease;
  private boolean closed;

  /** Takes the store, which closes with the session. */
  public Session(Task task, RunStore store, long stepCap) {
    ledger = new Ledger(task, store);
    rounds = new Rounds(ledger, stepCap);
    admission = new Admission(ledger, stepCap);
  }

  /**
   * Starts a run, or resumes the one in the directory.
   *
   * @param directory null for a run in memory
   * @param budget null to keep that of a stored run
   * @param usualBudget for a new run whose budget is null
   * @param validationSize null to keep that of a stored run
   */
  public static Session start(
      Task task,
      @Nullable Path directory,
      @Nullable Integer budget,
      int usualBudget,
      @Nullable Integer validationSize) {
    if (validationSize != null) {
      requireValidationSize(task, validationSize);
    }
    int first = budget != null ? budget : usualBudget;
    if (directory == null || !Files.exists(directory.resolve(RunFiles.STUDY))) {
      // Before any file is made, so that nothing is in the way of the corrected command.
      requireFirstRound(task, first);
    }
    RunDirectory run = directory == null ? null : RunDirectory.resume(directory, task, first);
    Session session =
        run == null
            ? new Session(task, new MemoryStore(), STEP_CAP)
            : new Session(run.task().orElseThrow(), run, STEP_CAP);
    try {
      if (budget != null || session.read(record -> record.budget().episodes()) == 0) {
        session.setBudget(first);
      }
      if (validationSize != null) {
        session.setValidationSize(validationSize);
      } else if (task.environment() == null
          && task.goal().cost() != null
          && session.read(record -> record.validations().size()) == 0) {
        session.setValidationSize(Validations.USUAL_FOR_A_FRONT);
      }
      return session;
    } catch (RuntimeException e) {
      session.close();
      throw e;
    }
  }

  /** Opens a run whose episodes the user runs. */
  public static Session open(Path directory) {
    RunDirectory run = RunDirectory.open(directory, Access.WRITE);
    try {
      if (!run.hasOwnEpisodes()) {
        throw new IllegalArgumentException(
            directory
                + " belongs to a trainer, which runs its own episodes. Repeat its 'train' command to go on; 'status', 'export' and 'report' can read it");
      }
      Task task =
          run.task()
              .orElseThrow(
                  () ->
                      new IllegalArgumentException(
                          "The making of " + directory + " was cut short. Create it again"));
      return new Session(task, run, STEP_CAP);
    } catch (RuntimeException e) {
      run.close();
      throw e;
    }
  }

  public Task task() {
    return ledger.task;
  }

  /** Whether the run has a directory. */
  public boolean isDurable() {
    return ledger.store.isDurable();
  }

  /** Answers a question on the record as it is now. The answer must not keep the record. */
  public synchronized <T> T read(Function<RunRecord, T> question) {
    if (closed) {
      throw new IllegalStateException("The session is closed");
    }
    return question.apply(ledger.catchUp());
  }

  /** Makes the many small changes of a trainer cheap. */
  public synchronized void expectManyWrites() {
    ledger.store.expectManyWrites();
  }

  /** Whether the next episodes measure the observations, so that {@link #policy} will change. */
  public boolean isScaling() {
    return read(record -> ScalingEpisodes.areDue(task(), record));
  }

  /** The policy with its scaling and its first parameters. */
  public Policy policy() {
    return read(record -> ledger.policy());
  }

  /** The evaluations of the closed rounds, from this one on. */
  public List<Tell> evaluations(int first) {
    return read(
        record ->
            List.copyOf(ledger.store.evaluations().subList(first, record.closed().evaluations())));
  }

  /** The optimizer of a search that has one. The caller only reads it, and before the next ask. */
  public Optional<Optimizer> optimizer() {
    return read(record -> rounds.optimizer());
  }

  public synchronized void setBudget(int episodes) {
    if (episodes == read(record -> record.budget().episodes()) && episodes > 0) {
      return;
    }
    int leastRound = requireFirstRound(task(), episodes);
    ledger.write(
        () -> {
          double[] before = publishedParameters();
          if (episodes < ledger.record().told()) {
            throw new IllegalArgumentException(
                "This run has already used %s episodes, more than the budget of %s. Raise the budget, or choose another directory."
                    .formatted(ledger.record().told(), episodes));
          }
          // A comparison takes whatever is left.
          ledger.append(new Event.Budget(episodes, Comparison.isPartOf(task()) ? 1 : leastRound));
          publish(before);
          return true;
        });
  }

  /** Gives each of the run's policies so many episodes more, once the budget is spent. */
  public synchronized void setValidationSize(int episodes) {
    requireValidationSize(task(), episodes);
    if (episodes != read(record -> record.validations().size())) {
      ledger.write(
          () -> {
            double[] before = publishedParameters();
            ledger.append(new Event.ValidationSize(episodes));
            publish(before);
            return true;
          });
    }
  }

  private static void requireValidationSize(Task task, int episodes) {
    int least = task.goal().cost() == null ? 0 : 1;
    if (episodes < least || episodes > Validations.MOST) {
      throw new IllegalArgumentException(
          "This session's validation takes %s to %s episodes, not %s"
              .formatted(least, Validations.MOST, episodes));
    }
  }

  /** Returns the size of the least round. */
  private static int requireFirstRound(Task task, int budget) {
    int leastRound = Rounds.least(task);
    int least = ScalingEpisodes.count(task) + leastRound;
    if (budget < least) {
      throw new IllegalArgumentException(
          "This run needs at least %s episodes for its first evaluation, but the budget is %s"
              .formatted(least, budget));
    }
    return leastRound;
  }

  /**
   * Hands out up to {@code count} episodes of the open round, or else of a new one.
   *
   * @param duration how long nobody else is offered them; null for as long as this session is open
   */
  public synchronized List<Assignment> ask(int count, @Nullable Duration duration) {
    if (count < 1) {
      throw new IllegalArgumentException("the count is " + count + "; ask for 1 or more episodes");
    }
    if (read(RunRecord::isDone)) {
      return List.of();
    }
    if (ledger.record().open() == null && !ledger.record().isSpent()) {
      // The long replay comes before the lock; only the latest rounds are left for inside it.
      rounds.follow();
    }
    Lease lease = duration == null ? ownLease() : Lease.lasting(duration);
    List<Assignment> given = ledger.write(() -> handOut(count, lease));
    if (duration == null) {
      given.forEach(each -> held.add(each.number()));
    }
    return given;
  }

  private Lease ownLease() {
    if (ownLease == null) {
      ownLease = Lease.ofThisProcess();
    }
    return ownLease;
  }

  private List<Assignment> handOut(int count, Lease lease) {
    RunRecord record = ledger.record();
    if (record.isDone()) {
      return List.of();
    }
    boolean validates = record.isSpent();
    if (validates) {
      List<Rollout> missing =
          record.policies().stream().flatMap(record.validations()::missing).toList();
      if (!missing.isEmpty()) {
        ledger.append(new Event.Validating(missing));
      }
    } else if (record.open() == null) {
      rounds.open();
    }
    List<RunRecord.Entry> free = record.free();
    // A budget that was lowered can end inside the round.
    int room =
        validates ? count : record.budget().episodes() - (record.training().size() - free.size());
    boolean keepsSteps =
        !validates
            && Objects.requireNonNull(record.open()).asked().stepBytes() > 0
            && (ledger.store.isDurable() || rounds.wantsSteps());
    Policy policy = ledger.policy();
    List<Assignment> given =
        free.stream()
            .limit(Math.max(0, Math.min(count, room)))
            .map(
                each ->
                    new Assignment(
                        each.number, Objects.requireNonNull(each.rollout), policy, keepsSteps))
            .toList();
    if (!given.isEmpty()) {
      ledger.append(new Event.Leased(given.stream().map(Assignment::number).toList(), lease));
    }
    return given;
  }

  /** Stores the episodes that the record lacks, and returns how many those are. */
  public synchronized int tell(List<Telling> tellings) {
    if (read(
        record ->
            record.open() != null && record.training().size() - record.told() <= tellings.size())) {
      rounds.follow();
    }
    int added = ledger.write(() -> admit(tellings));
    tellings.forEach(each -> held.remove(each.number()));
    return added;
  }

  private int admit(List<Telling> tellings) {
    double[] before = publishedParameters();
    int added = admission.admit(tellings);
    if (ledger.record().isRoundTold()) {
      rounds.close();
    }
    if (added > 0) {
      publish(before);
    }
    return added;
  }

  /** Writes the policy if it has changed, and a front that is validated. */
  private void publish(double @Nullable [] before) {
    double[] after = publishedParameters();
    if (after != null && !Arrays.equals(after, before)) {
      ledger.store.publish(ledger.policy().withParameters(after));
    }
    publishFront();
  }

  private void publishFront() {
    if (task().environment() == null && task().goal().cost() != null) {
      List<Policy> policies =
          Validated.front(Validated.of(ledger.record(), task().goal())).stream()
              .map(each -> ledger.policy().withParameters(each.parameters))
              .toList();
      if (!policies.isEmpty()) {
        ledger.store.publishFront(policies);
      }
    }
  }

  /** A trainer has none, as it writes its policy once, with the result that describes it. */
  private double @Nullable [] publishedParameters() {
    return task().environment() != null || ledger.record().told() == 0
        ? null
        : Validated.returned(ledger.record(), task().goal())
            .map(Recommendation::parameters)
            .orElse(null);
  }

  /** Ends the leases of these episodes. */
  public synchronized void giveBack(List<Integer> numbers) {
    ledger.write(
        () -> {
          if (numbers.stream().anyMatch(number -> number >= ledger.record().episodes().size())) {
            throw new IllegalArgumentException(
                "an episode was not asked for in this run; give back only those of its asks");
          }
          ledger.append(new Event.Leased(numbers, Lease.ENDED));
          return true;
        });
    numbers.forEach(held::remove);
  }

  /** Gives back the untold episodes that were asked for without a duration. */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    try (RunStore store = ledger.store) {
      if (!held.isEmpty() && store.isDurable()) {
        giveBack(held.stream().sorted().toList());
      }
    }
  }
}

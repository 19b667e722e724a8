package org.covertune.train.session;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.covertune.Optimizer;
import org.covertune.format.Tell;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.store.Event;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.RunStore;
import org.covertune.train.store.Task;
import org.covertune.train.store.Validations;
import org.jspecify.annotations.Nullable;

/**
 * Ask and tell over a run's record, which other processes may be adding to. No search computes
 * while the record is locked, so none of them waits for one. Thread-safe, one call at a time.
 */
public final class Session implements AutoCloseable {
  /** The most bytes of steps that a run keeps of its episodes, and again of logs. */
  public static final long STEP_CAP = 256L << 20;

  private final Ledger ledger;
  private final SearchCache search;
  private final Rounds rounds;
  private final long stepCap;

  private final Dispatch dispatch;
  private final Publisher publisher;
  private boolean closed;

  /** Takes the store, which closes with the session. */
  public Session(Task task, RunStore store, long stepCap) {
    ledger = new Ledger(task, store);
    search = new SearchCache(ledger);
    rounds = new Rounds(ledger, search, stepCap);
    this.stepCap = stepCap;
    dispatch = new Dispatch(ledger);
    publisher = new Publisher(ledger);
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
    requireOpen();
    return question.apply(ledger.catchUp());
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The session is closed");
    }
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
    return read(record -> search.optimizer());
  }

  public synchronized void setBudget(int episodes) {
    if (episodes == read(record -> record.budget().episodes()) && episodes > 0) {
      return;
    }
    int leastRound = requireFirstRound(task(), episodes);
    change(
        () -> {
          if (episodes < ledger.record().told()) {
            throw new IllegalArgumentException(
                "This run has already used %s episodes, more than the budget of %s. Raise the budget, or choose another directory."
                    .formatted(ledger.record().told(), episodes));
          }
          // A comparison takes whatever is left.
          ledger.append(new Event.Budget(episodes, Comparison.isPartOf(task()) ? 1 : leastRound));
        });
  }

  /** Gives each of the run's policies so many episodes more, once the budget is spent. */
  public synchronized void setValidationSize(int episodes) {
    requireValidationSize(task(), episodes);
    if (episodes != read(record -> record.validations().size())) {
      change(() -> ledger.append(new Event.ValidationSize(episodes)));
    }
  }

  static void requireValidationSize(Task task, int episodes) {
    int least = task.goal().cost() == null ? 0 : 1;
    if (episodes < least || episodes > Validations.MOST) {
      throw new IllegalArgumentException(
          "This session's validation takes %s to %s episodes, not %s"
              .formatted(least, Validations.MOST, episodes));
    }
  }

  /** Returns the size of the least round. */
  static int requireFirstRound(Task task, int budget) {
    int leastRound = SearchCache.leastRound(task);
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
  public synchronized List<Request> ask(int count, @Nullable Duration duration) {
    if (count < 1) {
      throw new IllegalArgumentException("the count is " + count + "; ask for 1 or more episodes");
    }
    if (read(RunRecord::isDone)) {
      return List.of();
    }
    Optional<List<Request>> given = handOut(() -> {}, count, duration);
    while (given.isEmpty()) {
      Runnable computed = rounds.next();
      given = handOut(() -> publisher.after(computed), count, duration);
    }
    return given.get();
  }

  /** Stores what the search has computed. Empty if it has more to compute. */
  private Optional<List<Request>> handOut(Runnable store, int count, @Nullable Duration duration) {
    Optional<List<Request>> given =
        ledger.write(
            () -> {
              store.run();
              return ledger.record().isBetweenRounds()
                  ? Optional.empty()
                  : Optional.of(
                      dispatch.handOut(
                          count, duration, ledger.store.isDurable() || search.readsSteps()));
            });
    if (duration == null) {
      given.ifPresent(dispatch::hold);
    }
    return given;
  }

  /**
   * Stores all of the episodes that the record lacks, or none, and returns how many those are. If
   * they end a round, the search then learns from it. Should that be cut short, the next ask makes
   * up for it.
   *
   * @param places name the episode at each index, for messages
   */
  public synchronized int tell(List<Outcome> episodes, IntFunction<String> places) {
    Admission told = new Admission(ledger, stepCap, episodes, places);
    requireOpen();
    change(
        () -> {
          told.admit();
          rounds.closeUnlessSearched();
        });
    episodes.forEach(each -> dispatch.release(each.number()));
    RunRecord record = ledger.record();
    // No ask may follow the last round, so a repeated tell also makes up for that one.
    boolean isLast = !record.affordsARound() && !episodes.stream().allMatch(Outcome::isLog);
    if (record.isRoundTold() && (told.hasEndedRound() || isLast)) {
      change(rounds.next());
    }
    return told.added();
  }

  /** Fits the start to the logs now, if the first ask would. */
  public synchronized void imitateLogs() {
    if (read(record -> LogStart.isDue(ledger))) {
      change(LogStart.fit(ledger));
    }
  }

  private void change(Runnable work) {
    ledger.write(
        () -> {
          publisher.after(work);
          return true;
        });
  }

  /** Ends the leases of these episodes. */
  public synchronized void giveBack(List<Integer> numbers) {
    change(() -> dispatch.giveBack(numbers));
    numbers.forEach(dispatch::release);
  }

  /** Gives back the untold episodes that were asked for without a duration. */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    try (RunStore store = ledger.store) {
      if (!dispatch.held().isEmpty() && store.isDurable()) {
        giveBack(dispatch.held());
      }
    }
  }
}

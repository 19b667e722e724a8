package org.covertune.train.session;

import java.util.List;
import java.util.Optional;
import org.covertune.Optimizer;
import org.covertune.format.Tell;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.search.Checkpoint;
import org.covertune.train.search.Experience;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.selector.Searches;
import org.covertune.train.store.Event;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.RunStore;
import org.covertune.train.store.Task;
import org.jspecify.annotations.Nullable;

/**
 * A run's search, as far as the record has driven it. Not thread-safe.
 *
 * <p>It is rebuilt by repeating its calls, with any checkpoint to save the learning. If it then
 * asks for other episodes than the record holds, as that of another release may, the record stands,
 * and a new search goes on from the best policy.
 */
final class SearchCache {
  private final Ledger ledger;

  /** The record of which the search has had so many calls: an ask and a tell for each round. */
  private @Nullable RunRecord followed;

  private int calls;
  private @Nullable PolicySearch search;

  SearchCache(Ledger ledger) {
    this.ledger = ledger;
  }

  /** The fewest episodes of a round of the task's search. */
  static int leastRound(Task task) {
    return Searches.create(task.strategy(), searchTask(task, null, List.of(), null)).leastRound();
  }

  /**
   * Returns the search that asked for the last round, for one more call; null if it cannot be
   * rebuilt. Unless that call is then {@linkplain #keep kept}, it is never used again.
   */
  @Nullable PolicySearch take() {
    RunRecord record = ledger.record();
    if (followed != record) {
      calls = 0;
      search = null;
    }
    followed = null;
    List<RunRecord.Round> rounds = record.searchRounds();
    RunRecord.Round open = record.open();
    int due = 2 * rounds.size() - (open != null && open.asked().asker().isSearch() ? 1 : 0);
    RunStore.Saved saved = calls < due ? ledger.store.saved().orElse(null) : null;
    if (calls < due) {
      skipToLatestSearch(rounds);
    }
    for (; calls < due && search != null; calls++) {
      RunRecord.Round round = rounds.get(calls / 2);
      if (calls % 2 == 1) {
        search.tell(round.outcomes());
      } else if (!search.repeat(
          round.asked().remaining(),
          round.asked().requests(),
          Optional.ofNullable(round.before().best()))) {
        search = null;
      }
      if (search != null && saved != null && saved.calls() == calls + 1) {
        search.restore(saved.checkpoint());
      }
    }
    calls = due;
    return search;
  }

  private void skipToLatestSearch(List<RunRecord.Round> rounds) {
    int first = rounds.size() - 1;
    while (rounds.get(first).asked().asker() != Event.Asker.NEW_SEARCH) {
      first--;
    }
    if (calls <= 2 * first) {
      search = begin(rounds.get(first).before());
      calls = 2 * first;
    }
  }

  /** Returns what keeps a search that has had its call, in the transaction that stores the call. */
  Runnable keep(@Nullable PolicySearch called) {
    Checkpoint checkpoint =
        called != null && ledger.store.isDurable() ? called.checkpoint().orElse(null) : null;
    return () -> {
      search = called;
      calls++;
      followed = ledger.record();
      ledger.store.save(checkpoint == null ? null : new RunStore.Saved(calls, checkpoint));
    };
  }

  /** Whether the steps of the open round may be of use to the search. */
  boolean readsSteps() {
    return followed == null || search == null || search.readsSteps();
  }

  /** The optimizer of a search that has one, told every closed round. */
  Optional<Optimizer> optimizer() {
    RunRecord record = ledger.record();
    boolean isAtHand = followed == record && calls == 2 * record.searchRounds().size();
    return (isAtHand && search != null ? search : begin(record.closed())).optimizer();
  }

  /** A new search, which goes on from how the run stood then. */
  PolicySearch begin(Event.Closed before) {
    List<Tell> evaluations =
        List.copyOf(ledger.store.evaluations().subList(0, before.evaluations()));
    Task task = ledger.task;
    RunRecord record = ledger.record();
    SearchTask searched =
        searchTask(
            task.withPolicy(ledger.policy()),
            before.best(),
            evaluations,
            new StoredExperience(ledger));
    if (task.isCautious(record)) {
      return Searches.cautious(task.strategy(), searched, task.start(record).orElseThrow());
    }
    return task.isOfController()
        ? Searches.ofController(task.strategy(), searched)
        : Searches.create(task.strategy(), searched);
  }

  private static SearchTask searchTask(
      Task task,
      @Nullable Recommendation earlier,
      List<Tell> evaluations,
      @Nullable Experience experience) {
    return new SearchTask(
        task.settings(Integer.MAX_VALUE),
        task.goal(),
        task.batchSize(),
        Optional.ofNullable(earlier),
        evaluations,
        experience);
  }
}

package org.covertune.train.session;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.covertune.Optimizer;
import org.covertune.format.Tell;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Rollout;
import org.covertune.train.episode.TradeOff;
import org.covertune.train.search.Evaluations;
import org.covertune.train.search.Experience;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.Searches;
import org.covertune.train.store.Event;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.Task;
import org.jspecify.annotations.Nullable;

/**
 * Opens and closes a run's rounds, and is all that drives a {@link PolicySearch}. Not thread-safe.
 *
 * <p>The search is a cache, which is rebuilt by repeating its calls. If it then asks for other
 * episodes than the record holds, as that of another release may, the record stands, and a new
 * search goes on from the best policy.
 */
final class Rounds {
  private final Ledger ledger;
  private final long stepCap;
  private int leastRound;

  /** The record that the search has followed: so many of its rounds asked, and so many told. */
  private @Nullable RunRecord followed;

  private int asked;
  private int told;
  private @Nullable PolicySearch search;

  Rounds(Ledger ledger, long stepCap) {
    this.ledger = ledger;
    this.stepCap = stepCap;
  }

  /** The fewest episodes of a round of the task's search. */
  static int least(Task task) {
    return Searches.create(task.strategy(), searchTask(task, null, List.of(), null)).leastRound();
  }

  /** Appends the next round. None may be open. */
  void open() {
    RunRecord record = ledger.record();
    int remaining = record.budget().episodes() - record.told();
    if (ScalingEpisodes.areDue(ledger.task, record)) {
      append(Event.Asker.SCALING, remaining, List.of(ScalingEpisodes.next(ledger.task, record)));
      return;
    }
    Comparison comparison = new Comparison(ledger.task, record);
    if (ledger.task.policy().hasStart() && record.best().isEmpty()) {
      ledger.append(comparison.holdGiven());
    }
    if (leastRound == 0) {
      leastRound = least(ledger.task);
    }
    int searched = remaining - comparison.reserve(leastRound);
    if (searched >= leastRound) {
      openSearch(searched);
    } else if (record.closed().best() == null && remaining >= leastRound) {
      openSearch(remaining);
    } else {
      append(Event.Asker.COMPARISON, remaining, comparison.round(remaining));
    }
  }

  private void openSearch(int remaining) {
    RunRecord record = ledger.record();
    PolicySearch same = follow();
    PolicySearch asking = same != null ? same : begin(record.closed());
    followed = null;
    append(
        same != null ? Event.Asker.SAME_SEARCH : Event.Asker.NEW_SEARCH,
        remaining,
        asking.ask(remaining));
    search = asking;
    asked++;
    followed = record;
  }

  /** Each episode gets an equal share of the room, so the order of the tells decides nothing. */
  private void append(Event.Asker asker, int remaining, List<Rollout> rollouts) {
    RunRecord record = ledger.record();
    long room = record.hasDroppedSteps() ? 0 : stepCap - record.stepBytes();
    ledger.append(new Event.Round(asker, remaining, room / rollouts.size(), rollouts));
  }

  /** Learns from the open round, which must be all told. */
  void close() {
    RunRecord record = ledger.record();
    RunRecord.Round round = Objects.requireNonNull(record.open());
    int before = record.closed().evaluations();
    if (round.asked().asker() == Event.Asker.SCALING) {
      ledger.append(new Event.Closed(before, null));
      if (ScalingEpisodes.areOver(record)) {
        ledger.append(ScalingEpisodes.measure(ledger));
      }
      return;
    } else if (round.asked().asker() == Event.Asker.COMPARISON) {
      ledger.append(new Event.Closed(before, null));
      ledger.append(new Comparison(ledger.task, record).decide());
      return;
    }
    PolicySearch asker = follow();
    followed = null;
    if (asker != null) {
      asker.tell(round.outcomes());
    }
    List<Tell> evaluations =
        Optional.ofNullable(asker)
            .flatMap(PolicySearch::optimizer)
            .map(Optimizer::history)
            .map(history -> Evaluations.of(history.subList(before, history.size())))
            .orElseGet(
                () ->
                    Evaluations.means(
                        ledger.task.limits(), round.asked().rollouts(), round.outcomes()));
    Optional<Recommendation> best = asker == null ? record.bestOfSearch() : asker.best();
    ledger.append(new Event.Closed(before + evaluations.size(), best.orElse(null)));
    List<TradeOff> front = asker == null ? List.of() : asker.front();
    if (!front.isEmpty()) {
      ledger.append(new Event.Chosen(front));
    }
    new Comparison(ledger.task, record).remeasured(round).ifPresent(ledger::append);
    ledger.store.addEvaluations(evaluations);
    told++;
    followed = record;
  }

  /** Whether the steps of the open round may be of use to the search. */
  boolean wantsSteps() {
    return followed == null || search == null || search.readsSteps();
  }

  /** The optimizer of a search that has one, told every closed round. */
  Optional<Optimizer> optimizer() {
    Event.Closed closed = ledger.record().closed();
    boolean isAtHand = followed == ledger.record() && told == ledger.record().searchRounds().size();
    return (isAtHand && search != null ? search : begin(closed)).optimizer();
  }

  /** Returns the search that asked for the last round; null if it cannot be rebuilt. */
  @Nullable PolicySearch follow() {
    RunRecord record = ledger.record();
    List<RunRecord.Round> rounds = record.searchRounds();
    if (followed != record) {
      asked = told = 0;
      search = null;
    }
    // Whatever is thrown from here on leaves a search that must not be used again.
    followed = null;
    for (int i = rounds.size() - 1; i >= asked; i--) {
      if (rounds.get(i).asked().asker() == Event.Asker.NEW_SEARCH) {
        asked = told = i;
        search = begin(rounds.get(i).before());
        break;
      }
    }
    RunRecord.Round open = record.open();
    int closed = rounds.size() - (open != null && open.asked().asker().isSearch() ? 1 : 0);
    while (asked < rounds.size() || told < closed) {
      if (asked == told) {
        RunRecord.Round round = rounds.get(asked++);
        Optional<Recommendation> before = Optional.ofNullable(round.before().best());
        if (search != null
            && !search.repeat(round.asked().remaining(), round.asked().rollouts(), before)) {
          search = null;
        }
      } else {
        RunRecord.Round round = rounds.get(told++);
        if (search != null) {
          search.tell(round.outcomes());
        }
      }
    }
    followed = record;
    return search;
  }

  private PolicySearch begin(Event.Closed before) {
    List<Tell> evaluations =
        List.copyOf(ledger.store.evaluations().subList(0, before.evaluations()));
    return Searches.create(
        ledger.task.strategy(),
        searchTask(ledger.task, before.best(), evaluations, new StoredExperience(ledger)));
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

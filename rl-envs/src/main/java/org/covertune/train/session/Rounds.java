package org.covertune.train.session;

import java.util.List;
import java.util.Optional;
import org.covertune.Optimizer;
import org.covertune.format.Tell;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.TradeOff;
import org.covertune.train.search.Evaluations;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.store.Event;
import org.covertune.train.store.RunRecord;

/**
 * Opens and closes a run's rounds. A search computes outside the record's lock, and its result is
 * stored only if no other process has stored that step meanwhile. Not thread-safe.
 */
final class Rounds {
  private final Ledger ledger;
  private final SearchCache search;
  private final long stepCap;
  private int leastRound;

  Rounds(Ledger ledger, SearchCache search, long stepCap) {
    this.ledger = ledger;
    this.search = search;
    this.stepCap = stepCap;
  }

  /**
   * For a record that {@linkplain RunRecord#isBetweenRounds is between rounds}, computes the end of
   * the open one or else the next one. Returns what stores that in a transaction, unless it is
   * outdated by then.
   */
  Runnable next() {
    RunRecord record = ledger.record();
    RunRecord.Round open = record.open();
    int rounds = record.rounds().size();
    Event.Budget budget = record.budget();
    Runnable step = open == null ? opening(record) : closing(record, open);
    return () -> {
      if (record.rounds().size() == rounds
          && record.isBetweenRounds()
          && (open == null ? record.budget().equals(budget) : record.open() != null)) {
        step.run();
      }
    };
  }

  /** In a transaction, closes a round that is all told and that no search has to learn from. */
  void closeUnlessSearched() {
    RunRecord record = ledger.record();
    RunRecord.Round round = record.open();
    if (round == null || !record.isRoundTold() || round.asked().asker().isSearch()) {
      return;
    }
    ledger.append(new Event.Closed(record.closed().evaluations(), null));
    if (round.asked().asker() == Event.Asker.COMPARISON) {
      ledger.append(new Comparison(ledger.task, record).decide());
    } else if (ScalingEpisodes.areOver(record)) {
      ledger.append(ScalingEpisodes.measure(ledger));
    }
  }

  private Runnable opening(RunRecord record) {
    int remaining = record.budget().episodes() - record.told();
    if (LogStart.isDue(ledger)) {
      return LogStart.fit(ledger);
    } else if (ledger.task.isCautious(record) && ledger.task.start(record).isEmpty()) {
      throw new IllegalArgumentException(
          "Cautious exploration needs a start. Import a log of your controller first, with 'covertune import'");
    } else if (ScalingEpisodes.areDue(ledger.task, record)) {
      return () ->
          append(
              Event.Asker.SCALING, remaining, List.of(ScalingEpisodes.next(ledger.task, record)));
    }
    Comparison comparison = new Comparison(ledger.task, record);
    if (leastRound == 0) {
      leastRound = SearchCache.leastRound(ledger.task);
    }
    int searched = remaining - comparison.reserve(leastRound);
    if (searched >= leastRound) {
      return searching(record, searched);
    } else if (record.closed().best() == null && remaining >= leastRound) {
      return searching(record, remaining);
    }
    return () -> append(Event.Asker.COMPARISON, remaining, comparison.round(remaining));
  }

  private Runnable searching(RunRecord record, int remaining) {
    PolicySearch same = search.take();
    PolicySearch asking = same != null ? same : search.begin(record.closed());
    List<Request> requests = asking.ask(remaining);
    Runnable keep = search.keep(asking);
    return () -> {
      append(same != null ? Event.Asker.SAME_SEARCH : Event.Asker.NEW_SEARCH, remaining, requests);
      keep.run();
    };
  }

  /** Each episode gets an equal share of the room, so the order of the tells decides nothing. */
  private void append(Event.Asker asker, int remaining, List<Request> requests) {
    RunRecord record = ledger.record();
    if (asker != Event.Asker.SCALING
        && Comparison.isGiven(ledger.task, record)
        && record.best().isEmpty()) {
      ledger.append(new Comparison(ledger.task, record).holdGiven());
    }
    long room = record.hasDroppedSteps() ? 0 : stepCap - record.stepBytes();
    ledger.append(new Event.Round(asker, remaining, room / requests.size(), requests));
  }

  private Runnable closing(RunRecord record, RunRecord.Round round) {
    int before = record.closed().evaluations();
    PolicySearch asker = search.take();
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
                        ledger.task.limits(), round.asked().requests(), round.outcomes()));
    Optional<Recommendation> best = asker == null ? record.bestOfSearch() : asker.best();
    List<TradeOff> front = asker == null ? List.of() : asker.front();
    Runnable keep = search.keep(asker);
    return () -> {
      ledger.append(new Event.Closed(before + evaluations.size(), best.orElse(null)));
      if (!front.isEmpty()) {
        ledger.append(new Event.Chosen(front));
      }
      new Comparison(ledger.task, record).remeasured(round).ifPresent(ledger::append);
      ledger.store.addEvaluations(evaluations);
      keep.run();
    };
  }
}

package org.covertune.train.store;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.covertune.study.file.Lease;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.TradeOff;
import org.covertune.train.search.front.Pareto;
import org.jspecify.annotations.Nullable;

/** What a run's events add up to. It holds no steps, and runs no search. Not thread-safe. */
public final class RunRecord {
  /** What is known of the episode of one number. */
  public static final class Entry {
    public final int number;

    /** Null in format version 1, which kept no asks. */
    public final @Nullable Request request;

    /** A validation costs no budget, and no search sees it. */
    public final boolean validates;

    private @Nullable Lease lease;
    private Event.@Nullable Told told;

    private Entry(int number, @Nullable Request request, boolean validates) {
      this.validates = validates;
      this.number = number;
      this.request = request == null ? null : request.withNumber(number);
    }

    /** Null until the episode is first handed out. */
    public @Nullable Lease lease() {
      return lease;
    }

    public Event.@Nullable Told told() {
      return told;
    }
  }

  /**
   * A round with its episodes.
   *
   * @param before how the run stood when it was asked for
   */
  public record Round(Event.Round asked, List<Entry> episodes, Event.Closed before) {
    /** The outcomes of a round that is all told. */
    public List<Outcome> outcomes() {
      return episodes.stream().map(entry -> Objects.requireNonNull(entry.told).outcome()).toList();
    }
  }

  private final List<Entry> episodes = new ArrayList<>();
  private final List<Entry> training = new ArrayList<>();
  private final Validations validations = new Validations();
  private List<TradeOff> front = List.of();
  private final List<Round> rounds = new ArrayList<>();
  private final List<Round> searchRounds = new ArrayList<>();
  private @Nullable Recommendation held;
  private final Map<Long, Event.Told> logs = new LinkedHashMap<>();
  private Event.Budget budget = new Event.Budget(0, 1);
  private Event.Closed closed = new Event.Closed(0, null);
  private Event.@Nullable Scaled scaling;
  private Event.@Nullable Imitated imitation;
  private @Nullable Round open;
  private int told;
  private int failed;
  private long stepBytes;
  private long logBytes;
  private boolean droppedSteps;

  public void add(Event event) {
    if (event instanceof Event.Told episode) {
      addTold(episode);
    } else if (event instanceof Event.Round round) {
      List<Entry> entries = new ArrayList<>();
      round.requests().forEach(request -> entries.add(newEntry(request)));
      open = new Round(round, entries, closed);
      rounds.add(open);
      if (round.asker().isSearch()) {
        searchRounds.add(open);
      }
    } else if (event instanceof Event.Leased leased) {
      leased.numbers().forEach(number -> episodes.get(number).lease = leased.lease());
    } else if (event instanceof Event.Closed end) {
      closed = new Event.Closed(end.evaluations(), end.best() == null ? closed.best() : end.best());
      open = null;
    } else if (event instanceof Event.Held hold) {
      held = hold.policy();
    } else if (event instanceof Event.Scaled scaled) {
      scaling = scaled;
    } else if (event instanceof Event.Imitated imitated) {
      imitation = imitated;
    } else if (event instanceof Event.Chosen chosen) {
      front = chosen.front();
    } else if (event instanceof Event.ValidationSize size) {
      validations.resize(size.episodes());
    } else if (event instanceof Event.Validating asked) {
      for (Request request : asked.requests()) {
        Entry entry = new Entry(episodes.size(), request, true);
        episodes.add(entry);
        validations.add(request.parameters(), entry);
      }
    } else if (event instanceof Event.Budget set) {
      budget = set;
    } else if (event instanceof Event.Unasked batch) {
      for (int i = 0; i < batch.unrecorded(); i++, told++) {
        newEntry(null);
      }
      batch
          .outcomes()
          .forEach(
              each -> addTold(new Event.Told(each.withNumber(newEntry(null).number), 0, null)));
    }
  }

  private Entry newEntry(@Nullable Request request) {
    Entry entry = new Entry(episodes.size(), request, false);
    episodes.add(entry);
    training.add(entry);
    return entry;
  }

  private void addTold(Event.Told episode) {
    Event.StoredSteps steps = episode.steps();
    if (episode.outcome().isLog()) {
      logs.put(Objects.requireNonNull(steps).digest(), episode);
      logBytes += steps.bytes();
      return;
    }
    episodes.get(episode.outcome().number()).told = episode;
    if (episodes.get(episode.outcome().number()).validates) {
      return;
    }
    told++;
    failed += episode.outcome().isFailed() ? 1 : 0;
    if (steps != null && steps.position() == Event.StoredSteps.DROPPED) {
      droppedSteps = true;
    } else if (steps != null) {
      stepBytes += steps.bytes();
    }
  }

  /** The episodes that are no validation's. */
  public List<Entry> training() {
    return Collections.unmodifiableList(training);
  }

  /** Every episode by its number. */
  public List<Entry> episodes() {
    return Collections.unmodifiableList(episodes);
  }

  public List<Round> rounds() {
    return Collections.unmodifiableList(rounds);
  }

  /** The rounds that a search asked for. */
  public List<Round> searchRounds() {
    return Collections.unmodifiableList(searchRounds);
  }

  /** The policy that the run returns whatever its search prefers, if there is one. */
  public @Nullable Recommendation held() {
    return held;
  }

  /** The last round, until it is closed. */
  public @Nullable Round open() {
    return open;
  }

  /** Whether the open round has every outcome, and waits only to be closed. */
  public boolean isRoundTold() {
    return open != null && told == training.size();
  }

  /**
   * The episodes that are not told: of the validation if that is due, or else of the open round.
   */
  public List<Entry> untold() {
    Stream<Entry> due =
        isValidating()
            ? policies().stream().flatMap(policy -> validations.of(policy).stream())
            : open == null ? Stream.empty() : open.episodes().stream();
    return due.filter(entry -> entry.told == null).toList();
  }

  /** The policies of a front by rising cost; empty for any other run. */
  public List<TradeOff> front() {
    return front;
  }

  /**
   * What the run validates now: its best policy, or else its front. A held policy joins that, if
   * need be in place of the cheapest.
   */
  public List<Recommendation> candidates() {
    List<Recommendation> all = new ArrayList<>(front.stream().map(TradeOff::policy).toList());
    best()
        .filter(best -> front.isEmpty() || held != null)
        .filter(
            best ->
                all.stream().noneMatch(each -> Arrays.equals(each.parameters(), best.parameters())))
        .ifPresent(all::add);
    return all.subList(Math.max(0, all.size() - Pareto.MOST), all.size());
  }

  /** The parameters of the {@link #candidates}. */
  public List<double[]> policies() {
    return candidates().stream().map(Recommendation::parameters).toList();
  }

  public Validations validations() {
    return validations;
  }

  /** Whether the budget is spent, and a policy's validation is not all told. */
  public boolean isValidating() {
    return isSpent() && policies().stream().anyMatch(validations::isDue);
  }

  /** Whether there is nothing more to ask for. */
  public boolean isDone() {
    return isSpent() && !isValidating();
  }

  /** The untold episodes that nobody has. */
  public List<Entry> free() {
    // Asking the system whether a process lives is slow, and most episodes share a lease.
    Map<Lease, Boolean> holds = new HashMap<>();
    return untold().stream()
        .filter(entry -> entry.lease == null || !holds.computeIfAbsent(entry.lease, Lease::holds))
        .toList();
  }

  /** The episodes of other controllers by the digests of their steps, in the order told. */
  public Map<Long, Event.Told> logs() {
    return Collections.unmodifiableMap(logs);
  }

  /** Its episodes are 0 until one is set. */
  public Event.Budget budget() {
    return budget;
  }

  /** How the run stood when its last round was closed. */
  public Event.Closed closed() {
    return closed;
  }

  public Event.@Nullable Scaled scaling() {
    return scaling;
  }

  public Event.@Nullable Imitated imitation() {
    return imitation;
  }

  /** The episodes that are told, failed ones included. */
  public int told() {
    return told;
  }

  public int failed() {
    return failed;
  }

  public long stepBytes() {
    return stepBytes;
  }

  public long logBytes() {
    return logBytes;
  }

  /** Whether some episode's steps were past the cap. */
  public boolean hasDroppedSteps() {
    return droppedSteps;
  }

  /**
   * Whether training is over: the search has learned from its last round, or the budget ends in it.
   */
  public boolean isSpent() {
    return budget.episodes() > 0
        && !isRoundTold()
        && (open == null ? !affordsARound() : told >= budget.episodes());
  }

  /** Whether what is left of the budget makes another round. */
  public boolean affordsARound() {
    return budget.episodes() - told >= budget.leastRound();
  }

  /** Whether a round must be closed or opened before any episode can be handed out. */
  public boolean isBetweenRounds() {
    return open == null ? !isSpent() : isRoundTold();
  }

  /** The policy that the run returns now. */
  public Optional<Recommendation> best() {
    return Optional.ofNullable(held).or(this::bestOfSearch);
  }

  /** The search's latest choice. Before it has one, the policy of the best episode that is in. */
  public Optional<Recommendation> bestOfSearch() {
    if (closed.best() != null || open == null || open.asked().asker() == Event.Asker.SCALING) {
      return Optional.ofNullable(closed.best());
    }
    return open.episodes().stream()
        .map(Entry::told)
        .filter(Objects::nonNull)
        .filter(episode -> !episode.outcome().isFailed())
        .min(
            Comparator.comparingDouble(Event.Told::violation)
                .thenComparingDouble(episode -> -episode.outcome().episodeReturn()))
        .map(
            episode ->
                new Recommendation(
                    Objects.requireNonNull(episodes.get(episode.outcome().number()).request)
                        .parameters(),
                    episode.outcome().episodeReturn(),
                    episode.violation() == 0));
  }
}

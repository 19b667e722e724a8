package org.covertune.train.search.selector;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.covertune.train.episode.HandOver;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.TradeOff;
import org.covertune.train.search.Checkpoint;
import org.covertune.train.search.Experience;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.evolution.EvolutionSearch;
import org.covertune.train.search.model.ModelSearch;
import org.covertune.train.search.model.TrackRecord;
import org.jspecify.annotations.Nullable;

/**
 * Divides a budget between {@link ModelSearch}, which goes far in few episodes, and {@link
 * EvolutionSearch}, which needs many but believes only what it has run. The model goes first, and
 * evolution takes over for good once the model cannot be used, predicts badly or has had its share
 * and deserves no more. A small budget stays with a refuted model's scouts.
 */
final class Succession implements PolicySearch {
  /**
   * Up to this budget, what would be left for evolution is too little to improve on a good model.
   */
  private static final int ALL_FOR_THE_MODEL = 300;

  /**
   * Of a larger budget the model has this share, within limits: it gains little from more steps.
   */
  private static final double MODEL_SHARE = 0.2;

  private static final int LEAST_FOR_THE_MODEL = 200;
  private static final int MOST_FOR_THE_MODEL = 600;

  private final SearchTask task;
  private final boolean insists;
  private final Function<SearchTask, Optional<HandOver>> obstacle;
  private @Nullable ModelSearch model;
  private @Nullable PolicySearch evolution;

  /** Whether a round has run a learned policy, which is then worth evolving from. */
  private boolean hasProposed;

  private boolean needsNoRival;

  /** A search that insists leaves the model only where none can be used. */
  Succession(SearchTask task, boolean insists, Function<SearchTask, Optional<HandOver>> obstacle) {
    this.obstacle = obstacle;
    this.task = task;
    this.insists = insists;
  }

  @Override
  public List<Request> ask(int remaining) {
    if (evolution != null) {
      return of(Searches.EVOLUTION, evolution.ask(remaining));
    }
    Experience experience = task.experience();
    if (experience == null) {
      return of(Searches.EVOLUTION, handOver(Optional.empty(), null).ask(remaining));
    }
    TrackRecord record = new TrackRecord(experience.traces());
    int left = leftForTheModel(record.episodes(), remaining);
    HandOver reason = obstacle.apply(task).orElse(null);
    if (reason == null && left > 0 && !insists && isPoor(record, remaining)) {
      reason = HandOver.POOR_PREDICTIONS;
    }
    if (reason == null) {
      Optional<List<Request>> round = askModel(experience, record, left, remaining);
      if (round.isPresent()) {
        return of(Searches.MODEL, noted(round.get()));
      }
      reason = HandOver.SHARE_SPENT;
    }
    List<Request> round = new ArrayList<>(handOver(experience.best(), reason).ask(remaining));
    round.set(0, round.get(0).withOrigin(Origin.NONE.after(reason)));
    return of(Searches.EVOLUTION, round);
  }

  private static List<Request> of(String search, List<Request> round) {
    return round.stream().map(each -> each.withOrigin(each.origin().of(search))).toList();
  }

  /** Whether evolution would do more with the rest than the model or its scouts. */
  private boolean isPoor(TrackRecord record, int remaining) {
    if (model().isRefuted()) {
      return remaining > ModelSearch.MOST_SCOUTS;
    }
    // Hard starts can make the proposals of an accurate model fall short.
    return record.isFailing(remaining) && !model().isAccurate();
  }

  private Optional<List<Request>> askModel(
      Experience experience, TrackRecord record, int left, int remaining) {
    if (left > 0) {
      return Optional.of(model().ask(left));
    }
    return deservesMore(experience, record, left < 0, remaining)
        ? model().extend(remaining)
        : Optional.empty();
  }

  /**
   * An honest model also goes on if evolution has too few episodes to do better. As one fit in
   * several is poor, so does one that has gone on before, or whose second fit is accurate.
   */
  private boolean deservesMore(
      Experience experience, TrackRecord record, boolean hasGoneOn, int remaining) {
    int parameters = experience.largestChoice().tuned().size();
    boolean canEvolve = remaining >= ChosenEvolution.AFFORDED_AFTER_MODEL * parameters;
    return model().isAccurate()
        || (record.keepsPromises() && (hasGoneOn || !canEvolve || model().isAccurateIfRefitted()));
  }

  private int leftForTheModel(int used, int remaining) {
    long budget = (long) used + remaining;
    // Evolution would have to find each policy of a front again.
    if (insists || task.goal().cost() != null || budget <= ALL_FOR_THE_MODEL) {
      return remaining;
    }
    double share =
        Math.max(LEAST_FOR_THE_MODEL, Math.min(MOST_FOR_THE_MODEL, MODEL_SHARE * budget));
    return (int) share - used;
  }

  @Override
  public boolean repeat(int remaining, List<Request> asked, Optional<Recommendation> best) {
    if (asked.get(0).origin().isOfModel()) {
      return evolution == null && model().repeat(remaining, noted(asked), best);
    }
    return (evolution == null ? handOver(best, asked.get(0).origin().handOver()) : evolution)
        .repeat(remaining, asked, best);
  }

  private List<Request> noted(List<Request> round) {
    hasProposed |= round.get(0).origin().role() != Origin.Role.RANDOM;
    return round;
  }

  /** Says that another search has run a policy that it has learned. */
  void noteProposal() {
    hasProposed = true;
  }

  /** Whether evolution has taken over from a model that kept its promises, or for want of steps. */
  boolean needsNoRival() {
    return needsNoRival;
  }

  boolean isEvolving() {
    return evolution != null;
  }

  /**
   * Whether real episodes have given what the model promised, and it is accurate or has had its
   * share.
   */
  boolean isConfirmed(int remaining) {
    TrackRecord record = new TrackRecord(Objects.requireNonNull(task.experience()).traces());
    return record.keepsPromises()
        && (evolution != null
            || leftForTheModel(record.episodes(), remaining) <= 0
            || model().isAccurate());
  }

  private ModelSearch model() {
    if (model == null) {
      model = new ModelSearch(task);
    }
    return model;
  }

  /** The policy of a poor model is kept until it is beaten, but is no place to start from. */
  private PolicySearch handOver(Optional<Recommendation> best, @Nullable HandOver reason) {
    model = null;
    Experience experience = task.experience();
    needsNoRival =
        experience == null
            || reason == HandOver.NO_STEPS
            || new TrackRecord(experience.traces()).keepsPromises();
    evolution =
        hasProposed
            ? ChosenEvolution.of(
                reason == HandOver.POOR_PREDICTIONS ? task : task.after(best), best)
            : ChosenEvolution.of(task, task.earlier());
    return evolution;
  }

  @Override
  public boolean readsSteps() {
    return evolution == null;
  }

  @Override
  public void tell(List<Outcome> outcomes) {
    (evolution != null ? evolution : model()).tell(outcomes);
  }

  @Override
  public Optional<Recommendation> best() {
    return evolution != null ? evolution.best() : model != null ? model.best() : task.earlier();
  }

  @Override
  public List<TradeOff> front() {
    return evolution != null ? evolution.front() : model != null ? model.front() : List.of();
  }

  /** The model's, once it has proposed a policy. Evolution is quick to repeat, and has none. */
  @Override
  public Optional<Checkpoint> checkpoint() {
    return model != null && hasProposed ? model.checkpoint() : Optional.empty();
  }

  @Override
  public void restore(Checkpoint checkpoint) {
    if (model != null) {
      model.restore(checkpoint);
    }
  }
}

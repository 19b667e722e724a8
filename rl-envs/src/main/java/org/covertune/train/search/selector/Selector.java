package org.covertune.train.search.selector;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.covertune.policy.Policy;
import org.covertune.train.episode.HandOver;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Seeds;
import org.covertune.train.episode.TradeOff;
import org.covertune.train.search.Checkpoint;
import org.covertune.train.search.Experience;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.Setting;
import org.covertune.train.search.critic.CriticSearch;
import org.covertune.train.search.evolution.Spread;
import org.covertune.train.search.local.Leash;
import org.covertune.train.search.model.ModelSearch;
import org.jspecify.annotations.Nullable;

/**
 * Divides a budget among searches by their real episodes. Each first has a trial, in the order of
 * how few episodes they need. After that the one with the best {@linkplain Standings forecast}
 * leads, and any other gets episodes in proportion to its chance of doing better. A {@link Final}
 * decides what is returned.
 *
 * <p>Evolution takes over for good once no search can learn from steps, or a confirmed model has
 * learned what it can.
 */
final class Selector implements PolicySearch {
  /** A trial's episodes lie between these. */
  private static final int LEAST_TRIAL = 12;

  private static final int MOST_TRIAL = 300;

  /** A search that does not lead gets a turn only if so many are left, to make use of a win. */
  private static final double LEAST_TURNS = 2.5;

  /** Evolution has no trial with fewer episodes left for each parameter, or in all. */
  private static final int LEAST_PER_PARAMETER = 8;

  private static final int LEAST_TO_EVOLVE = 100;

  private final SearchTask task;

  /**
   * Where a cautious run began; null for a wide one. Its learners are leashed, and a local search
   * stands in for evolution.
   */
  private final double @Nullable [] cautiousStart;

  private final List<Contender> contenders;

  /** The evolution that has taken over. */
  private @Nullable PolicySearch heir;

  private Standings standings;

  private List<Request> round = List.of();
  private List<Outcome> outcomes = List.of();
  private int used;

  /** Whose policy was the run's best before the last round. */
  private @Nullable Contender formerLeader;

  /** Takes the names of the searches. */
  Selector(SearchTask task, String... names) {
    this(task, null, names);
  }

  Selector(SearchTask task, double @Nullable [] cautiousStart, String... names) {
    this.task = task;
    this.cautiousStart = cautiousStart;
    contenders = Arrays.stream(names).map(Contender::new).toList();
    standings = new Standings(contenders, task.limits());
  }

  @Override
  public List<Request> ask(int remaining) {
    if (heir != null) {
      return named(heirsName(), heir.ask(remaining));
    }
    List<Contender> usable =
        contenders.stream().filter(each -> each.obstacle(task).isEmpty()).toList();
    Optional<Recommendation> best =
        Optional.ofNullable(task.experience()).flatMap(Experience::best);
    Optional<HandOver> reason = handOver(usable, remaining);
    if (reason.isPresent()) {
      List<Request> asked = new ArrayList<>(named(heirsName(), inherit(best).ask(remaining)));
      asked.set(0, asked.get(0).withOrigin(asked.get(0).origin().after(reason.get())));
      return asked;
    }
    List<Request> finalists =
        remaining <= reserved(remaining) && !Final.is(round)
            ? Final.entries(task, contenders, standings, remaining)
            : List.of();
    if (finalists.size() > 1 || (finalists.size() == 1 && remaining == 1)) {
      return begin(
          Final.round(
              finalists, remaining, new Random(Seeds.mixed(task.settings().seed()) - used)));
    }
    int searched = searched(remaining);
    Contender next = next(usable, searched);
    return begin(named(next.name, search(next, searched, best).ask(planned(next, searched))));
  }

  /** Why evolution takes over for good. An obstacle is that of the last search that has run. */
  private Optional<HandOver> handOver(List<Contender> usable, int remaining) {
    List<Contender> tried =
        contenders.stream().filter(each -> !each.evolves() && each.episodes > 0).toList();
    if (cautiousStart != null && contenders.get(0).evolves()) {
      // The local search has run from the start, and simply goes on.
      return Optional.empty();
    } else if (usable.stream().allMatch(Contender::evolves)) {
      return (tried.isEmpty() ? contenders.get(0) : tried.get(tried.size() - 1)).obstacle(task);
    }
    boolean isDone =
        isLarge(remaining)
            && asker()
                .filter(
                    each ->
                        each.episodes >= MOST_TRIAL
                            && leader().equals(asker())
                            && each.search().isConfirmed())
                .isPresent();
    return isDone ? Optional.of(HandOver.SHARE_SPENT) : Optional.empty();
  }

  /**
   * Whether evolution could follow a model that has had the longest trial, with as many episodes.
   */
  private boolean isLarge(int remaining) {
    return cautiousStart == null
        && remaining >= MOST_TRIAL
        && contenders.stream().anyMatch(Contender::evolves);
  }

  /** A model learns little from more than the longest trial, so it aims to be done by then. */
  private int planned(Contender contender, int remaining) {
    int left = MOST_TRIAL - contender.episodes;
    return contender.name.equals(Searches.MODEL) && left > 0 && isLarge(remaining - left)
        ? left
        : remaining;
  }

  /** The one rule. */
  private Contender next(List<Contender> usable, int remaining) {
    int trial = trial(remaining);
    Contender last = asker().filter(usable::contains).orElse(null);
    if (last != null
        && (last.episodes < trial
            || (last.evolves() && last.streak < trial)
            || isTooSoon(remaining))) {
      return last;
    }

    List<Contender> ranked = standings.ranked(usable, remaining);
    if (ranked.isEmpty()) {
      return usable.get(0);
    }
    Contender leader = ranked.get(0);
    if (leader.equals(last) && leader.search().isConfirmed()) {
      return leader;
    }
    Map<Contender, Double> odds = new LinkedHashMap<>();
    for (Contender each : usable) {
      boolean hasRoom = remaining >= LEAST_TURNS * turn(each, trial);
      if (each.outcomes.isEmpty() && hasRoom && canTry(each, remaining)) {
        return each;
      } else if (!each.outcomes.isEmpty() && (hasRoom || each.equals(leader))) {
        odds.put(each, standings.odds(each, leader, remaining) * each.search().credence());
      }
    }
    double total = odds.values().stream().mapToDouble(each -> each).sum();
    return odds.entrySet().stream()
        .filter(
            each ->
                each.getKey().waited > 0
                    && each.getKey().waited * each.getValue()
                        >= turn(each.getKey(), trial) * (total - each.getValue()))
        .map(Map.Entry::getKey)
        .findFirst()
        .orElse(last != null && odds.containsKey(last) ? last : leader);
  }

  /**
   * A cautious run begins with its local search, which needs no model to be right, and a small one
   * ends with it.
   */
  private boolean isTooSoon(int remaining) {
    return cautiousStart != null
        && (2 * used < Searches.SMALL_BUDGET || (long) used + remaining <= Searches.SMALL_BUDGET)
        && contenders.stream().allMatch(each -> each.evolves() || each.episodes == 0);
  }

  private int trial(int remaining) {
    return (int)
        Spread.clamp(
            Setting.SELECTOR_TRIAL.value() * ((double) used + remaining), LEAST_TRIAL, MOST_TRIAL);
  }

  /**
   * The episodes that a search would get next. Evolution plans anew after a break, so its turns are
   * long.
   */
  private static int turn(Contender contender, int trial) {
    return contender.outcomes.isEmpty() || contender.evolves() ? trial : contender.lastRound;
  }

  private boolean canTry(Contender contender, int remaining) {
    int parameters = policy().choices().get(0).tuned().size();
    return !contender.evolves()
        || remaining >= Math.max(LEAST_TO_EVOLVE, LEAST_PER_PARAMETER * parameters);
  }

  /** Evolution goes on from the best policy so far, if it has the episodes for one of that size. */
  private PolicySearch search(Contender contender, int remaining, Optional<Recommendation> best) {
    if (contender.search == null) {
      Optional<Recommendation> start =
          best.filter(this::beatsTheStart)
              .filter(
                  each ->
                      ChosenEvolution.isAfforded(
                          policy().withParameters(each.parameters()), remaining))
              .or(task::earlier);
      contender.search =
          switch (contender.name) {
            case Searches.MODEL -> leashed(ModelSearch::new, best);
            case Searches.CRITIC -> leashed(CriticSearch::new, best);
            default -> onTotals(cautiousStart == null ? start : best.or(task::earlier));
          };
    }
    return contender.search();
  }

  /**
   * A policy that does worse than the first one that ran is no start. Under limits it may have to.
   */
  private boolean beatsTheStart(Recommendation policy) {
    return !task.limits().isEmpty()
        || Stream.ofNullable(task.experience())
            .flatMap(each -> each.traces().stream())
            .filter(each -> each.is(Origin.Role.RANDOM) && !each.isNoisy())
            .limit(1)
            .noneMatch(first -> first.outcome().episodeReturn() > policy.meanReturn());
  }

  private PolicySearch leashed(
      Function<SearchTask, PolicySearch> learner, Optional<Recommendation> best) {
    return cautiousStart == null
        ? learner.apply(task)
        : new Leash(task, learner.apply(task.after(best)));
  }

  /** The search that needs no steps, going on from a policy. */
  private PolicySearch onTotals(Optional<Recommendation> from) {
    return cautiousStart == null
        ? ChosenEvolution.of(task.after(from), from)
        : Searches.local(task.after(from), cautiousStart);
  }

  private String heirsName() {
    return cautiousStart == null ? Searches.EVOLUTION : Origin.CAUTIOUS;
  }

  private PolicySearch inherit(Optional<Recommendation> best) {
    boolean hasLearned = contenders.stream().anyMatch(each -> !each.outcomes.isEmpty());
    contenders.forEach(each -> each.search = null);
    heir = onTotals(hasLearned ? best : task.earlier());
    return heir;
  }

  /**
   * The episodes that are kept for a final. A critic's result is a mean of policies, which has to
   * run.
   */
  private int reserved(int remaining) {
    List<String> names =
        contenders.stream()
            .filter(each -> !each.outcomes.isEmpty())
            .map(each -> each.name)
            .toList();
    return names.size() > 1 || names.contains(Searches.CRITIC)
        ? Final.episodes((long) used + remaining)
        : 0;
  }

  /** A search that needs no final gets all but one of those episodes too. */
  private int searched(int remaining) {
    int reserved = reserved(remaining);
    return remaining > reserved ? remaining - reserved : Math.max(1, remaining - 1);
  }

  private static List<Request> named(String search, List<Request> round) {
    return round.stream().map(each -> each.withOrigin(each.origin().of(search))).toList();
  }

  private List<Request> begin(List<Request> asked) {
    formerLeader = Final.is(round) ? null : leader().orElse(null);
    round = asked;
    return asked;
  }

  private Optional<Contender> leader() {
    return standings.ranked(contenders, 0).stream().findFirst().or(this::asker);
  }

  /** The search that asked for the last round, unless that was a final. */
  private Optional<Contender> asker() {
    return round.isEmpty() || Final.is(round) ? Optional.empty() : contender(round.get(0));
  }

  private Optional<Contender> contender(Request request) {
    return contenders.stream()
        .filter(each -> each.name.equals(request.origin().search()))
        .findAny();
  }

  private Policy policy() {
    return Objects.requireNonNull(task.experience()).policy();
  }

  @Override
  public boolean repeat(int remaining, List<Request> asked, Optional<Recommendation> best) {
    if (heir != null || asked.get(0).origin().handOver() != null) {
      return (heir != null ? heir : inherit(best)).repeat(remaining, asked, best);
    }
    int searched = searched(remaining);
    begin(asked);
    return Final.is(asked)
        ? asked.stream()
            .allMatch(each -> contender(each).filter(known -> known.search != null).isPresent())
        : asker()
            .filter(each -> search(each, searched, best).repeat(searched, asked, best))
            .isPresent();
  }

  @Override
  public void tell(List<Outcome> told) {
    if (heir != null) {
      heir.tell(told);
      return;
    }
    used += told.size();
    outcomes = told;
    Optional<Contender> asker = asker();
    asker.ifPresent(each -> each.add(round.get(0).origin(), told));
    contenders.stream()
        .filter(each -> !asker.equals(Optional.of(each)))
        .forEach(each -> each.waited += told.size());
    standings = new Standings(contenders, task.limits());
  }

  @Override
  public Optional<Recommendation> best() {
    if (heir != null) {
      return heir.best();
    } else if (Final.is(round)) {
      return new Final(round, outcomes, standings, policy())
          .winner(request -> contender(request).orElseThrow().search().best());
    }
    Optional<Contender> leader = leader();
    // Asking a model again would fit it anew after each of another search's rounds.
    boolean isUnchanged =
        leader.isPresent() && leader.get().equals(formerLeader) && !leader.equals(asker());
    return (isUnchanged
            ? Objects.requireNonNull(task.experience()).best()
            : leader.flatMap(each -> each.search().best()))
        .or(() -> asker().flatMap(each -> each.search().best()))
        .or(task::earlier);
  }

  @Override
  public List<TradeOff> front() {
    return heir != null
        ? heir.front()
        : asker().map(each -> each.search().front()).orElse(List.of());
  }

  @Override
  public boolean readsSteps() {
    return heir == null || heir.readsSteps();
  }

  /**
   * That of the last search that has one. A critic's takes far longer to learn again than a
   * model's.
   */
  @Override
  public Optional<Checkpoint> checkpoint() {
    return contenders.stream()
        .filter(each -> each.search != null)
        .flatMap(each -> each.search().checkpoint().stream())
        .reduce((first, second) -> second);
  }

  @Override
  public void restore(Checkpoint checkpoint) {
    contenders.stream()
        .filter(each -> each.search != null)
        .forEach(each -> each.search().restore(checkpoint));
  }
}

package org.covertune.train.session;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.covertune.numerics.Statistics;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.search.selector.Searches;
import org.covertune.train.store.Event;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.Task;

/**
 * Keeps a run from returning a policy that is worse than its baseline: the policy that the user
 * gave, or else doing nothing. The last episodes of a budget run the baseline and the search's best
 * policy on the same seeds, and {@link Pairs} decides. No search sees those episodes.
 */
public final class Comparison {
  /**
   * A given policy is to be beaten beyond doubt, on this many seeds for each root of the budget.
   */
  private static final double SEEDS_PER_ROOT = 0.75;

  /** Doing nothing is mostly far worse or far better, so it gets one episode in so many. */
  private static final int BUDGET_PER_EPISODE = 20;

  private static final int MOST_AGAINST_NOTHING = 20;

  private final Task task;
  private final RunRecord record;
  private final boolean isGiven;
  private final double[] baseline;

  public Comparison(Task task, RunRecord record) {
    this.task = task;
    this.record = record;
    Policy policy = task.policy();
    isGiven = isGiven(task, record);
    baseline =
        task.start(record)
            .orElseGet(
                () -> task.isOfController() ? new double[0] : policy.parametersOf(policy.idle()));
  }

  /** A wide run's imitation of a log is only a guess, and is owed no more than doing nothing. */
  static boolean isGiven(Task task, RunRecord record) {
    return task.policy().hasStart() || task.isCautious(record);
  }

  /**
   * Whether a task's budget ends in one. A front's validation compares a given policy with the
   * others, covering from no start is the paper's algorithm as it stands, and a controller has no
   * idle form.
   */
  static boolean isPartOf(Task task) {
    return task.goal().cost() == null
        && (task.policy().hasStart() || !(task.isCovering() || task.isOfController()));
  }

  /**
   * A cautious search compares every policy with its start, and a small budget has none to spare.
   */
  private boolean isLeftToSearch() {
    return task.isCautious(record) && record.budget().episodes() <= Searches.SMALL_BUDGET;
  }

  /** How many episodes to keep from a search whose least round is this long. */
  int reserve(int leastRound) {
    List<RunRecord.Round> earlier = rounds();
    int spent = 0;
    if (!earlier.isEmpty()) {
      List<RunRecord.Entry> last = earlier.get(earlier.size() - 1).episodes();
      spent = record.training().lastIndexOf(last.get(last.size() - 1)) + 1;
    }
    int budget = record.budget().episodes() - spent;
    int wanted =
        isGiven
            ? 2 * (int) Math.ceil(SEEDS_PER_ROOT * Math.sqrt(budget))
            : Math.min(MOST_AGAINST_NOTHING, (budget - 1) / BUDGET_PER_EPISODE + 1);
    int needed = leastRound + (spent == 0 ? ScalingEpisodes.count(task) : 0);
    // With nothing to challenge the start, a cautious run must not repeat a policy that did harm.
    boolean isMoot = task.isCautious(record) && ifBestOfSearch(baseline).isPresent();
    return isPartOf(task) && !isLeftToSearch() && !isMoot
        ? Math.max(0, Math.min(wanted, budget - needed))
        : 0;
  }

  /**
   * Both policies run on fresh seeds. An odd episode runs the baseline on the seed of the
   * challenger's median episode.
   */
  List<Request> round(int episodes) {
    double[] challenger = challenger();
    SplittableRandom random = new SplittableRandom(task.seed() ^ ((long) record.told() << 32));
    List<Request> round = new ArrayList<>();
    while (round.size() < episodes) {
      long seed = Request.FIRST_SEED + random.nextLong(Request.FIRST_SEED);
      if (round.size() + 1 < episodes) {
        round.add(new Request(baseline, seed));
        round.add(new Request(challenger, seed));
      } else {
        round.add(new Request(baseline, medianSeed(challenger).orElse(seed)));
      }
    }
    return round;
  }

  private Optional<Long> medianSeed(double[] policy) {
    List<Long> seeds =
        episodes(policy).entrySet().stream()
            .filter(each -> !each.getValue().isFailed())
            .sorted(Comparator.comparingDouble(each -> each.getValue().episodeReturn()))
            .map(Map.Entry::getKey)
            .toList();
    return seeds.stream().skip(seeds.size() / 2).findFirst();
  }

  /** The search's best policy, or if that is the baseline, the last other one that it ran. */
  private double[] challenger() {
    return Stream.concat(
            record.searchRounds().stream()
                .flatMap(round -> round.asked().requests().stream())
                .filter(request -> request.noise(0) == null)
                .map(Request::parameters),
            Stream.ofNullable(record.closed().best()).map(Recommendation::parameters))
        .filter(policy -> !Arrays.equals(policy, baseline))
        .reduce(baseline, (first, second) -> second);
  }

  /** The policies of the last comparison, unless the search has gone on since it was told. */
  public Optional<Pairs> pairs() {
    List<RunRecord.Round> all = record.rounds();
    if (all.isEmpty()
        || all.get(all.size() - 1).asked().asker() != Event.Asker.COMPARISON
        || record.told() < record.training().size()) {
      return Optional.empty();
    }
    double[] challenger = challenger();
    return Optional.of(
        new Pairs(
            task.limits(),
            isGiven,
            ifBestOfSearch(challenger).filter(Recommendation::meetsConstraints).isPresent(),
            episodes(baseline),
            episodes(challenger),
            rounds().stream()
                .flatMap(round -> round.asked().requests().stream())
                .map(Request::seed)
                .distinct()
                .toList()));
  }

  /** What to hold once a comparison is told. An earlier winner stays until another wins. */
  Event.Held decide() {
    Pairs pairs = pairs().orElseThrow();
    double[] challenger = challenger();
    Recommendation held = record.held();
    if (pairs.challengerWins()) {
      Optional<Recommendation> best = ifBestOfSearch(challenger);
      return new Event.Held(
          best.isPresent() && !isGiven
              ? null
              : best.orElseGet(() -> measured(challenger, !pairs.challengerBreaksALimit())));
    }
    boolean hasWonBefore =
        held != null
            && !Arrays.equals(held.parameters(), baseline)
            && !Arrays.equals(held.parameters(), challenger);
    return new Event.Held(hasWonBefore ? held : measured(baseline, !pairs.baselineBreaksALimit()));
  }

  /** The given policy, with what its episodes so far say of it. */
  Event.Held holdGiven() {
    Pairs alone = new Pairs(task.limits(), true, false, episodes(baseline), Map.of(), List.of());
    return new Event.Held(measured(baseline, !alone.baselineBreaksALimit()));
  }

  /** The same anew, if it is still held and has run in this round. */
  Optional<Event.Held> remeasured(RunRecord.Round round) {
    if (isLeftToSearch() && isPartOf(task) && record.closed().best() != null) {
      return Optional.of(new Event.Held(null)).filter(unused -> record.held() != null);
    }
    return isGiven
            && isReturned()
            && round.asked().requests().stream()
                .anyMatch(each -> Arrays.equals(each.parameters(), baseline))
        ? Optional.of(holdGiven())
        : Optional.empty();
  }

  /** Whether the run returns the baseline now. */
  public boolean isReturned() {
    return record.best().filter(best -> Arrays.equals(best.parameters(), baseline)).isPresent();
  }

  private Optional<Recommendation> ifBestOfSearch(double[] policy) {
    return Optional.ofNullable(record.closed().best())
        .filter(best -> Arrays.equals(best.parameters(), policy));
  }

  private Recommendation measured(double[] policy, boolean keepsLimits) {
    double[] returns = Pairs.numbers(episodes(policy).values(), Outcome::episodeReturn);
    return new Recommendation(policy, Statistics.mean(returns), keepsLimits);
  }

  /** A policy's told episodes without action noise, by their seeds. */
  private Map<Long, Outcome> episodes(double[] policy) {
    Map<Long, Outcome> own = new LinkedHashMap<>();
    for (RunRecord.Entry entry : record.training()) {
      Request request = entry.request;
      Event.Told told = entry.told();
      if (request != null
          && told != null
          && request.noise(0) == null
          && Arrays.equals(request.parameters(), policy)) {
        own.put(request.seed(), told.outcome());
      }
    }
    return own;
  }

  private List<RunRecord.Round> rounds() {
    return record.rounds().stream()
        .filter(round -> round.asked().asker() == Event.Asker.COMPARISON)
        .toList();
  }
}

package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.covertune.policy.Policy;
import org.covertune.train.episode.HandOver;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.TradeOff;
import org.covertune.train.search.Checkpoint;
import org.covertune.train.search.Evaluations;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.search.Exploration;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.model.Learner.Learned;
import org.covertune.train.search.model.Planner.Brief;
import org.covertune.train.search.model.Planner.Proposal;

/**
 * Learns the environment from the steps of its episodes, searches for policies in that model, and
 * runs those for real, which gives the next model its steps. It follows Chatzilygeroudis et al.,
 * "Black-Box Data-efficient Policy Search for Robotics", IROS 2017, with networks for a model.
 * Choose it when episodes are dear and the observation tells the state. Where real episodes refute
 * the model, {@link Scouts} choose the policies.
 *
 * <p>It keeps nothing from one round to the next but what the run's record holds. Its checkpoint is
 * the latest fit, which only saves the time of fitting it again.
 */
public final class ModelSearch implements PolicySearch {
  /** {@link Scouts} take a refuted model's episodes up to so many. Evolution uses more better. */
  public static final int MOST_SCOUTS = 200;

  /** A model takes so many numbers of an observation and an action together. */
  public static final int MOST_INPUTS = 64;

  /** Random changes cannot tune a policy with more parameters in time. */
  public static final int MOST_PARAMETERS = 2_000;

  /** A model cannot be used for longer episodes. */
  public static final int MOST_STEPS = Learner.MOST_STEPS;

  private static final int MOST_ROUNDS = 11;

  /** A first model needs few episodes, and a run that turns out to have no steps wastes these. */
  private static final int MOST_RANDOM = 16;

  /** More episodes would teach a model nothing, and are enough for evolution to judge by. */
  private static final int MOST_EXTENDED = 2_000;

  /** A round beyond the plan adds this share to the episodes so far. */
  private static final double GROWTH = 0.4;

  /** It computes as much as a round of a plan that has this many. */
  private static final int EXTENDED_SHARES = 7;

  /** A hint needs a model that is accurate, or at most this optimistic. */
  private static final double HINT_OPTIMISM = 0.15;

  /** It also needs this much more return, as a share of what was gained over the worst episode. */
  private static final double HINT_GAIN = 0.15;

  private final SearchTask task;
  private final Experience experience;
  private final Learner learner;

  /** The task must have no {@link #obstacle}. */
  public ModelSearch(SearchTask task) {
    this.task = task;
    experience = Objects.requireNonNull(task.experience());
    learner = new Learner(task, experience);
  }

  /** Says why no model can be used, as far as the run shows by now. */
  public static Optional<HandOver> obstacle(SearchTask task) {
    Experience experience = task.experience();
    if (experience == null) {
      return Optional.of(HandOver.NO_STEPS);
    } else if (!PolicyLanes.canRun(experience.policy())) {
      return Optional.of(HandOver.OTHER_LAYERS);
    } else if (experience.signals().observations() + experience.signals().actions().outputs()
        > MOST_INPUTS) {
      return Optional.of(HandOver.MANY_INPUTS);
    } else if (experience.largestChoice().tuned().size() > MOST_PARAMETERS) {
      return Optional.of(HandOver.MANY_PARAMETERS);
    }
    List<Trace> asked =
        experience.traces().stream().filter(trace -> trace.request() != null).toList();
    if (asked.stream().anyMatch(trace -> trace.outcome().length() > MOST_STEPS)) {
      return Optional.of(HandOver.LONG_EPISODES);
    }
    return experience
        .lackOfSteps()
        .or(
            () ->
                asked.stream()
                    .filter(Trace::isUsable)
                    .reduce((first, second) -> second)
                    .filter(last -> !Formulas.areAtHand(task.goal().costs(), last))
                    .map(unused -> HandOver.NO_FUNCTION));
  }

  @Override
  public List<Request> ask(int remaining) {
    List<Trace> traces = experience.traces();
    int used = new TrackRecord(traces).episodes();
    long budget = (long) used + remaining;
    int rounds =
        (int) Math.min(MOST_ROUNDS, Math.round(2.2 * StrictMath.log((double) budget) + 1.5));
    int size = (int) Math.max(2, (budget + rounds - 1) / rounds);
    Optional<Learned> learned = used == 0 ? Optional.empty() : learner.learn();
    if (learned.isEmpty()) {
      Optional<Policy> given =
          task.earlier()
              .map(Recommendation::parameters)
              .or(task.settings()::start)
              .map(experience.policy()::withParameters);
      int least = new Exploration(experience).sizes() + 2;
      return new Outings(experience, learner.seed(used, 0))
          .explore(given, Math.min(remaining, Math.max(Math.min(size, MOST_RANDOM), least)));
    }
    // A last episode or two would not repay a model of their own.
    int episodes = remaining < size + Math.max(2, size / 2) ? remaining : size;
    if (remaining <= MOST_SCOUTS && isRefuted()) {
      return scout(learned.get(), episodes, remaining);
    }
    return propose(learned.get(), episodes, episodes == remaining, (double) used / budget, rounds);
  }

  /** Asks for a round beyond the budget that the search has planned for, if it can use one. */
  public Optional<List<Request>> extend(int remaining) {
    int used = new TrackRecord(experience.traces()).episodes();
    if (used >= MOST_EXTENDED) {
      return Optional.empty();
    }
    int size = (int) Math.ceil(GROWTH * used);
    int episodes = remaining < 2 * size ? remaining : size;
    return learner
        .learn()
        .map(learned -> propose(learned, episodes, episodes == remaining, 1, EXTENDED_SHARES));
  }

  /** Whether a model of the episodes so far tells the best policies' episodes apart. */
  public boolean isAccurate() {
    return learner.learn().filter(learned -> learned.judge().isAccurate()).isPresent();
  }

  /** Whether a second fit to the same steps {@link #isAccurate}. It costs that fit's time. */
  public boolean isAccurateIfRefitted() {
    return learner.learnAgain().filter(learned -> learned.judge().isAccurate()).isPresent();
  }

  /**
   * Whether the model has broken its promises, and cannot even explain them in hindsight. A few
   * returns that are nearly alike can refute a sound model, so it is restored once it explains the
   * scouts' wider ones. It is never refuted where scouts could not take its place: for a front, or
   * a large policy.
   */
  public boolean isRefuted() {
    TrackRecord record = new TrackRecord(experience.traces());
    return task.goal().cost() == null
        && experience.policy().choices().stream().anyMatch(Scouts::canSearch)
        && (record.isScouting() || record.hasBrokenPromises())
        && learner
            .learn()
            .map(Learned::judge)
            .filter(judge -> !judge.isAccurate())
            .map(Judge::hindsight)
            .filter(
                hindsight ->
                    record.isScouting() ? !hindsight.explainsMost() : hindsight.explainsNothing())
            .isPresent();
  }

  private List<Request> scout(Learned learned, int episodes, int remaining) {
    TrackRecord record = new TrackRecord(experience.traces());
    Scouts scouts =
        new Scouts(
            experience,
            learned.imagination().model.table,
            learned.actionSize().searched(),
            learner.seed(record.episodes(), 3));
    return new Outings(experience, learner.seed(record.episodes(), 0))
        .scout(scouts.choose(record.trials(), task.goal(), episodes, remaining));
  }

  /** The round has one of so many equal shares of the computing. */
  private List<Request> propose(
      Learned learned, int episodes, boolean isLast, double progress, int shares) {
    TrackRecord record = new TrackRecord(experience.traces());
    int used = record.episodes();
    Imagination imagination = learned.imagination();
    Briefing briefing = new Briefing(experience, learned.judge(), record, progress, shares);

    Brief adventurous = briefing.adventurous(imagination);
    List<Brief> briefs = new ArrayList<>();
    if (imagination.isPatient) {
      Dataset seen = imagination.model.table.data;
      briefs.addAll(
          List.of(briefing.patient(Role.CAREFUL, seen), briefing.patient(Role.BOLD, seen)));
    } else if (task.goal().cost() == null) {
      briefs.add(briefing.careful());
      briefs.add(isLast ? adventurous : briefing.elsewhere().orElse(adventurous));
    } else {
      briefs.addAll(
          new JudgedFront(learned.judge())
              .briefs(briefing, adventurous, imagination, progress, episodes));
    }
    int tried = briefs.size();
    if (isLast
        && task.goal().cost() == null
        && (learned.judge().isAccurate() || record.optimism() <= HINT_OPTIMISM)) {
      experience
          .network()
          .map(briefing::trial)
          .ifPresent(trial -> briefs.addAll(List.of(trial, trial)));
    }
    double share = learned.actionSize().searched();
    List<Proposal> proposals =
        IntStream.range(0, briefs.size())
            .parallel()
            .mapToObj(
                i ->
                    new Tournament(
                            imagination,
                            ParameterBox.of(
                                experience, briefs.get(i).from(), share, imagination.model.table),
                            learner.seed(used, 3 + i))
                        .run(briefs.get(i)))
            .toList();
    Dataset data = imagination.model.table.data;
    List<Request> round =
        new Outings(experience, learner.seed(used, 0))
            .tryOut(
                proposals.subList(0, tried),
                betterPolicy(
                    proposals.subList(0, tried), proposals.subList(tried, proposals.size()), data),
                episodes,
                isLast ? 0 : data.horizon,
                learned.actionSize());
    if (imagination.model.wantsTwins && round.size() > 1) {
      round.set(1, round.get(1).withSeed(round.get(0).seed()));
    }
    return round;
  }

  /** Names the kind of the trials if one is clearly better than the run's own proposals. */
  private static String betterPolicy(List<Proposal> own, List<Proposal> trials, Dataset data) {
    double worst = data.sortedReturns()[0];
    double reached = own.stream().mapToDouble(Proposal::predictedReturn).reduce(worst, Math::max);
    return trials.stream()
        .filter(
            trial ->
                trial.keepsLimits()
                    && trial.predictedReturn() > reached + HINT_GAIN * (reached - worst))
        .map(trial -> trial.policy().name())
        .findFirst()
        .orElse("");
  }

  @Override
  public boolean repeat(int remaining, List<Request> asked, Optional<Recommendation> best) {
    return asked.stream().allMatch(request -> request.origin().isOfModel());
  }

  @Override
  public boolean readsSteps() {
    return true;
  }

  @Override
  public void tell(List<Outcome> outcomes) {}

  @Override
  public Optional<Recommendation> best() {
    return learner
        .learn()
        .flatMap(learned -> learned.judge().champion())
        .map(Judge.Entrant::recommendation)
        .or(experience::best)
        .or(task::earlier)
        .or(this::bestEpisode);
  }

  /** Stands in while there is no model, as when the first episodes came without steps. */
  private Optional<Recommendation> bestEpisode() {
    List<Trace> asked =
        experience.traces().stream().filter(trace -> trace.request() != null).toList();
    return Recommendation.bestOf(
        Evaluations.means(
            task.limits(),
            asked.stream().map(Trace::request).toList(),
            asked.stream().map(Trace::outcome).toList()));
  }

  @Override
  public List<TradeOff> front() {
    return task.goal().cost() == null
        ? List.of()
        : learner.learn().map(learned -> new JudgedFront(learned.judge()).points).orElse(List.of());
  }

  @Override
  public Optional<Checkpoint> checkpoint() {
    return learner.checkpoint();
  }

  @Override
  public void restore(Checkpoint checkpoint) {
    learner.restore(checkpoint);
  }
}

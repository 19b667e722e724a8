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
import org.covertune.train.search.evolution.Spread;
import org.covertune.train.search.model.ModelTrainer.Learned;
import org.covertune.train.search.model.PolicyOptimizer.Job;
import org.covertune.train.search.model.PolicyOptimizer.Proposal;

/**
 * Learns the environment from the steps of its episodes, searches for policies in that model, and
 * runs those for real, which gives the next model its steps. It follows Chatzilygeroudis et al.,
 * "Black-Box Data-efficient Policy Search for Robotics", IROS 2017, with networks for a model.
 * Choose it when episodes are dear and the observation tells the state.
 *
 * <p>It keeps nothing from one round to the next but what the run's record holds. Its checkpoint is
 * the latest fit, which only saves the time of fitting it again.
 */
public final class ModelSearch implements PolicySearch {

  /** A model takes so many numbers of an observation and an action together. */
  public static final int MOST_INPUTS = 64;

  /** Random changes cannot tune a policy with more parameters in time. */
  public static final int MOST_PARAMETERS = 2_000;

  /** A model cannot be used for longer episodes. */
  public static final int MOST_STEPS = ModelTrainer.MOST_STEPS;

  private static final int MOST_ROUNDS = 11;

  /**
   * Early models learn the most from new steps, so the first rounds have this share of the usual
   * size.
   */
  private static final double FIRST_SHARE = 0.35;

  private static final int LEAST_FIRST = 3;

  /** A first model needs few episodes, and a run that turns out to have no steps wastes these. */
  private static final int MOST_RANDOM = 16;

  /** Rounds then grow with this share of the episodes before them. */
  private static final double GROWTH = 0.5;

  /**
   * A hint at a network needs this much more return, as a share of what was gained over the worst
   * episode.
   */
  private static final double HINT_GAIN = 0.15;

  private final SearchTask task;
  private final Experience experience;
  private final ModelTrainer trainer;

  /** The task must have no {@link #obstacle}. */
  public ModelSearch(SearchTask task) {
    this.task = task;
    experience = Objects.requireNonNull(task.experience());
    trainer = new ModelTrainer(task, experience);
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
    int used = new TrackRecord(experience.traces()).episodes();
    double budget = (double) used + remaining;
    int rounds = (int) Math.min(MOST_ROUNDS, Math.round(2.2 * StrictMath.log(budget) + 1.5));
    int usual = (int) Math.max(2, Math.ceil(budget / rounds));
    int first = (int) Spread.clamp(FIRST_SHARE * usual, LEAST_FIRST, MOST_RANDOM);
    int size = (int) Math.min(usual, Math.max(first, GROWTH * used));
    Optional<Learned> learned = used == 0 ? Optional.empty() : trainer.learn();
    if (learned.isEmpty()) {
      Optional<Policy> given =
          task.earlier()
              .map(Recommendation::parameters)
              .or(task.settings()::start)
              .map(experience.policy()::withParameters);
      int least = new Exploration(experience).sizes() + 2;
      return new RealEpisodes(experience, trainer.seed(used, 0))
          .explore(given, Math.min(remaining, Math.max(Math.min(size, MOST_RANDOM), least)));
    }
    // A last episode or two would not repay a model of their own.
    int episodes = remaining < size + Math.max(2, size / 2) ? remaining : size;
    return propose(
        learned.get(),
        episodes,
        episodes == remaining,
        used / budget,
        rounds * Math.sqrt((double) usual / size));
  }

  @Override
  public double credence() {
    return 1 - new TrackRecord(experience.traces()).overestimation();
  }

  @Override
  public boolean isConfirmed() {
    return new TrackRecord(experience.traces()).keepsPromises()
        && trainer.learn().filter(learned -> learned.ranking().isAccurate()).isPresent();
  }

  /** The round has one of so many equal shares of the computing. */
  private List<Request> propose(
      Learned learned, int episodes, boolean isLast, double progress, double shares) {
    TrackRecord record = new TrackRecord(experience.traces());
    int used = record.episodes();
    Simulator simulator = learned.simulator();
    Jobs jobs = new Jobs(experience, learned.ranking(), record, progress, shares);

    Dataset data = simulator.model.table.data;
    Job optimistic = jobs.optimistic(data);
    boolean isCurious = optimistic.role() == Role.EXPLORATORY && task.goal().cost() == null;
    List<Job> planned = new ArrayList<>();

    if (simulator.isPatient) {
      planned.addAll(
          List.of(jobs.patient(Role.PESSIMISTIC, data), jobs.patient(Role.GREEDY, data)));
    } else if (task.goal().cost() == null) {
      planned.addAll(isCurious ? List.of(optimistic) : List.of(jobs.pessimistic(), optimistic));
    } else {
      planned.addAll(
          new RankedFront(learned.ranking()).jobs(jobs, optimistic, simulator, progress, episodes));
    }
    int tried = planned.size();
    if (isLast
        && task.goal().cost() == null
        && (learned.ranking().isAccurate() || record.keepsPromises())) {
      experience
          .network()
          .map(jobs::trial)
          .ifPresent(trial -> planned.addAll(List.of(trial, trial)));
    }

    List<Proposal> proposals =
        IntStream.range(0, planned.size())
            .parallel()
            .mapToObj(
                i ->
                    new PolicyOptimizer(
                            simulator,
                            ParameterBox.of(
                                experience,
                                planned.get(i).from(),
                                data.actionShare,
                                simulator.model.table),
                            planned.get(i),
                            trainer.seed(used, 3 + i))
                        .run())
            .toList();
    RealEpisodes real = new RealEpisodes(experience, trainer.seed(used, 0));
    List<Request> round =
        real.tryOut(
            proposals.subList(0, tried),
            betterPolicy(
                proposals.subList(0, tried), proposals.subList(tried, proposals.size()), data),
            episodes,
            isLast ? 0 : data.horizon,
            data.actionShare);
    if (isCurious) {
      real.randomize(round);
    }
    if (simulator.model.wantsSeedPair && round.size() > 1) {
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
  public void tell(List<Outcome> outcomes) {}

  @Override
  public Optional<Recommendation> best() {
    return trainer
        .learn()
        .flatMap(learned -> learned.ranking().champion())
        .map(Ranking.Candidate::recommendation)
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
        : trainer
            .learn()
            .map(learned -> new RankedFront(learned.ranking()).points)
            .orElse(List.of());
  }

  @Override
  public Optional<Checkpoint> checkpoint() {
    return trainer.checkpoint();
  }

  @Override
  public void restore(Checkpoint checkpoint) {
    trainer.restore(checkpoint);
  }
}

package org.covertune.train.search.critic;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.ForkJoinTask;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Rows;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Checkpoint;
import org.covertune.train.search.Curiosity;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.search.Exploration;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.Setting;
import org.covertune.train.search.evolution.Spread;
import org.jspecify.annotations.Nullable;

/** A policy and its critic, which learn from a run's episodes one round after another. */
final class Agent {
  static final String FORMAT = "critic 3";

  /** The buffer keeps the latest episodes that fit into so many numbers. */
  private static final long MOST_NUMBERS = 60_000_000;

  /** A new critic has so many updates before the policy follows it. */
  private static final int HEAD_START = 200;

  /** For this first share of the budget, the multipliers stay small. */
  private static final double UNLIMITED = 0.2;

  /**
   * A rig waits for so many updates at most, and for so much of their number times the networks'
   * size.
   */
  private static final int MOST_UPDATES = 8_000;

  private static final double MOST_WORK = 4.5e8;
  private static final double USUAL_UPDATES = 1_800;

  /** The critic and the policy each take so many updates on a core of their own, and then meet. */
  private static final int RUN = 4;

  final ActionCoding coding;
  private final SearchTask task;
  private final Experience experience;
  private final Exploration exploration;
  private final PolicyNetwork policy;
  private final Critic critic;
  private final Alternatives alternatives;
  private final Multipliers multipliers;

  /** Two runs of batches: the critic learns from one while the other gets its goals. */
  private final List<List<ReplayBuffer.Batch>> runs;

  /** The arrays that hold all that it has learned. */
  private final List<float[]> state;

  private final int inputs;

  /** The critic's: the reward, each limit's cost, and the novelty. */
  private final int heads;

  /** Each trace's outcome is one object for as long as the record is read. */
  private IdentityHashMap<Outcome, Optional<StoredEpisode>> stored = new IdentityHashMap<>();

  private @Nullable ReplayBuffer buffer;

  /** Whether it last learned to seek novelty, as no reward had been found. */
  boolean isCurious;

  /** So many of the first episodes are known to have found nothing. */
  private int barren;

  /** How many rounds it has learned for. */
  private int rounds;

  /** Takes the episodes before its first round. */
  Agent(SearchTask task, Policy kind, List<Trace> first) {
    this.task = task;
    experience = Objects.requireNonNull(task.experience());
    exploration = new Exploration(experience);
    SplittableRandom random = new SplittableRandom(task.settings().seed());
    coding = new ActionCoding(experience.signals().actions(), kind, exploration.usefulShare(first));
    inputs = experience.signals().observations() + kind.extraInputs().size();
    heads = 2 + task.limits().size();
    policy = new PolicyNetwork(kind, coding, random);

    critic = new Critic(inputs, coding.size, heads, random);
    alternatives = new Alternatives(experience.signals().actions(), Setting.CRITIC_BATCH.count());
    multipliers = new Multipliers(task.limits());
    Supplier<ReplayBuffer.Batch> batch =
        () -> new ReplayBuffer.Batch(Setting.CRITIC_BATCH.count(), inputs, coding.size, heads);
    runs = Stream.generate(() -> Stream.generate(batch).limit(RUN).toList()).limit(2).toList();
    state =
        Stream.of(policy.state(), critic.state(), multipliers.state())
            .flatMap(each -> each)
            .toList();
  }

  int rounds() {
    return rounds;
  }

  /**
   * Learns for a round, from all episodes before it.
   *
   * @param left the share of the budget that is left
   * @param wanted updates, of which a large network takes fewer
   */
  void learn(List<Trace> traces, double left, double wanted, SplittableRandom random) {
    List<StoredEpisode> episodes = store(traces);
    rounds++;
    if (episodes.isEmpty()) {
      buffer = null;
      isCurious = false;
      return;
    }
    ReplayBuffer steps =
        new ReplayBuffer(episodes, experience.maxSteps(), left, policy.weights::feasible);
    buffer = steps;
    policy.whiten(steps.whitening, rounds == 1 && policy.kind.hasStart());
    isCurious = 1 - left < Setting.CURIOSITY.value() && !hasFound(traces);
    episodes.forEach(each -> Arrays.fill(each.novelty(), 0));
    if (isCurious) {
      Novelty.reward(episodes, inputs);
    }
    critic.normalize(steps);
    List<Trace> own = traces.stream().filter(CriticSearch::isOfItsPolicy).toList();
    // It is easier to make a good policy thrifty than a timid one good.
    if (left < 1 - UNLIMITED && !own.isEmpty() && !own.get(own.size() - 1).isNoisy()) {
      List<Outcome> quiet = Windows.finished(own.stream().filter(each -> !each.isNoisy()).toList());
      multipliers.adapt(
          quiet.subList(quiet.size() - Windows.size(quiet.size()), quiet.size()),
          Math.max(1, Windows.size((int) (quiet.size() / (1 - left)))),
          Setting.CRITIC_GAIN.fading(0.3, left));
    }
    policy.smoothing = (float) Setting.CRITIC_SMOOTHING.fading(1 / 3.0, left);
    float[] weights = Arrays.copyOf(isCurious ? new float[0] : multipliers.weights(), heads);
    weights[heads - 1] = isCurious ? -1 : 0;

    Checkpoint before = checkpoint();
    int most = (int) Spread.clamp(wanted, 1, Math.min(MOST_UPDATES, MOST_WORK / before.size()));
    // A policy should move about as far in a round of few updates as in one of many.
    double policyRate =
        Setting.CRITIC_POLICY_RATE.fading(0.2, left)
            * Spread.clamp(Math.sqrt(USUAL_UPDATES / most), 1, 4);
    int headStart = rounds == 1 ? Math.min(HEAD_START, most / 2) : 0;
    double rate = Setting.CRITIC_RATE.fading(0.5, left);
    float averaging = (float) (1 / Spread.clamp(most / 3.0, 1, Setting.CRITIC_AVERAGED.value()));
    for (int run = 0; run * RUN < most + RUN; run++) {
      List<ReplayBuffer.Batch> ready = run == 0 ? List.of() : runs.get(run % 2);
      List<ReplayBuffer.Batch> next = runs.get((run + 1) % 2);
      boolean follows = run * RUN > headStart;
      ForkJoinTask<?> learning =
          ForkJoinTask.adapt(() -> ready.forEach(batch -> critic.learn(batch, rate))).fork();
      for (int b = 0; b < RUN; b++) {
        ReplayBuffer.Batch batch = next.get(b);
        steps.draw(batch, random);
        critic.setGoals(batch, policy.act(batch.later, batch.forbiddenLater, true, random));
        if (follows) {

          policy.descend(slopes(b % Critic.MEMBERS, batch, weights, random), policyRate, averaging);
        }
      }
      learning.join();
      critic.track(ready.size());
    }
    if (!state.stream().allMatch(Rows::isFinite)) {
      before.fill(state);
    }
  }

  /** Those of the policy's loss, along its actions. */
  private float[][] slopes(
      int member, ReplayBuffer.Batch batch, float[] weights, SplittableRandom random) {
    float[][] actions = policy.act(batch.inputs, batch.forbidden, false, random);
    float[][] slopes = critic.slopes(member, actions, batch.inputs, weights);
    alternatives.replaceSlopes(
        policy.outputs(),
        actions,
        batch.forbidden,
        taken -> critic.losses(member, taken, batch.inputs, weights),
        random,
        slopes);
    return slopes;
  }

  /** Whether any episode shows more than the first one's charge for time and effort. */
  private boolean hasFound(List<Trace> traces) {
    List<Trace> asked =
        traces.stream().filter(each -> each.isUsable() && each.request() != null).toList();
    // A controller that was worth logging shows the way.
    if (asked.size() < traces.stream().filter(Trace::isUsable).count()) {
      return true;
    }
    for (; barren < asked.size(); barren++) {
      if (!Curiosity.findsNothing(steps(asked.get(0)), steps(asked.get(barren)))) {
        return true;
      }
    }
    return false;
  }

  private static Steps steps(Trace usable) {
    return Objects.requireNonNull(usable.steps()).get();
  }

  private List<StoredEpisode> store(List<Trace> traces) {
    IdentityHashMap<Outcome, Optional<StoredEpisode>> kept = new IdentityHashMap<>();
    Deque<StoredEpisode> episodes = new ArrayDeque<>();
    long numbers = 0;
    for (int e = traces.size() - 1; e >= 0 && numbers < MOST_NUMBERS; e--) {
      Trace trace = traces.get(e);
      if (trace.isUsable()) {
        Optional<StoredEpisode> known = stored.get(trace.outcome());
        kept.put(trace.outcome(), known != null ? known : read(trace));
        kept.get(trace.outcome()).ifPresent(episodes::addFirst);
        numbers +=
            (long) trace.outcome().length() * (inputs + coding.size + StoredEpisode.OVERHEAD);
      }
    }
    stored = kept;
    return List.copyOf(episodes);
  }

  private Optional<StoredEpisode> read(Trace trace) {
    Steps steps = steps(trace);
    double irrelevant = Exploration.irrelevantSize(coding.share);
    if ((Double.isFinite(irrelevant) && exploration.size(steps) >= irrelevant)
        || !Magnitude.isUsable(steps.observations())) {
      return Optional.empty();
    }
    double[][] gains = new double[heads][];
    Arrays.setAll(
        gains,
        k ->
            k == 0
                ? steps.rewards()
                : k == heads - 1
                    ? new double[steps.length()]
                    : StepCosts.of(
                        task.limits().get(k - 1), steps, trace.outcome().measure(k - 1)));
    return Optional.of(new StoredEpisode(steps, gains, policy.kind.extraInputs(), coding));
  }

  /**
   * The policy after the last round's learning, or a random one nearby, if its weights are usable.
   */
  Optional<Policy> policy(double deviation, RandomGenerator random) {
    return Optional.ofNullable(buffer)
        .map(steps -> policy.parameters(steps.whitening, deviation, random))
        .filter(Magnitude::isUsable)
        .map(policy.kind::withParameters);
  }

  Checkpoint checkpoint() {
    return Checkpoint.of(FORMAT, rounds, state);
  }

  /** Takes a checkpoint that is ahead of it. */
  void restore(Checkpoint checkpoint) {
    if (checkpoint.count() > rounds && checkpoint.fill(state)) {
      rounds = checkpoint.count();
    }
  }
}

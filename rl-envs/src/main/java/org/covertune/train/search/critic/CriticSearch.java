package org.covertune.train.search.critic;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.covertune.policy.Policy;
import org.covertune.train.episode.HandOver;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Seeds;
import org.covertune.train.search.Checkpoint;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.search.Exploration;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.Setting;
import org.covertune.train.search.evolution.Spread;
import org.jspecify.annotations.Nullable;

/**
 * Trains a policy along the gradients of a critic, which learns the value of each action from all
 * real steps so far. It follows Lillicrap et al., "Continuous Control with Deep Reinforcement
 * Learning", ICLR 2016, with a fixed policy in each round. Choose it for plants with many
 * observations, contacts or long episodes, which a model predicts badly.
 *
 * <p>It learns when it is asked. A repeated round is only noted, and learned from in the next ask
 * unless a checkpoint covers it.
 */
public final class CriticSearch implements PolicySearch {
  /** A critic takes so many numbers of an observation and an action together. */
  public static final int MOST_INPUTS = 2_000;

  private static final Origin OWN = Origin.NONE.of(Origin.CRITIC);
  private static final Origin RANDOM = new Origin(Role.RANDOM, Double.NaN, "").of(Origin.CRITIC);

  /** Random episodes come first: one in so many of the budget, within these limits. */
  private static final int BUDGET_PER_RANDOM = 16;

  private static final int LEAST_RANDOM = 2;
  private static final int MOST_RANDOM = 16;

  /** A round has one episode for each so many that the search has had, and at least one. */
  private static final int EPISODES_PER_ROUND_SIZE = 40;

  /** A round has the most updates from so many numbers of an observation and an action on. */
  private static final int LARGE_PLANT = 15;

  /** The rounds have fewer updates once the search has had so many episodes. */
  private static final double FULL_EPISODES = 100;

  /** The noise of a round covers about so many steps, as the record has to hold it. */
  private static final int NOISY_STEPS = 10_000;

  /** Noise lasts this long while no episode has shown how long they are. */
  private static final int GUESSED_STEPS = 1_000;

  /** Under limits, this last share of the budget has no noise, which would count as a cost. */
  private static final double QUIET = 0.3;

  /** A smaller policy imitates its policy in so many of the latest episodes. */
  private static final int IMITATED = 20;

  /** A round of the policy, which began with an episode on this seed. */
  private record Round(long seed, int remaining) {}

  private final SearchTask task;
  private final Experience experience;
  private final List<Round> rounds = new ArrayList<>();
  private @Nullable Agent agent;
  private @Nullable Checkpoint restored;

  /** The task must have no {@link #obstacle}. */
  public CriticSearch(SearchTask task) {
    this.task = task;
    experience = Objects.requireNonNull(task.experience());
  }

  /** Says why no critic can be used, as far as the run shows by now. */
  public static Optional<HandOver> obstacle(SearchTask task) {
    Experience experience = task.experience();
    if (experience == null) {
      return Optional.of(HandOver.NO_STEPS);
    } else if (experience.policy().dense().isEmpty()) {
      return Optional.of(HandOver.OTHER_LAYERS);
    } else if (experience.signals().observations() + experience.signals().actions().outputs()
        > MOST_INPUTS) {
      return Optional.of(HandOver.MANY_INPUTS);
    }
    return experience.lackOfSteps();
  }

  /**
   * Throws unless a critic can train the policy, where an observation and an action have so many
   * numbers.
   */
  public static void require(Policy policy, int numbers) {
    if (policy.dense().isEmpty()) {
      throw new IllegalArgumentException(
          "The strategy critic trains only a chain of dense layers, which "
              + policy.name()
              + " is not. Use evolution, or a policy such as mlp:32.");
    } else if (numbers > MOST_INPUTS) {
      throw new IllegalArgumentException(
          "The strategy critic takes %s numbers of an observation and an action together, not %s. Use evolution, or observe less."
              .formatted(MOST_INPUTS, numbers));
    }
  }

  /** Whether an episode ran the policy that a critic search was training. */
  public static boolean isOfItsPolicy(Trace trace) {
    return trace.isOfCritic() && !trace.is(Role.RANDOM);
  }

  @Override
  public List<Request> ask(int remaining) {
    List<Trace> traces = experience.traces();
    Exploration exploration = new Exploration(experience);
    int warmUp =
        (int)
            Spread.clamp(
                ((double) asked(traces) + remaining) / BUDGET_PER_RANDOM,
                LEAST_RANDOM,
                MOST_RANDOM);
    int lacking = warmUp - (int) traces.stream().filter(Trace::isUsable).count();
    if (exploration.sizes() > 1 && traces.stream().noneMatch(each -> each.is(Role.RANDOM))) {
      lacking = Math.max(lacking, exploration.sizes());
    }
    SplittableRandom random = random(traces);
    Random draws = new Random(random.split().nextLong());
    List<Request> round = new ArrayList<>();
    if (rounds.isEmpty() && lacking > 0 && traces.stream().noneMatch(Trace::isOfCritic)) {
      for (int i = 0; i < Math.min(remaining, lacking); i++) {
        round.add(
            request(
                kind(), exploration.randomActions(i, noisySteps(traces), draws), RANDOM, draws));
      }
      return round;
    }
    Agent learned = catchUp(traces);
    learn(learned, traces, remaining);
    double left = left(traces, remaining);
    double fading = Math.max(0, left - QUIET) / (1 - QUIET);
    double loudness = task.limits().isEmpty() ? 0.2 + 0.8 * left : fading;
    int size = size(traces, remaining);
    int steps = noisySteps(traces);
    for (int i = 0; i < size; i++) {
      // Random actions find what novelty passes by.
      if (learned.isCurious && (rounds.size() + i) % 2 == 1 && (long) i * steps < NOISY_STEPS) {
        round.add(
            request(
                kind(), exploration.randomActions(rounds.size() / 2, steps, draws), OWN, draws));
        continue;
      }
      // Under limits every other episode shows what the policy itself costs, a round's last among
      // them.
      boolean isQuiet =
          !task.limits().isEmpty()
              && (fading == 0 || (size > 1 ? size - i : rounds.size()) % 2 == 1);
      double share = Setting.CRITIC_NOISE.value() * loudness * draws.nextDouble(0.3, 1);
      double[][] noise =
          exploration.noise(
              draws.nextInt(3),
              share,
              isQuiet || (long) i * steps >= NOISY_STEPS ? 0 : steps,
              draws);
      boolean isPerturbed = task.limits().isEmpty() || noise.length > 0;
      Policy policy =
          learned
              .policy(
                  isPerturbed
                      ? Setting.CRITIC_PERTURBATION.value() * fading * draws.nextDouble()
                      : 0,
                  draws)
              .orElse(kind());
      round.add(request(policy, learned.coding.scaled(noise), OWN, draws));
    }
    rounds.add(new Round(round.get(0).seed(), remaining));
    return round;
  }

  /** The largest of the policy's choices, with any weights to start from. */
  private Policy kind() {
    List<Policy> choices = experience.policy().choices();
    Policy largest = choices.get(choices.size() - 1);
    return task.earlier()
        .map(best -> experience.policy().withParameters(best.parameters()))
        .filter(best -> best.name().equals(largest.name()))
        .orElse(largest);
  }

  private Request request(Policy policy, double[][] noise, Origin origin, Random random) {
    return new Request(
        experience.policy().parametersOf(policy), Request.randomSeed(random), noise, origin);
  }

  /** Returns the agent once it has learned for every earlier round. */
  private Agent catchUp(List<Trace> traces) {
    if (agent == null) {
      agent = new Agent(task, kind(), rounds.isEmpty() ? traces : before(traces, rounds.get(0)));
    }
    if (restored != null && restored.count() <= rounds.size()) {
      agent.restore(restored);
    }
    restored = null;
    for (Round round : rounds.subList(agent.rounds(), rounds.size())) {
      learn(agent, before(traces, round), round.remaining);
    }
    return agent;
  }

  private static List<Trace> before(List<Trace> traces, Round round) {
    return traces.stream()
        .takeWhile(
            each ->
                !each.isOfCritic() || Objects.requireNonNull(each.request()).seed() != round.seed)
        .toList();
  }

  private void learn(Agent learner, List<Trace> traces, int remaining) {
    long steps =
        traces.stream().filter(Trace::isUsable).mapToLong(each -> each.outcome().length()).sum();
    double budget = (double) asked(traces) + remaining;
    long own = traces.stream().filter(Trace::isOfCritic).count();
    int numbers = experience.signals().observations() + experience.signals().actions().outputs();
    // The many rounds of a large budget each have less to learn.
    double wanted =
        Setting.CRITIC_UPDATES.count()
            * Math.pow(Math.min(numbers, LARGE_PLANT), 2)
            * Math.max(1, Setting.CRITIC_LEAST_ROUNDS.count() / budget)
            * Math.min(1, Math.sqrt(FULL_EPISODES / (own + 1)));
    // It catches up on the episodes of other searches.
    long missed =
        IntStream.range(0, traces.size())
            .takeWhile(i -> !traces.get(traces.size() - 1 - i).isOfCritic())
            .count();
    int size = size(traces, remaining);
    double turns = 1 + (double) missed / size;
    double afforded = Setting.CRITIC_RATIO.value() * size * steps / traces.size();
    learner.learn(
        traces, left(traces, remaining), turns * Math.min(wanted, afforded), random(traces));
  }

  private static int asked(List<Trace> traces) {
    return (int) traces.stream().filter(each -> each.request() != null).count();
  }

  /** The share of the budget that is left. */
  private static double left(List<Trace> traces, int remaining) {
    return remaining / ((double) asked(traces) + remaining);
  }

  /** A batch size above the usual one asks for rounds that keep a cluster busy. */
  private int size(List<Trace> traces, int remaining) {
    long own = traces.stream().filter(Trace::isOfCritic).count();
    long wide =
        task.batchSize() > SearchTask.DEFAULT_BATCH_SIZE
            ? Math.min(
                task.batchSize(), ((long) asked(traces) + remaining) / EPISODES_PER_ROUND_SIZE)
            : 1;
    return (int) Math.min(remaining, Math.max(1, Math.max(wide, own / EPISODES_PER_ROUND_SIZE)));
  }

  /** An episode may last twice as long as any before it, unless those met a time limit. */
  private int noisySteps(List<Trace> traces) {
    int[] lengths = traces.stream().mapToInt(each -> each.outcome().length()).sorted().toArray();
    int longest = lengths.length == 0 ? 0 : lengths[lengths.length - 1];
    int steps =
        longest == 0
            ? Math.max(GUESSED_STEPS, experience.maxSteps())
            : lengths.length > 1 && lengths[0] == longest ? longest : 2 * longest;
    return Math.min(steps, experience.maxSteps() > 0 ? experience.maxSteps() : Request.MAX_STEPS);
  }

  private SplittableRandom random(List<Trace> traces) {
    return new SplittableRandom(Seeds.mixed(task.settings().seed()) + 1_000_003L * asked(traces))
        .split();
  }

  @Override
  public boolean repeat(int remaining, List<Request> asked, Optional<Recommendation> best) {
    if (asked.get(0).origin().role() != Role.RANDOM) {
      rounds.add(new Round(asked.get(0).seed(), remaining));
    }
    return true;
  }

  @Override
  public Optional<Checkpoint> checkpoint() {
    return restored != null
        ? Optional.of(restored)
        : Optional.ofNullable(agent).map(Agent::checkpoint);
  }

  @Override
  public void restore(Checkpoint checkpoint) {
    restored = checkpoint.format().equals(Agent.FORMAT) ? checkpoint : restored;
  }

  @Override
  public void tell(List<Outcome> outcomes) {}

  /** Until its policy has run, the one about which its random episodes acted stands in. */
  @Override
  public Optional<Recommendation> best() {
    List<Trace> own = experience.traces().stream().filter(Trace::isOfCritic).toList();
    return Windows.best(
            own.stream()
                .filter(each -> isOfItsPolicy(each) && (task.limits().isEmpty() || !each.isNoisy()))
                .toList(),
            task.limits())
        .or(task::earlier)
        .or(() -> Windows.best(own, task.limits()));
  }

  /**
   * A few episodes could not show that an imitation keeps a limit, so there is none under limits.
   */
  @Override
  public Optional<Policy> smaller(Policy best) {
    List<Trace> own =
        experience.traces().stream()
            .filter(each -> isOfItsPolicy(each) && each.isUsable())
            .toList();
    List<Policy> kinds =
        experience.policy().choices().stream()
            .filter(kind -> kind.tuned().size() < best.tuned().size())
            .toList();
    if (own.isEmpty() || kinds.isEmpty() || !task.limits().isEmpty()) {
      return Optional.empty();
    }
    Imitation imitation =
        new Imitation(
            experience,
            best,
            own.subList(own.size() - Math.min(IMITATED, own.size()), own.size()),
            random(own));
    return kinds.stream().map(imitation::by).flatMap(Optional::stream).findFirst();
  }
}
